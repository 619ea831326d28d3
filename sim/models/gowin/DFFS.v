// Gowin flip-flop with a synchronous set.

`timescale 1ps / 1ps
`default_nettype none

module DFFS #(
    parameter [0:0] INIT = 1'b1
) (
    output wire Q,
    input  wire D,
    input  wire CLK,
    input  wire SET   // active high
);
    lvdssim_flip_flop #(.INIT(INIT)) model_core (
        .clk(CLK), .enable(1'b1), .clear(1'b0), .preset(SET === 1'b1), .d(D), .q(Q)
    );
endmodule

`default_nettype wire
