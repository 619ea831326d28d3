#!/usr/bin/env bash
# Builds the Verilator simulation that lvdssim's speed is measured against.
#
#     sim/baseline/build.sh DIR [baseline|untraced|probed]
#     DIR/baseline OUT.vcd
#
# `baseline` dumps the eight pins of one B140RTN02 frame, `untraced` only simulates it, and `probed`
# is for `lvdssim check --run`.
#
# Each reads picture.hex in the working folder: nine hex digits for each pair of pixels, the first
# in bits 17..0, each as six bits of {B, G, R}.
set -euo pipefail

out=${1:?usage: build.sh DIR [baseline|untraced|probed]}
name=${2-baseline}
case $name in
    baseline) flags=(--trace) ;;
    untraced) flags=() ;;
    probed) flags=(-DPROBED lvdssim_probe.v) ;;
    *) echo "build.sh: $name is not baseline, untraced or probed" >&2; exit 2 ;;
esac
sim=$(cd "$(dirname "$0")/.." && pwd)

# Verilator's makefiles cannot take a path with a space, so the build has a folder of its own.
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cp "$sim"/rtl/*.v "$sim"/live/lvdssim_probe.v "$sim"/baseline/{baseline.v,main.cpp} "$work"
(
    cd "$work"
    verilator --cc --exe --build -j 2 -O3 --x-assign fast -Wall --top-module baseline \
        -CFLAGS '-O3 -march=native -flto=auto' -LDFLAGS '-O3 -march=native -flto=auto' \
        -MAKEFLAGS '-s OPT_FAST=-O3 OPT_GLOBAL=-O3' baseline.v "${flags[@]}" main.cpp -o baseline >&2
)
mkdir -p "$out"
cp "$work/obj_dir/baseline" "$out/$name"
