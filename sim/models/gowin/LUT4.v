// Gowin look-up table with 4 inputs.

`timescale 1ps / 1ps
`default_nettype none

module LUT4 #(
    parameter [15:0] INIT = 16'h0
) (
    output wire F,
    input  wire I0, I1, I2, I3
);
    wire low, high;

    LUT3 #(INIT[7:0]) model_low (low, I0, I1, I2);
    LUT3 #(INIT[15:8]) model_high (high, I0, I1, I2);

    assign F = I3 ? high : low;
endmodule

`default_nettype wire
