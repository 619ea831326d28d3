// Xilinx horizontal clock buffer.

`timescale 1ps / 1ps
`default_nettype none

module BUFH #(
    /* verilator lint_off UNUSEDPARAM */
    parameter LOC = "UNPLACED"
    /* verilator lint_on UNUSEDPARAM */
) (
    output wire O,  // the buffered clock
    input  wire I   // a clock
);
    assign O = I;
endmodule

`default_nettype wire
