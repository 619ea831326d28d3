// Gowin output buffer that drives two ordinary pads with opposite levels.

`timescale 1ps / 1ps
`default_nettype none

module ELVDS_TBUF (
    (* iopad_external_pin *)
    output wire O,   // the + pad of the pair
    (* iopad_external_pin *)
    output wire OB,  // the - pad of the pair
    input  wire I,   // the level
    input  wire OEN  // high releases the pads
);
`ifndef SYNTHESIS  // a Yosys that is too old to know this cell reads only the ports from here
    tri0 released = OEN;

    assign O  = released ? 1'bz : I;
    assign OB = released ? 1'bz : !I;
`endif
endmodule

`default_nettype wire
