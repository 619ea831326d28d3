// Xilinx differential input buffer for a clock.

`timescale 1ps / 1ps
`default_nettype none

module IBUFGDS #(
    /* verilator lint_off UNUSEDPARAM */
    parameter CAPACITANCE = "DONT_CARE",
    parameter DIFF_TERM = "FALSE",
    parameter IBUF_DELAY_VALUE = "0",
    parameter IBUF_LOW_PWR = "TRUE",
    parameter IOSTANDARD = "DEFAULT",
    parameter LOC = "UNPLACED"
    /* verilator lint_on UNUSEDPARAM */
) (
    output wire O,   // the level
    input  wire I,   // the + pad of the pair
    /* verilator lint_off UNUSEDSIGNAL */
    input  wire IB   // the - pad; assumed to be the inverse of I
    /* verilator lint_on UNUSEDSIGNAL */
);
    assign O = I;
endmodule

`default_nettype wire
