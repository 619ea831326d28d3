// Gowin flip-flop with a synchronous reset.

`timescale 1ps / 1ps
`default_nettype none

module DFFR #(
    parameter [0:0] INIT = 1'b0
) (
    output wire Q,
    input  wire D,
    input  wire CLK,
    input  wire RESET  // active high
);
    lvdssim_flip_flop #(.INIT(INIT)) model_core (
        .clk(CLK), .enable(1'b1), .clear(RESET === 1'b1), .preset(1'b0), .d(D), .q(Q)
    );
endmodule

`default_nettype wire
