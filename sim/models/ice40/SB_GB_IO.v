// Lattice iCE40 pad that also drives a global buffer. See SB_IO for the other ports.

`timescale 1ps / 1ps
`default_nettype none

module SB_GB_IO #(
    parameter [5:0] PIN_TYPE    = 6'b000000,
    parameter [0:0] PULLUP      = 1'b0,
    parameter [0:0] NEG_TRIGGER = 1'b0,  // 1: both clocks are inverted
    parameter       IO_STANDARD = "SB_LVCMOS"
) (
    inout  wire PACKAGE_PIN,
    output wire GLOBAL_BUFFER_OUTPUT,  // the pad's level
    input  wire LATCH_INPUT_VALUE,
    input  wire CLOCK_ENABLE,
    input  wire INPUT_CLK, OUTPUT_CLK, OUTPUT_ENABLE, D_OUT_1, D_OUT_0,
    output wire D_IN_1, D_IN_0
);
`ifdef VERILATOR  // there, an open input is 0 and not z
    pullup (CLOCK_ENABLE);
`endif

    assign GLOBAL_BUFFER_OUTPUT = PACKAGE_PIN;

    SB_IO #(.PIN_TYPE(PIN_TYPE), .PULLUP(PULLUP), .NEG_TRIGGER(NEG_TRIGGER), .IO_STANDARD(IO_STANDARD)) model_pad (
        .PACKAGE_PIN(PACKAGE_PIN), .LATCH_INPUT_VALUE(LATCH_INPUT_VALUE), .CLOCK_ENABLE(CLOCK_ENABLE !== 1'b0),
        .INPUT_CLK(INPUT_CLK), .OUTPUT_CLK(OUTPUT_CLK), .OUTPUT_ENABLE(OUTPUT_ENABLE),
        .D_OUT_1(D_OUT_1), .D_OUT_0(D_OUT_0), .D_IN_1(D_IN_1), .D_IN_0(D_IN_0)
    );
endmodule

`default_nettype wire
