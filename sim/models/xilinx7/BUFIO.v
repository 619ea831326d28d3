// Xilinx I/O clock buffer, with the frequency limit of an Artix-7 of speed grade -1.

`timescale 1ps / 1ps
`default_nettype none

module BUFIO #(
    /* verilator lint_off UNUSEDPARAM */
    parameter LOC = "UNPLACED"
    /* verilator lint_on UNUSEDPARAM */
) (
    output wire O,  // the buffered clock
    input  wire I   // a clock
);
    assign O = I;

    lvdssim_rate #(.MAX_MHZ(600.0)) model_rate (.clk(I));
endmodule

`default_nettype wire
