// Lattice input buffer.

`timescale 1ps / 1ps
`default_nettype none

module IB (
    input  wire I,  // the pad
    output wire O   // the level
);
    assign O = I;
endmodule

`default_nettype wire
