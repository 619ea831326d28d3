// Gowin 10:1 serializer. See lvdssim_gowin_serializer for the times at which it loads words.

`timescale 1ps / 1ps
`default_nettype none

module OSER10 #(
    /* verilator lint_off UNUSEDPARAM */
    parameter [127:0] GSREN = "false",  // see GSR
    /* verilator lint_on UNUSEDPARAM */
    parameter [127:0] LSREN = "true"    // "false" disconnects RESET
) (
    output wire Q,                                       // to the pad
    input  wire D0, D1, D2, D3, D4, D5, D6, D7, D8, D9,  // D0 goes first
    input  wire PCLK,                                    // registers a word
    input  wire FCLK,                                    // 5 times PCLK; each edge sends a slot
    input  wire RESET                                    // asynchronous, active high
);
    localparam HAS_RESET = LSREN == "true" || LSREN == "TRUE";

    wire unused_released;

    lvdssim_gowin_serializer #(.SLOTS(10), .FIRST_LOAD(5), .LATENCY(6)) model_core (
        .word_clk(PCLK), .fast_clk(FCLK), .rst(HAS_RESET && RESET === 1'b1), .serial(Q),
        .word({D9, D8, D7, D6, D5, D4, D3, D2, D1, D0}), .releases(5'd0), .released(unused_released)
    );
endmodule

`default_nettype wire
