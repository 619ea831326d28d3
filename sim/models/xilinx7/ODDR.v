// Xilinx output register for double data rate.

`timescale 1ps / 1ps
`default_nettype none

module ODDR #(
    parameter [127:0] DDR_CLK_EDGE = "OPPOSITE_EDGE",
    parameter [0:0] INIT = 1'b0,
    parameter [0:0] IS_C_INVERTED = 1'b0,
    parameter [0:0] IS_D1_INVERTED = 1'b0,
    parameter [0:0] IS_D2_INVERTED = 1'b0,
    parameter [127:0] SRTYPE = "SYNC",
    /* verilator lint_off UNUSEDPARAM */
    parameter LOC = "UNPLACED", MSGON = "TRUE", XON = "TRUE"
    /* verilator lint_on UNUSEDPARAM */
) (
    output wire Q,   // starts at INIT
    input  wire C,   // the clock
    input  wire CE,  // the clock enable
    input  wire D1,  // sent from the rising edge that samples it
    input  wire D2,  // sent from the falling edge; with SAME_EDGE, sampled together with D1
    input  wire R,   // reset, active high; has priority over S
    input  wire S    // set, active high
);
`ifdef VERILATOR  // there, an open input is 0 and not z
    pullup (CE);
`endif

    localparam SAME_EDGE = DDR_CLK_EDGE == "SAME_EDGE", ASYNC = SRTYPE == "ASYNC";

    lvdssim_unmodeled #("a DDR_CLK_EDGE other than OPPOSITE_EDGE and SAME_EDGE")
        model_edge (!SAME_EDGE && DDR_CLK_EDGE != "OPPOSITE_EDGE");
    lvdssim_unmodeled #("an SRTYPE other than SYNC and ASYNC") model_type (!ASYNC && SRTYPE != "SYNC");

    // An open data input is low.
`ifdef VERILATOR
    wire first = D1, second = D2;
`else
    tri0 first = D1, second = D2;
`endif

    // In Icarus, the clock has an edge at time 0, which must not replace INIT.
    reg settled = 1'b0;
    initial #1 settled = 1'b1;

    wire clk = C ^ IS_C_INVERTED, enable = settled && CE !== 1'b0, falling = second ^ IS_D2_INVERTED;
    /* verilator lint_off SYNCASYNCNET */
    wire clear;
    wire preset = S === 1'b1 && !clear;
    /* verilator lint_on SYNCASYNCNET */
    lvdssim_route model_route (.sent(R === 1'b1), .arrived(clear));

    // While CE is low, this register follows Q. So Q does not change before the first rising edge
    // with CE high.
    wire held;
    lvdssim_flip_flop #(.INIT(INIT), .ASYNC(ASYNC)) model_second (
        .clk(SAME_EDGE && clk), .enable(settled), .clear(clear), .preset(preset),
        .d(enable ? falling : Q), .q(held)
    );

    lvdssim_ddr #(.INIT(INIT), .SAME_EDGE(1'b0), .ASYNC(ASYNC)) model_core (
        .clk(clk), .enable(enable), .clear(clear), .preset(preset),
        .first(first ^ IS_D1_INVERTED), .second(SAME_EDGE ? held : falling), .q(Q)
    );
endmodule

`default_nettype wire
