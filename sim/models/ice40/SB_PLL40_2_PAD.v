// Lattice iCE40 PLL that also passes its pad's clock to port A. See lvdssim_ice40_pll.

`timescale 1ps / 1ps
`default_nettype none

module SB_PLL40_2_PAD #(
    parameter [127:0] FEEDBACK_PATH                  = "SIMPLE",
    parameter [127:0] DELAY_ADJUSTMENT_MODE_FEEDBACK = "FIXED",
    parameter [127:0] DELAY_ADJUSTMENT_MODE_RELATIVE = "FIXED",
    parameter         SHIFTREG_DIV_MODE              = 2'b00,
    parameter [3:0]   FDA_FEEDBACK                   = 4'd0,
    parameter [3:0]   FDA_RELATIVE                   = 4'd0,
    parameter [127:0] PLLOUT_SELECT_PORTB            = "GENCLK",
    parameter [3:0]   DIVR                           = 4'd0,
    parameter [6:0]   DIVF                           = 7'd0,
    parameter [2:0]   DIVQ                           = 3'd0,
    parameter [2:0]   FILTER_RANGE                   = 3'd0,
    parameter [0:0]   ENABLE_ICEGATE_PORTA           = 1'b0,
    parameter [0:0]   ENABLE_ICEGATE_PORTB           = 1'b0,
    parameter [0:0]   TEST_MODE                      = 1'b0,
    parameter integer EXTERNAL_DIVIDE_FACTOR         = 1
) (
    input  wire       PACKAGEPIN,                   // the reference
    output wire       PLLOUTCOREA, PLLOUTGLOBALA,   // the reference
    output wire       PLLOUTCOREB, PLLOUTGLOBALB,   // port B
    input  wire       EXTFEEDBACK,                  // for the EXTERNAL path
    input  wire [7:0] DYNAMICDELAY,                 // not modeled
    output wire       LOCK,                         // active high
    input  wire       BYPASS,                       // high sends the reference to the outputs
    input  wire       RESETB,                       // active low; an open input is low
    /* verilator lint_off UNUSEDSIGNAL */
    input  wire       SDI,                          // for TEST_MODE
    output wire       SDO,                          // for TEST_MODE
    input  wire       SCLK,                         // for TEST_MODE
    /* verilator lint_on UNUSEDSIGNAL */
    input  wire       LATCHINPUTVALUE               // not modeled
);
    wire unused_clk;

    // Designs give SHIFTREG_DIV_MODE one bit, two bits or 32.
    /* verilator lint_off WIDTH */
    localparam [1:0] SHIFT_MODE = SHIFTREG_DIV_MODE;
    /* verilator lint_on WIDTH */

    lvdssim_ice40_pll #(
        .FEEDBACK_PATH(FEEDBACK_PATH), .SHIFT_MODE(SHIFT_MODE), .EXTERNAL_DIVIDE(EXTERNAL_DIVIDE_FACTOR),
        .FEEDBACK_MODE(DELAY_ADJUSTMENT_MODE_FEEDBACK), .FDA_FEEDBACK(FDA_FEEDBACK),
        .RELATIVE_MODE(DELAY_ADJUSTMENT_MODE_RELATIVE), .FDA_RELATIVE(FDA_RELATIVE),
        .SELECT_A("NONE"), .SELECT_B(PLLOUT_SELECT_PORTB),
        .DIVR(DIVR), .DIVF(DIVF), .DIVQ(DIVQ), .FILTER_RANGE(FILTER_RANGE),
        .ICEGATE(ENABLE_ICEGATE_PORTA || ENABLE_ICEGATE_PORTB), .TEST_MODE(TEST_MODE)
    ) model_core (
        .clk_in(PACKAGEPIN), .feedback(EXTFEEDBACK), .delays(DYNAMICDELAY), .bypass(BYPASS), .rst_n(RESETB),
        .latches(LATCHINPUTVALUE), .clk_a(unused_clk), .clk_b(PLLOUTCOREB), .locked(LOCK)
    );

    assign PLLOUTCOREA = PACKAGEPIN;
    assign PLLOUTGLOBALA = PLLOUTCOREA;
    assign PLLOUTGLOBALB = PLLOUTCOREB;
    assign SDO = 1'b0;
endmodule

`default_nettype wire
