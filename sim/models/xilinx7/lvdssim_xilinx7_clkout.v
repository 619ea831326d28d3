// One output of Xilinx's 7-series MMCM or PLL. As on the chip, the divider and the phase are rounded
// to eighths of the VCO's period, and the high time to halves.
//
// An output with the default settings is probably unused, and it is slow to simulate. So all such
// outputs share vco_clk, and no limit applies to them. Without LVDSSIM_IDEAL, vco_clk is x, and
// output 0 does not use it.

`timescale 1ps / 1ps
`default_nettype none

module lvdssim_xilinx7_clkout #(
    parameter [0:0]   MMCM    = 1'b1,  // 0: a PLL
    parameter [7:0]   NUMBER  = 8'd0,  // the n of CLKOUTn
    parameter real    DIVIDE  = 1.0,
    parameter real    PHASE   = 0.0,   // the delay, in degrees of this output
    parameter real    DUTY    = 0.5,   // no effect if DIVIDE is 1 or has a fraction
    parameter real    LEAD    = 0.0,   // periods of the VCO by which CLKFBOUT_PHASE advances all outputs
    parameter integer CASCADE = 1      // another divider, between the VCO and this one
) (
    /* verilator lint_off UNUSEDSIGNAL */
    input  wire [159:0] vco,      // from lvdssim_xilinx7_pll
    input  wire         vco_clk,  // from lvdssim_xilinx7_pll
    input  wire         locked,   // from lvdssim_xilinx7_pll
    /* verilator lint_on UNUSEDSIGNAL */
    output wire         clk       // low while the PLL is stopped
);
`ifdef LVDSSIM_IDEAL
    localparam IDEAL = 1'b1;
`else
    localparam IDEAL = 1'b0;
`endif
    // These times are in periods of the VCO.
    localparam real PERIOD  = $floor(DIVIDE * 8.0 + 0.5) / 8.0 * CASCADE;
    localparam real TURNS   = PHASE < 0.0 ? PHASE / 360.0 + 1.0 : PHASE / 360.0;
    localparam real DELAY   = ($floor(TURNS * PERIOD * 8.0 + 0.5) - $floor(LEAD * 8.0 + 0.5)) / 8.0;
    localparam real NEAREST = $floor(DUTY * PERIOD * 2.0 + 0.5) / 2.0;
    localparam real HIGH    = PERIOD < 2.0 || PERIOD != $floor(PERIOD) ? $floor(PERIOD * 4.0 + 0.5) / 8.0 :
                              NEAREST < 1.0 ? 1.0 : NEAREST > PERIOD - 0.5 ? PERIOD - 0.5 : NEAREST;

    lvdssim_rule #({"the cell has no such divider: see CLKOUT", "0" + NUMBER, "_DIVIDE"}) divider_rule (
        DIVIDE != 1.0 && (DIVIDE < 2.0 || DIVIDE > 128.0 || DIVIDE * CASCADE != PERIOD)
    );
    lvdssim_unmodeled #({"a CLKOUT", "0" + NUMBER, "_DIVIDE below 1"}) no_divider (PERIOD < 1.0);

    generate
        if (PERIOD < 1.0 || (PERIOD == 1.0 && PHASE == 0.0 && (IDEAL || NUMBER != 0))) begin : shared
            assign clk = vco_clk;
        end else begin : divided
            lvdssim_pll_output #(
                .DIVIDE(PERIOD), .PHASE(360.0 * DELAY / PERIOD), .DUTY(HIGH / PERIOD),
                .MIN_MHZ((MMCM ? 4.6875 : 6.25) / CASCADE), .MAX_MHZ(IDEAL ? 1066.0 : 800.0)
            ) core (.vco(vco), .locked(locked), .clk(clk));
        end
    endgenerate
endmodule

`default_nettype wire
