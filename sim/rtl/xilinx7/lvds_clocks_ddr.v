// The link's clocks on a Xilinx 7-series FPGA, for double data rate: three outputs of one MMCM.
//
// The fast clock is ref_clk / IN_DIVIDE * MULTIPLY / OUT_DIVIDE. Both of its edges send slots, so
// its divider is an integer, which keeps the duty cycle at 50%. All three clocks are on the global
// network, so the lanes may be in any banks, and the MMCM may be in any clock region.

`timescale 1ps / 1ps
`default_nettype none

module lvds_clocks_ddr #(
    parameter real    REF_NS     = 83.333,
    parameter integer IN_DIVIDE  = 1,
    parameter real    MULTIPLY   = 62.25,
    parameter integer OUT_DIVIDE = 3
) (
    input  wire ref_clk,   // the board's oscillator
    input  wire ref_rst,   // active high
    output wire fast_clk,  // 3.5 times link_clk
    output wire word_clk,  // one cycle per eight slots, in phase with fast_clk
    output wire link_clk,  // one cycle per word
    output wire lane_rst,  // for every lvds_lane
    output wire ready      // the clocks run and the lanes are synchronized
);
    wire feedback, link_out, fast_out, word_out, locked;

    /* verilator lint_off PINMISSING */
    MMCME2_BASE #(
        .CLKIN1_PERIOD(REF_NS), .DIVCLK_DIVIDE(IN_DIVIDE), .CLKFBOUT_MULT_F(MULTIPLY),
        .CLKOUT0_DIVIDE_F(3.5 * OUT_DIVIDE), .CLKOUT1_DIVIDE(OUT_DIVIDE), .CLKOUT2_DIVIDE(4 * OUT_DIVIDE)
    ) mmcm (
        .CLKIN1(ref_clk), .CLKFBIN(feedback), .RST(ref_rst), .PWRDWN(1'b0), .CLKFBOUT(feedback),
        .CLKOUT0(link_out), .CLKOUT1(fast_out), .CLKOUT2(word_out), .LOCKED(locked)
    );
    /* verilator lint_on PINMISSING */

    BUFG link_buffer (.I(link_out), .O(link_clk));
    BUFG fast_buffer (.I(fast_out), .O(fast_clk));
    BUFG word_buffer (.I(word_out), .O(word_clk));

    // Each lane counts slots independently, so all lanes must leave reset on the same clock edge.
    lvds_reset lanes (.clk(word_clk), .async_rst(!locked), .rst(lane_rst));

    assign ready = !lane_rst;
endmodule

`default_nettype wire
