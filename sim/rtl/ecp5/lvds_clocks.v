// The link's clocks on a Lattice ECP5: a PLL makes the fast clock, and a divider makes the link
// clock.
//
// The fast clock is ref_clk / IN_DIVIDE * MULTIPLY / OUT_DIVIDE. The feedback uses a separate PLL
// output, so the fast clock need not be a multiple of the phase detector's frequency. The PLL is
// never reset: it locks by itself, and a reset would have to last a millisecond.

`timescale 1ps / 1ps
`default_nettype none

module lvds_clocks #(
    parameter integer IN_DIVIDE  = 1,
    parameter integer MULTIPLY   = 23,
    parameter integer OUT_DIVIDE = 3,
    parameter integer EDGE_CLOCK = 1   // 1: fast_clk is an edge clock, for lvds_lane; 0: for logic
) (
    input  wire ref_clk,   // the board's oscillator
    input  wire ref_rst,   // active high
    output wire fast_clk,  // 3.5 times link_clk
    output wire link_clk,  // one cycle per word
    output wire lane_rst,  // for every lvds_lane
    output wire ready      // the clocks run and the lanes are synchronized
);
    wire feedback, pll_clk, edge_clk, locked, stop;

    // The loop filter is set as Project Trellis's ecppll sets it.
    /* verilator lint_off PINMISSING */
    (* ICP_CURRENT = "12", LPF_RESISTOR = "8", MFG_ENABLE_FILTEROPAMP = "1", MFG_GMCREF_SEL = "2" *)
    EHXPLLL #(
        .CLKI_DIV(IN_DIVIDE), .CLKFB_DIV(1), .FEEDBK_PATH("CLKOP"),
        .CLKOP_DIV(MULTIPLY), .CLKOP_CPHASE(MULTIPLY - 1),
        .CLKOS_DIV(OUT_DIVIDE), .CLKOS_CPHASE(OUT_DIVIDE - 1), .CLKOS_ENABLE("ENABLED"),
        .PLLRST_ENA("DISABLED")
    ) pll (
        .CLKI(ref_clk), .CLKFB(feedback), .RST(1'b0), .STDBY(1'b0),
        .CLKOP(feedback), .CLKOS(pll_clk), .LOCK(locked)
    );
    /* verilator lint_on PINMISSING */

    lvds_start start (
        .ref_clk(ref_clk), .ref_rst(ref_rst), .locked(locked),
        .lane_rst(lane_rst), .stop(stop), .ready(ready)
    );

    ECLKSYNCB gate (.ECLKI(pll_clk), .STOP(stop), .ECLKO(edge_clk));
    CLKDIVF #(.DIV("3.5")) divider (.CLKI(edge_clk), .RST(lane_rst), .ALIGNWD(1'b0), .CDIVX(link_clk));

    assign fast_clk = EDGE_CLOCK != 0 ? edge_clk : pll_clk;
endmodule

`default_nettype wire
