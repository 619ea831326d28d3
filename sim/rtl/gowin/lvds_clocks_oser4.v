// The link's clocks on a Gowin FPGA, for lvds_lane_oser4: the clocks of lvds_clocks, and word_clk
// at half the frequency of the fast clock.

`timescale 1ps / 1ps
`default_nettype none

module lvds_clocks_oser4 #(
    parameter         DEVICE     = "GW1NR-9C",
    parameter         REF_MHZ    = "27",
    parameter integer IN_DIVIDE  = 8,
    parameter integer MULTIPLY   = 57,
    parameter integer OUT_DIVIDE = 4
) (
    input  wire ref_clk,   // the board's oscillator
    input  wire ref_rst,   // active high
    output wire fast_clk,  // 3.5 times link_clk
    output wire word_clk,  // one cycle per four slots
    output wire link_clk,  // one cycle per word
    output wire lane_rst,  // for every lvds_lane_oser4
    output wire ready      // the clocks run and the lanes are synchronized
);
    lvds_clocks #(
        .DEVICE(DEVICE), .REF_MHZ(REF_MHZ),
        .IN_DIVIDE(IN_DIVIDE), .MULTIPLY(MULTIPLY), .OUT_DIVIDE(OUT_DIVIDE)
    ) clocks (
        .ref_clk(ref_clk), .ref_rst(ref_rst), .lane_rst(lane_rst), .ready(ready),
        .fast_clk(fast_clk), .link_clk(link_clk)
    );

    CLKDIV #(.DIV_MODE("2")) halver (
        .HCLKIN(fast_clk), .RESETN(!lane_rst), .CALIB(1'b1), .CLKOUT(word_clk)
    );
endmodule

`default_nettype wire
