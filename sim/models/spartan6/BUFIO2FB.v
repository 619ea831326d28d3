// Xilinx Spartan-6 buffer for the feedback of a PLL or a DCM.

`timescale 1ps / 1ps
`default_nettype none

module BUFIO2FB #(
    /* verilator lint_off UNUSEDPARAM */
    parameter DIVIDE_BYPASS = "TRUE"  // only matches the delay of a BUFIO2
    /* verilator lint_on UNUSEDPARAM */
) (
    output wire O,  // to the feedback input
    input  wire I   // a clock
);
    assign O = I;
endmodule

`default_nettype wire
