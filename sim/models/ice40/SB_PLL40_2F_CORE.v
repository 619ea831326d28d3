// Lattice iCE40 PLL with two outputs, whose reference comes from logic.

`timescale 1ps / 1ps
`default_nettype none

module SB_PLL40_2F_CORE (
    REFERENCECLK, PLLOUTCOREA, PLLOUTGLOBALA, PLLOUTCOREB, PLLOUTGLOBALB,
    EXTFEEDBACK, DYNAMICDELAY, LOCK, BYPASS, RESETB, SDI, SDO, SCLK, LATCHINPUTVALUE
);
    parameter [127:0] PLLOUT_SELECT_PORTA = "GENCLK", PLLOUT_SELECT_PORTB = "GENCLK";
    parameter [0:0]   ENABLE_ICEGATE_PORTA = 1'b0, ENABLE_ICEGATE_PORTB = 1'b0;

    localparam [127:0] SELECT_A = PLLOUT_SELECT_PORTA, SELECT_B = PLLOUT_SELECT_PORTB;
    localparam [0:0]   ICEGATE  = ENABLE_ICEGATE_PORTA || ENABLE_ICEGATE_PORTB;

    input  wire REFERENCECLK;
    output wire PLLOUTCOREA, PLLOUTGLOBALA, PLLOUTCOREB, PLLOUTGLOBALB;

    wire clk_a, clk_b;
    wire clk_in = REFERENCECLK;
    assign PLLOUTCOREA = clk_a, PLLOUTGLOBALA = clk_a;
    assign PLLOUTCOREB = clk_b, PLLOUTGLOBALB = clk_b;

    `include "lvdssim_ice40_pll.vh"
endmodule

`default_nettype wire
