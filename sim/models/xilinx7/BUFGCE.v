// Xilinx global clock buffer with an enable.

`timescale 1ps / 1ps
`default_nettype none

module BUFGCE #(
    parameter [127:0] CE_TYPE = "SYNC",
    parameter [0:0] IS_CE_INVERTED = 1'b0,
    parameter [0:0] IS_I_INVERTED = 1'b0,
    /* verilator lint_off UNUSEDPARAM */
    parameter SIM_DEVICE = "ULTRASCALE",
    parameter STARTUP_SYNC = "FALSE",
    parameter LOC = "UNPLACED"
    /* verilator lint_on UNUSEDPARAM */
) (
    output wire O,   // the clock, or low while disabled
    input  wire CE,  // takes effect while the clock is low, so no pulse is cut short
    input  wire I    // a clock
);
`ifdef VERILATOR  // there, an open input is 0 and not z
    pullup (CE);
`endif

    lvdssim_unmodeled #("a CE_TYPE other than SYNC") model_type (CE_TYPE != "SYNC");

    wire clk = I ^ IS_I_INVERTED, enable = (CE !== 1'b0) ^ IS_CE_INVERTED;

    reg enabled = 1'b0;
    /* verilator lint_off LATCH */
    always @* if (!clk) enabled = enable;
    /* verilator lint_on LATCH */

    assign O = clk && enabled;
endmodule

`default_nettype wire
