// The common core of the models of output registers for double data rate. The output is a register,
// not a multiplexer on the clock, so it has no glitch.

`timescale 1ps / 1ps
`default_nettype none

module lvdssim_ddr #(
    parameter [0:0] INIT      = 1'b0,
    parameter [0:0] SAME_EDGE = 1'b1,  // 1: `second` is sampled on the rising edge, with `first`
    parameter [0:0] ASYNC     = 1'b0   // 1: `clear` and `preset` do not wait for an edge
) (
    input  wire clk,
    input  wire enable,    // while low, the output keeps its level
    input  wire clear,     // active high; has priority over `preset`
    input  wire preset,    // active high
    input  wire first,     // sent from the rising edge that samples it
    input  wire second,    // sent from the next falling edge
    output reg  q = INIT
);
    wire now_clear = ASYNC && clear, now_preset = ASYNC && preset && !clear;

    reg held = INIT;

    // In Icarus, the first level of `clk` looks like an edge.
    reg is_started = 1'b0;
    initial #1 is_started = 1'b1;

    always @(posedge clk or negedge clk or posedge now_clear or posedge now_preset) begin
        if (clear && (ASYNC || is_started)) {q, held} <= 2'b00;
        else if (preset && (ASYNC || is_started)) {q, held} <= 2'b11;
        else if (enable && is_started && clk) {q, held} <= {first, second};
        else if (enable && is_started) q <= SAME_EDGE ? held : second;
    end
endmodule

`default_nettype wire
