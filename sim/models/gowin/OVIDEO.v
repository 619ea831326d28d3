// Gowin 7:1 serializer. See lvdssim_serializer for the times at which it loads words.

`timescale 1ps / 1ps
`default_nettype none

module OVIDEO (
    input  wire PCLK,                        // registers a word
    input  wire FCLK,                        // 3.5 times PCLK; each edge sends a slot
    input  wire RESET,                       // asynchronous, active high
    input  wire D0, D1, D2, D3, D4, D5, D6,  // D0 goes first
    output wire Q                            // to the pad
);
`ifndef SYNTHESIS  // a Yosys that is too old to know this cell reads only the ports from here
    lvdssim_serializer core (
        .word_clk(PCLK), .fast_clk(FCLK), .rst(RESET), .word({D6, D5, D4, D3, D2, D1, D0}), .serial(Q)
    );
`endif
endmodule

`default_nettype wire
