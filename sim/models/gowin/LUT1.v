// Gowin look-up table with 1 input. An unknown input has no effect if both its levels give
// the same output.

`timescale 1ps / 1ps
`default_nettype none

module LUT1 #(
    parameter [1:0] INIT = 2'h0
) (
    output wire F,
    input  wire I0
);
    assign F = I0 ? INIT[1] : INIT[0];
endmodule

`default_nettype wire
