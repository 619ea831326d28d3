// The link's clocks on a Gowin FPGA: a PLL makes the fast clock, and a divider makes the link
// clock.
//
// The fast clock is ref_clk / IN_DIVIDE * MULTIPLY, and the VCO runs at OUT_DIVIDE times that.
//
// The chip has a gate on each of its fast clock lines. Place `divider` on the line that the lanes
// use, as the pin constraints do, so that one gate starts the divider and all lanes.

`timescale 1ps / 1ps
`default_nettype none

module lvds_clocks #(
    parameter         DEVICE     = "GW1NR-9C",
    parameter         REF_MHZ    = "27",
    parameter integer IN_DIVIDE  = 8,
    parameter integer MULTIPLY   = 57,
    parameter integer OUT_DIVIDE = 4
) (
    input  wire ref_clk,   // the board's oscillator
    input  wire ref_rst,   // active high
    output wire fast_clk,  // 3.5 times link_clk
    output wire link_clk,  // one cycle per word
    output wire lane_rst,  // for every lvds_lane
    output wire ready      // the clocks run and the lanes are synchronized
);
    wire pll_clk, locked, stop;

    /* verilator lint_off PINMISSING */
    rPLL #(
        .DEVICE(DEVICE), .FCLKIN(REF_MHZ),
        .IDIV_SEL(IN_DIVIDE - 1), .FBDIV_SEL(MULTIPLY - 1), .ODIV_SEL(OUT_DIVIDE)
    ) pll (
        .CLKIN(ref_clk), .RESET(ref_rst), .CLKOUT(pll_clk), .LOCK(locked),
        .RESET_P(1'b0), .CLKFB(1'b0), .IDSEL(6'd0), .FBDSEL(6'd0), .ODSEL(6'd0),
        .PSDA(4'd0), .DUTYDA(4'd0), .FDLY(4'd0)
    );
    /* verilator lint_on PINMISSING */

    lvds_start start (
        .ref_clk(ref_clk), .ref_rst(ref_rst), .locked(locked),
        .lane_rst(lane_rst), .stop(stop), .ready(ready)
    );

    DHCEN gate (.CLKIN(pll_clk), .CE(stop), .CLKOUT(fast_clk));

    // With CALIB low, the divider would slip by a cycle after its reset, and the lanes would load
    // every second word only one slot after it changes. With CALIB high, they load the words three
    // and four slots after the change.
    CLKDIV #(.DIV_MODE("3.5")) divider (
        .HCLKIN(fast_clk), .RESETN(!lane_rst), .CALIB(1'b1), .CLKOUT(link_clk)
    );
endmodule

`default_nettype wire
