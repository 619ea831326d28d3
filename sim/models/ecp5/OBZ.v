// Lattice output buffer. With an LVDS I/O type, the tools drive the pair's other pin themselves.

`timescale 1ps / 1ps
`default_nettype none

module OBZ (
    input  wire I,  // the level
    input  wire T,  // high releases the pad
    output wire O   // the pad
);
    tri0 level = I, released = T;

    assign O = released ? 1'bz : level;
endmodule

`default_nettype wire
