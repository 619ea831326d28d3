// Gowin output buffer that drives two ordinary pads with opposite levels.

`timescale 1ps / 1ps
`default_nettype none

module ELVDS_OBUF (
    output wire O,   // the + pad of the pair
    output wire OB,  // the - pad of the pair
    input  wire I    // the level
);
    assign O  = I;
    assign OB = !I;
endmodule

`default_nettype wire
