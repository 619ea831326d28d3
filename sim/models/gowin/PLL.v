// Gowin PLL with separate resets for its dividers. As in Gowin's model, each reset stops the PLL.

`timescale 1ps / 1ps
`default_nettype none

module PLL (
    CLKOUT, CLKOUTP, CLKOUTD, CLKOUTD3, LOCK, CLKIN, CLKFB, FBDSEL, IDSEL, ODSEL, DUTYDA, PSDA, FDLY,
    RESET, RESET_P, RESET_I, RESET_S
);
    localparam [127:0] DEFAULT_DEVICE = "GW1N-4";

    input wire RESET_P, RESET_I, RESET_S;
    tri0 [2:0] resets = {RESET_P, RESET_I, RESET_S};

    `include "lvdssim_gowin_pll.vh"
endmodule

`default_nettype wire
