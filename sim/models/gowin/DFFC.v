// Gowin flip-flop with an asynchronous clear.

`timescale 1ps / 1ps
`default_nettype none

module DFFC #(
    parameter [0:0] INIT = 1'b0
) (
    output wire Q,
    input  wire D,
    input  wire CLK,
    input  wire CLEAR  // active high
);
    lvdssim_flip_flop #(.INIT(INIT), .ASYNC(1'b1)) model_core (
        .clk(CLK), .enable(1'b1), .clear(CLEAR === 1'b1), .preset(1'b0), .d(D), .q(Q)
    );
endmodule

`default_nettype wire
