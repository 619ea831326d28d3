// Xilinx single-ended input buffer for a clock.

`timescale 1ps / 1ps
`default_nettype none

module IBUFG #(
    /* verilator lint_off UNUSEDPARAM */
    parameter CAPACITANCE = "DONT_CARE",
    parameter IBUF_DELAY_VALUE = "0",
    parameter IBUF_LOW_PWR = "TRUE",
    parameter IOSTANDARD = "DEFAULT",
    parameter LOC = "UNPLACED"
    /* verilator lint_on UNUSEDPARAM */
) (
    output wire O,  // the level
    input  wire I   // the pad
);
    assign O = I;
endmodule

`default_nettype wire
