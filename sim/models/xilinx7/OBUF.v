// Xilinx single-ended output buffer.

`timescale 1ps / 1ps
`default_nettype none

module OBUF #(
    /* verilator lint_off UNUSEDPARAM */
    parameter CAPACITANCE = "DONT_CARE",
    parameter integer DRIVE = 12,
    parameter IOSTANDARD = "DEFAULT",
    parameter SLEW = "SLOW",
    parameter LOC = "UNPLACED"
    /* verilator lint_on UNUSEDPARAM */
) (
    output wire O,  // the pad
    input  wire I   // the level
);
    assign O = I;
endmodule

`default_nettype wire
