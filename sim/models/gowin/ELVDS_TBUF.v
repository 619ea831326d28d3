// Gowin output buffer that drives two ordinary pads with opposite levels.

`timescale 1ps / 1ps
`default_nettype none

module ELVDS_TBUF (
    input  wire I,    // the level
    input  wire OEN,  // high releases the pads
    (* iopad_external_pin *)
    output wire O,    // the pair's + pad
    (* iopad_external_pin *)
    output wire OB    // the - pad of the pair
);
`ifndef SYNTHESIS  // a Yosys that is too old to know this cell reads only the ports from here
    assign O  = OEN ? 1'bz : I;
    assign OB = OEN ? 1'bz : !I;
`endif
endmodule

`default_nettype wire
