// Gowin PLL with a voltage regulator.

`timescale 1ps / 1ps
`default_nettype none

module PLLVR (
    CLKOUT, CLKOUTP, CLKOUTD, CLKOUTD3, LOCK, CLKIN, CLKFB, FBDSEL, IDSEL, ODSEL, DUTYDA, PSDA, FDLY,
    RESET, RESET_P, VREN
);
    localparam [127:0] DEFAULT_DEVICE = "GW1NS-4";

    input wire RESET_P;
    tri0       resets = RESET_P;
    input wire VREN;  // high turns the regulator on; an open input is high
`ifdef VERILATOR  // there, an open input is 0 and not z
    pullup (VREN);
`endif

    lvdssim_rule #("VREN is low, so the PLL's regulator is off") model_regulator (VREN === 1'b0);

    `include "lvdssim_gowin_pll.vh"
endmodule

`default_nettype wire
