#!/bin/bash
# Seeds one target's corpus with lvdssim's own output, and fuzzes it.
# usage: fuzz/run.sh TARGET [SECONDS]
set -euo pipefail
target=${1:?usage: fuzz/run.sh TARGET [SECONDS]}
seconds=${2:-300}
cd "$(dirname "$0")/.."
corpus=fuzz/corpus/$target
mkdir -p "$corpus"

lvdssim() {
    if [ -n "${LVDSSIM:-}" ]; then "$LVDSSIM" "$@"; else cargo run -q -p lvdssim -- "$@"; fi 2>/dev/null
}
tiny="70 8 10 12 14 4 5 6 7 -hsync -vsync"
max_len=4096

case $target in
edid)
    lvdssim panel export B140RTN02 --format edid >"$corpus/built-in"
    lvdssim panel export --modeline "$tiny" --format edid >"$corpus/made"
    for form in "-tx1" "-Ax -tx1z" "-An -tx1" "-x" "-An -tu1"; do
        # shellcheck disable=SC2086
        od $form "$corpus/made" >"$corpus/od${form// /}"
    done
    # Announce a CTA and a DisplayID extension, and fill them with the base block's bytes.
    {
        head -c 126 "$corpus/made"
        printf '\2\0\2\3\4\0'
        tail -c 124 "$corpus/made"
        printf '\160\22\27\0\0\3\0\24'
        tail -c 120 "$corpus/made"
    } >"$corpus/extended"
    ;;
faults) max_len=96 ;;
device_tree) lvdssim panel export B140RTN02 --format dts >"$corpus/dual" ;;
modeline) lvdssim panel export B140RTN02 --format modeline >"$corpus/named" ;;
panel_file) cp crates/panel/panels/*.toml "$corpus" ;;
board_file) cp crates/fpga/boards/*.toml "$corpus" ;;
vcd)
    lvdssim render --pattern noise --modeline "$tiny" --lines 0..1 -o - >"$corpus/link"
    gzip <"$corpus/link" >"$corpus/link.gz"
    ;;
analyzer)
    max_len=16384
    python3 fuzz/analyzer_seeds.py "$corpus"
    ;;
instrument)
    max_len=20000
    python3 fuzz/instrument_seeds.py "$corpus"
    ;;
probe)
    max_len=20000
    lvdssim render --pattern diagnose --modeline "$tiny" --frames 3 --format hex -o - |
        python3 fuzz/probe_seeds.py "$corpus"
    ;;
word_file | receiver)
    if [ "$target" = word_file ]; then format=hex; else format=vcd max_len=32768; fi
    for flags in "--frames 2" "--channels 2" "--mapping vesa-24" "--mapping jeida-30" --pairs; do
        # shellcheck disable=SC2086
        lvdssim render --pattern diagnose --modeline "$tiny" --signals pins --format $format \
            $flags -o - >"$corpus/${flags//[ -]/}"
    done
    ;;
esac
seeds=(fuzz/seeds/"$target"*)
[ ! -e "${seeds[0]}" ] || cp "${seeds[@]}" "$corpus"

exec cargo fuzz run --sanitizer none --codegen-units 16 "$target" -- \
    -max_total_time="$seconds" -max_len="$max_len" -len_control=0 -timeout=20 -print_final_stats=1
