// Lattice iCE40 PLL whose reference comes from a pad.

`timescale 1ps / 1ps
`default_nettype none

module SB_PLL40_PAD (
    PACKAGEPIN, PLLOUTCORE, PLLOUTGLOBAL,
    EXTFEEDBACK, DYNAMICDELAY, LOCK, BYPASS, RESETB, SDI, SDO, SCLK, LATCHINPUTVALUE
);
    parameter [127:0] PLLOUT_SELECT  = "GENCLK";
    parameter [0:0]   ENABLE_ICEGATE = 1'b0;

    localparam [127:0] SELECT_A = PLLOUT_SELECT, SELECT_B = "NONE";
    localparam [0:0]   ICEGATE  = ENABLE_ICEGATE;

    input  wire PACKAGEPIN;
    output wire PLLOUTCORE, PLLOUTGLOBAL;

    wire clk_a, clk_b;
    wire clk_in = PACKAGEPIN, unused = clk_b;
    assign PLLOUTCORE = clk_a, PLLOUTGLOBAL = clk_a;

    `include "lvdssim_ice40_pll.vh"
endmodule

`default_nettype wire
