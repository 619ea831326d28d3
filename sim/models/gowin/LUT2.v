// Gowin look-up table with 2 inputs.

`timescale 1ps / 1ps
`default_nettype none

module LUT2 #(
    parameter [3:0] INIT = 4'h0
) (
    output wire F,
    input  wire I0, I1
);
    wire low, high;

    LUT1 #(INIT[1:0]) model_low (low, I0);
    LUT1 #(INIT[3:2]) model_high (high, I0);

    assign F = I1 ? high : low;
endmodule

`default_nettype wire
