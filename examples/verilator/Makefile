# make
MODE = "71.43 64 68 72 80 24 26 27 30 -hsync -vsync"

check: obj_dir/Vtb
	lvdssim check --modeline $(MODE) --mapping vesa-24 --expect ../frame.png --fail-fast --run $<

obj_dir/Vtb: tb.v ../tx.v lvdssim_probe.v main.cpp
	verilator --cc --exe --build --top-module tb $^

lvdssim_probe.v:
	lvdssim probe -o $@

.PHONY: check
