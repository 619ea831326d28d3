// Lattice ECP5 7:1 output register. See lvdssim_serializer for the times at which it loads words.

`timescale 1ps / 1ps
`default_nettype none

module ODDR71B (
    input  wire SCLK,                        // registers a word
    input  wire ECLK,                        // 3.5 times SCLK; each edge sends a slot
    input  wire RST,                         // asynchronous, active high
    input  wire D0, D1, D2, D3, D4, D5, D6,  // D0 goes first
    output wire Q                            // to the pad
);
    lvdssim_serializer core (
        .word_clk(SCLK), .fast_clk(ECLK), .rst(RST), .word({D6, D5, D4, D3, D2, D1, D0}), .serial(Q)
    );
endmodule

`default_nettype wire
