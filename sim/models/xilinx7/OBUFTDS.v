// Xilinx differential output buffer.

`timescale 1ps / 1ps
`default_nettype none

module OBUFTDS (
    input  wire I,  // the level
    input  wire T,  // high releases the pads
    output wire O,  // the pair's + pad
    output wire OB  // the - pad of the pair
);
    assign O  = T ? 1'bz : I;
    assign OB = T ? 1'bz : !I;
endmodule

`default_nettype wire
