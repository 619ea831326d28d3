// Lattice ECP5 7:1 output register. See lvdssim_serializer for the times at which it loads words.

`timescale 1ps / 1ps
`default_nettype none

module ODDR71B #(
    /* verilator lint_off UNUSEDPARAM */
    parameter GSR = "ENABLED"
    /* verilator lint_on UNUSEDPARAM */
) (
    input  wire SCLK,                        // registers a word
    input  wire ECLK,                        // 3.5 times SCLK; each edge sends a slot
    input  wire RST,                         // asynchronous, active high
    input  wire D6, D5, D4, D3, D2, D1, D0,  // D0 goes first
    output wire Q                            // to the pad
);
    tri0       reset = RST;
    tri0 [6:0] word  = {D6, D5, D4, D3, D2, D1, D0};

    lvdssim_serializer model_core (.word_clk(SCLK), .fast_clk(ECLK), .rst(reset), .word(word), .serial(Q));
endmodule

`default_nettype wire
