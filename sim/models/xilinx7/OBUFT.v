// Xilinx single-ended output buffer with 3-state control.

`timescale 1ps / 1ps
`default_nettype none

module OBUFT #(
    /* verilator lint_off UNUSEDPARAM */
    parameter CAPACITANCE = "DONT_CARE",
    parameter integer DRIVE = 12,
    parameter IOSTANDARD = "DEFAULT",
    parameter SLEW = "SLOW",
    parameter LOC = "UNPLACED"
    /* verilator lint_on UNUSEDPARAM */
) (
    output wire O,  // the pad
    input  wire I,  // the level
    input  wire T   // high releases the pad
);
    assign O = T === 1'b1 ? 1'bz : I;
endmodule

`default_nettype wire
