# make, or make SIM=verilator
SIM ?= icarus
COCOTB_TOPLEVEL = tb
COCOTB_TEST_MODULES = test_tx
VERILOG_SOURCES = tb.v ../tx.v lvdssim_probe.v

ifeq ($(SIM),verilator)
COMPILE_ARGS += --timing
endif

include $(shell cocotb-config --makefiles)/Makefile.sim

lvdssim_probe.v:
	lvdssim probe -o $@
