# make, or make SIM=verilator
SIM ?= icarus
COCOTB_TOPLEVEL = tb
COCOTB_TEST_MODULES = test_rx
VERILOG_SOURCES = tb.v ../rx.v lvdssim_probe.v lvdssim_player.v

ifeq ($(SIM),verilator)
COMPILE_ARGS += --timing
endif

include $(shell cocotb-config --makefiles)/Makefile.sim

lvdssim_probe.v:
	lvdssim probe -o $@

lvdssim_player.v:
	lvdssim probe --player -o $@
