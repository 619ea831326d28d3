// Lattice iCE40 flip-flop.

`timescale 1ps / 1ps
`default_nettype none

module SB_DFF (
    output wire Q,  // low after configuration
    input  wire C,  // the clock
    input  wire D   // sampled on the rising edge
);
    tri0 level = D;

    lvdssim_flip_flop model_core (.clk(C), .enable(1'b1), .clear(1'b0), .preset(1'b0), .d(level), .q(Q));
endmodule

`default_nettype wire
