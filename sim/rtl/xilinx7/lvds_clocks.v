// The link's clocks on a Xilinx 7-series FPGA, for single data rate: an MMCM makes the bit clock, and
// a BUFR divides it.
//
// The bit clock is ref_clk / IN_DIVIDE * MULTIPLY / OUT_DIVIDE. It goes through a BUFIO, because
// the global network of a slow Artix-7 is not rated for 7 times 71 MHz. So all lanes must be in one
// bank, and the MMCM must be in that bank's clock region. If the oscillator's pin is in another
// region, pass ref_clk through a BUFG.

`timescale 1ps / 1ps
`default_nettype none

module lvds_clocks #(
    parameter real    REF_NS     = 10.0,
    parameter integer IN_DIVIDE  = 5,
    parameter real    MULTIPLY   = 57.75,
    parameter real    OUT_DIVIDE = 3.0
) (
    input  wire ref_clk,   // the board's oscillator
    input  wire ref_rst,   // active high
    output wire fast_clk,  // seven times link_clk; only for the lanes
    output wire word_clk,  // the lanes' copy of link_clk, in phase with fast_clk
    output wire link_clk,  // one cycle per word, on the global network
    output wire lane_rst,  // for every lvds_lane
    output wire ready      // the clocks run and the lanes are synchronized
);
    wire feedback, mmcm_clk, locked;

    /* verilator lint_off PINMISSING */
    MMCME2_BASE #(
        .CLKIN1_PERIOD(REF_NS), .DIVCLK_DIVIDE(IN_DIVIDE),
        .CLKFBOUT_MULT_F(MULTIPLY), .CLKOUT0_DIVIDE_F(OUT_DIVIDE)
    ) mmcm (
        .CLKIN1(ref_clk), .CLKFBIN(feedback), .RST(ref_rst), .PWRDWN(1'b0),
        .CLKFBOUT(feedback), .CLKOUT0(mmcm_clk), .LOCKED(locked)
    );
    /* verilator lint_on PINMISSING */

    BUFIO fast_buffer (.I(mmcm_clk), .O(fast_clk));
    BUFR #(.BUFR_DIVIDE("7")) divider (.I(mmcm_clk), .CE(1'b1), .CLR(!locked), .O(word_clk));
    BUFG link_buffer (.I(word_clk), .O(link_clk));

    // Each lane counts slots independently, so all lanes must leave reset on the same clock edge.
    lvds_reset lanes (.clk(word_clk), .async_rst(!locked), .rst(lane_rst));

    assign ready = !lane_rst;
endmodule

`default_nettype wire
