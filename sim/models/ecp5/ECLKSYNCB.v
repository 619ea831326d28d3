// Lattice ECP5 edge clock gate. It stops and starts the clock only while the clock is low.

`timescale 1ps / 1ps
`default_nettype none

module ECLKSYNCB (
    input  wire ECLKI,  // the edge clock
    input  wire STOP,   // active high, from any domain
    output wire ECLKO   // the gated clock
);
    tri0 stops = STOP;

    lvdssim_gate model_core (.clk_in(ECLKI), .stop(stops), .clk_out(ECLKO));
endmodule

`default_nettype wire
