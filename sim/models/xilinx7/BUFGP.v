// Xilinx input pad with a global clock buffer.

`timescale 1ps / 1ps
`default_nettype none

module BUFGP (
    output wire O,  // the buffered clock
    input  wire I   // the pad
);
    BUFG model_buffer (.O(O), .I(I));
endmodule

`default_nettype wire
