// Xilinx differential output buffer with 3-state control.

`timescale 1ps / 1ps
`default_nettype none

module OBUFTDS #(
    /* verilator lint_off UNUSEDPARAM */
    parameter CAPACITANCE = "DONT_CARE",
    parameter IOSTANDARD = "DEFAULT",
    parameter SLEW = "SLOW",
    parameter LOC = "UNPLACED"
    /* verilator lint_on UNUSEDPARAM */
) (
    output wire O,   // the + pad of the pair
    output wire OB,  // the - pad of the pair
    input  wire I,   // the level
    input  wire T    // high releases the pads
);
    assign O  = T === 1'b1 ? 1'bz : I;
    assign OB = T === 1'b1 ? 1'bz : !I;
endmodule

`default_nettype wire
