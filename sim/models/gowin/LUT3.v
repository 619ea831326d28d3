// Gowin look-up table with 3 inputs.

`timescale 1ps / 1ps
`default_nettype none

module LUT3 #(
    parameter [7:0] INIT = 8'h0
) (
    output wire F,
    input  wire I0, I1, I2
);
    wire low, high;

    LUT2 #(INIT[3:0]) model_low (low, I0, I1);
    LUT2 #(INIT[7:4]) model_high (high, I0, I1);

    assign F = I2 ? high : low;
endmodule

`default_nettype wire
