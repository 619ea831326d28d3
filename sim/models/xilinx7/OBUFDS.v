// Xilinx differential output buffer.

`timescale 1ps / 1ps
`default_nettype none

module OBUFDS #(
    /* verilator lint_off UNUSEDPARAM */
    parameter CAPACITANCE = "DONT_CARE",
    parameter IOSTANDARD = "DEFAULT",
    parameter SLEW = "SLOW",
    parameter LOC = "UNPLACED"
    /* verilator lint_on UNUSEDPARAM */
) (
    output wire O,   // the + pad of the pair
    output wire OB,  // the - pad of the pair
    input  wire I    // the level
);
    assign O  = I;
    assign OB = !I;
endmodule

`default_nettype wire
