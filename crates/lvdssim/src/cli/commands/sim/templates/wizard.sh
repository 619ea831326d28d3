#!/bin/sh
# A --pipe-filter for Verilator, for the wrappers that Intel's MegaWizard writes.
#
# Those declare their inputs as tri0 or tri1. Verilator refuses to connect a plain 0 or 1 to such an
# input. And if a tri1 input goes straight to a model's input that is also pulled up, the model
# always sees it high. So tri0 is dropped, since an open input is low anyway, and tri1 becomes a
# pullup whose net is passed on as an expression. Every line keeps its number.

rewrite() {
    LC_ALL=C awk '
        NR == 1 { is_wrapper = /megafunction wizard/ }
        is_wrapper && $1 ~ /^tri[01]$/ && $2 ~ /^[A-Za-z0-9_]+;/ {
            name = substr($2, 1, index($2, ";") - 1)
            if ($1 == "tri1") pulled_up[name] = 1
            $0 = $1 == "tri1" ? "pullup (" name ");" : ""
        }
        $1 ~ /^\./ { for (name in pulled_up) sub("\\(" name "\\)", "(" name " !== 1\047b0)") }
        $1 == "endmodule" { split("", pulled_up) }
        { print }' <"$1"
}

# Each request is a line such as: read "pll.v"
while IFS='"' read -r _ path _; do
    printf 'Content-Length: %d\n' "$(rewrite "$path" | wc -c)"
    rewrite "$path"
done
