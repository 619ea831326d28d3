// Gowin single-ended output buffer.

`timescale 1ps / 1ps
`default_nettype none

module TBUF (
    (* iopad_external_pin *)
    output wire O,   // the pad
    input  wire I,   // the level
    input  wire OEN  // high releases the pad
);
`ifndef SYNTHESIS  // a Yosys that is too old to know this cell reads only the ports from here
    tri0 released = OEN;

    assign O = released ? 1'bz : I;
`endif
endmodule

`default_nettype wire
