// Lattice differential output buffer.

`timescale 1ps / 1ps
`default_nettype none

module OLVDS (
    input  wire A,  // the level
    output wire Z,  // the + pad
    output wire ZN  // the - pad
);
    tri0 level = A;

    assign {Z, ZN} = {level, !level};
endmodule

`default_nettype wire
