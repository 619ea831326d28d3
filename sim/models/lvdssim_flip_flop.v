// The common core of the models of all vendors' flip-flops.

`timescale 1ps / 1ps
`default_nettype none

module lvdssim_flip_flop #(
    parameter [0:0] INIT  = 1'b0,
    parameter [0:0] ASYNC = 1'b0   // 1: `clear` and `preset` do not wait for an edge
) (
    input  wire clk,
    input  wire enable,
    input  wire clear,   // active high; has priority over `preset` and `enable`
    input  wire preset,  // active high; has priority over `enable`
    input  wire d,
    output reg  q = INIT
);
    wire now_clear = ASYNC && clear, now_preset = ASYNC && preset && !clear;

    // In Icarus, the first level of `clk` looks like an edge.
    reg is_started = 1'b0;
    initial #1 is_started = 1'b1;

    always @(posedge clk or posedge now_clear or posedge now_preset) begin
        if (clear && (ASYNC || is_started)) q <= 1'b0;
        else if (preset && (ASYNC || is_started)) q <= 1'b1;
        else if (enable && is_started) q <= d;
    end
endmodule

`default_nettype wire
