// Gowin 7:1 serializer. See lvdssim_serializer for the times at which it loads words.

`timescale 1ps / 1ps
`default_nettype none

module OVIDEO #(
    /* verilator lint_off UNUSEDPARAM */
    parameter [127:0] GSREN = "false",  // see GSR
    /* verilator lint_on UNUSEDPARAM */
    parameter [127:0] LSREN = "true"    // "false" disconnects RESET
) (
    output wire Q,                           // to the pad
    input  wire D0, D1, D2, D3, D4, D5, D6,  // D0 goes first
    input  wire PCLK,                        // registers a word
    input  wire FCLK,                        // 3.5 times PCLK; each edge sends a slot
    input  wire RESET                        // asynchronous, active high
);
`ifndef SYNTHESIS  // a Yosys that is too old to know this cell reads only the ports from here
    localparam HAS_RESET = LSREN == "true" || LSREN == "TRUE";

    tri0 [6:0] word = {D6, D5, D4, D3, D2, D1, D0};

    lvdssim_serializer model_core (
        .word_clk(PCLK), .fast_clk(FCLK), .rst(HAS_RESET && RESET === 1'b1), .word(word), .serial(Q)
    );
`endif
endmodule

`default_nettype wire
