// Lattice output buffer.

`timescale 1ps / 1ps
`default_nettype none

module OB (
    input  wire I,  // the level
    output wire O   // the pad
);
    tri0 level = I;

    assign O = level;
endmodule

`default_nettype wire
