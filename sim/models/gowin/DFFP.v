// Gowin flip-flop with an asynchronous preset.

`timescale 1ps / 1ps
`default_nettype none

module DFFP #(
    parameter [0:0] INIT = 1'b1
) (
    output wire Q,
    input  wire D,
    input  wire CLK,
    input  wire PRESET  // active high
);
    lvdssim_flip_flop #(.INIT(INIT), .ASYNC(1'b1)) model_core (
        .clk(CLK), .enable(1'b1), .clear(1'b0), .preset(PRESET === 1'b1), .d(D), .q(Q)
    );
endmodule

`default_nettype wire
