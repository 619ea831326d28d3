// Gowin 8:1 serializer. See lvdssim_gowin_serializer for the times at which it loads words.

`timescale 1ps / 1ps
`default_nettype none

module OSER8 #(
    /* verilator lint_off UNUSEDPARAM */
    parameter [127:0] GSREN     = "false",  // see GSR
    /* verilator lint_on UNUSEDPARAM */
    parameter [127:0] LSREN     = "true",   // "false" disconnects RESET
    parameter [127:0] HWL       = "false",  // "true" adds one cycle of FCLK to the latency
    parameter [0:0]   TXCLK_POL = 1'b0      // 1: Q1 changes one slot before Q0
) (
    output wire Q0,                              // to the buffer's I
    output wire Q1,                              // to the buffer's OEN
    input  wire D0, D1, D2, D3, D4, D5, D6, D7,  // D0 goes first
    input  wire TX0, TX1, TX2, TX3,              // high releases the pad; TX0 is for D0 and D1
    input  wire PCLK,                            // registers a word
    input  wire FCLK,                            // 4 times PCLK; each edge sends a slot
    input  wire RESET                            // asynchronous, active high; holds both outputs low
);
    localparam HAS_RESET = LSREN == "true" || LSREN == "TRUE";
    localparam IS_LATE   = HWL == "true" || HWL == "TRUE";

    lvdssim_gowin_serializer #(
        .SLOTS(8), .FIRST_LOAD(4), .LATENCY(IS_LATE ? 5 : 4), .EARLY_RELEASE(TXCLK_POL)
    ) model_core (
        .word_clk(PCLK), .fast_clk(FCLK), .rst(HAS_RESET && RESET === 1'b1), .serial(Q0), .released(Q1),
        .word({D7, D6, D5, D4, D3, D2, D1, D0}), .releases({TX3, TX2, TX1, TX0})
    );
endmodule

`default_nettype wire
