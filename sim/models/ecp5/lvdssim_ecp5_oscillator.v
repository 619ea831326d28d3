// The common core of the models of Lattice's oscillators. Its first pulse is a whole one, so that a
// PLL measures the right period.

`timescale 1ps / 1ps
`default_nettype none

module lvdssim_ecp5_oscillator #(
    parameter integer HALF_PS = 10_000
) (
    input  wire runs,       // active high
    output reg  clk = 1'b0  // low while stopped
);
    initial forever begin
        #(HALF_PS) clk = runs;
        #(HALF_PS) clk = 1'b0;
    end
endmodule

`default_nettype wire
