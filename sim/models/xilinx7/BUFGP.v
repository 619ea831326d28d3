// Xilinx input pad with a global clock buffer.

`timescale 1ps / 1ps
`default_nettype none

module BUFGP #(
    parameter LOC = "UNPLACED"
) (
    output wire O,  // the buffered clock
    input  wire I   // the pad
);
    BUFG #(.LOC(LOC)) model_buffer (.O(O), .I(I));
endmodule

`default_nettype wire
