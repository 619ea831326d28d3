// Xilinx single-ended input buffer.

`timescale 1ps / 1ps
`default_nettype none

module IBUF #(
    /* verilator lint_off UNUSEDPARAM */
    parameter CAPACITANCE = "DONT_CARE",
    parameter IBUF_DELAY_VALUE = "0",
    parameter IBUF_LOW_PWR = "TRUE",
    parameter IFD_DELAY_VALUE = "AUTO",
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
