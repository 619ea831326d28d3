// Xilinx 7-series clock manager: MMCME2_ADV with one input and no dynamic control.

`timescale 1ps / 1ps
`default_nettype none

module MMCME2_BASE #(
    parameter BANDWIDTH = "OPTIMIZED",
    parameter real CLKFBOUT_MULT_F = 5.0,
    parameter real CLKFBOUT_PHASE = 0.0,
    parameter real CLKIN1_PERIOD = 0.0,
    parameter real CLKOUT0_DIVIDE_F = 1.0,
    parameter real CLKOUT0_DUTY_CYCLE = 0.5, CLKOUT0_PHASE = 0.0,
    parameter integer CLKOUT1_DIVIDE = 1,
    parameter real CLKOUT1_DUTY_CYCLE = 0.5, CLKOUT1_PHASE = 0.0,
    parameter integer CLKOUT2_DIVIDE = 1,
    parameter real CLKOUT2_DUTY_CYCLE = 0.5, CLKOUT2_PHASE = 0.0,
    parameter integer CLKOUT3_DIVIDE = 1,
    parameter real CLKOUT3_DUTY_CYCLE = 0.5, CLKOUT3_PHASE = 0.0,
    parameter [127:0] CLKOUT4_CASCADE = "FALSE",
    parameter integer CLKOUT4_DIVIDE = 1,
    parameter real CLKOUT4_DUTY_CYCLE = 0.5, CLKOUT4_PHASE = 0.0,
    parameter integer CLKOUT5_DIVIDE = 1,
    parameter real CLKOUT5_DUTY_CYCLE = 0.5, CLKOUT5_PHASE = 0.0,
    parameter integer CLKOUT6_DIVIDE = 1,
    parameter real CLKOUT6_DUTY_CYCLE = 0.5, CLKOUT6_PHASE = 0.0,
    parameter integer DIVCLK_DIVIDE = 1,
    parameter real REF_JITTER1 = 0.01,
    parameter STARTUP_WAIT = "FALSE",
    /* verilator lint_off UNUSEDPARAM */
    parameter LOC = "UNPLACED"
    /* verilator lint_on UNUSEDPARAM */
) (
    output wire CLKFBOUT, CLKFBOUTB,        // to CLKFBIN
    output wire CLKOUT0, CLKOUT0B,          // output 0 and its inverse
    output wire CLKOUT1, CLKOUT1B,          // output 1 and its inverse
    output wire CLKOUT2, CLKOUT2B,          // output 2 and its inverse
    output wire CLKOUT3, CLKOUT3B,          // output 3 and its inverse
    output wire CLKOUT4, CLKOUT5, CLKOUT6,  // outputs 4 to 6
    output wire LOCKED,                     // active high
    input  wire CLKFBIN,                    // from CLKFBOUT
    input  wire CLKIN1,                     // the reference
    input  wire PWRDWN, RST                 // active high; both act as a reset
);
    /* verilator lint_off PINMISSING */
    MMCME2_ADV #(
        .BANDWIDTH(BANDWIDTH), .CLKFBOUT_MULT_F(CLKFBOUT_MULT_F), .CLKFBOUT_PHASE(CLKFBOUT_PHASE),
        .CLKIN1_PERIOD(CLKIN1_PERIOD), .CLKOUT0_DIVIDE_F(CLKOUT0_DIVIDE_F),
        .CLKOUT0_DUTY_CYCLE(CLKOUT0_DUTY_CYCLE), .CLKOUT0_PHASE(CLKOUT0_PHASE),
        .CLKOUT1_DIVIDE(CLKOUT1_DIVIDE), .CLKOUT1_DUTY_CYCLE(CLKOUT1_DUTY_CYCLE),
        .CLKOUT1_PHASE(CLKOUT1_PHASE), .CLKOUT2_DIVIDE(CLKOUT2_DIVIDE),
        .CLKOUT2_DUTY_CYCLE(CLKOUT2_DUTY_CYCLE), .CLKOUT2_PHASE(CLKOUT2_PHASE),
        .CLKOUT3_DIVIDE(CLKOUT3_DIVIDE), .CLKOUT3_DUTY_CYCLE(CLKOUT3_DUTY_CYCLE),
        .CLKOUT3_PHASE(CLKOUT3_PHASE), .CLKOUT4_CASCADE(CLKOUT4_CASCADE), .CLKOUT4_DIVIDE(CLKOUT4_DIVIDE),
        .CLKOUT4_DUTY_CYCLE(CLKOUT4_DUTY_CYCLE), .CLKOUT4_PHASE(CLKOUT4_PHASE),
        .CLKOUT5_DIVIDE(CLKOUT5_DIVIDE), .CLKOUT5_DUTY_CYCLE(CLKOUT5_DUTY_CYCLE),
        .CLKOUT5_PHASE(CLKOUT5_PHASE), .CLKOUT6_DIVIDE(CLKOUT6_DIVIDE),
        .CLKOUT6_DUTY_CYCLE(CLKOUT6_DUTY_CYCLE), .CLKOUT6_PHASE(CLKOUT6_PHASE), .DIVCLK_DIVIDE(DIVCLK_DIVIDE),
        .REF_JITTER1(REF_JITTER1), .STARTUP_WAIT(STARTUP_WAIT)
    ) model_core (
        .CLKFBOUT(CLKFBOUT), .CLKFBOUTB(CLKFBOUTB), .CLKOUT0(CLKOUT0), .CLKOUT0B(CLKOUT0B), .CLKOUT1(CLKOUT1),
        .CLKOUT1B(CLKOUT1B), .CLKOUT2(CLKOUT2), .CLKOUT2B(CLKOUT2B), .CLKOUT3(CLKOUT3), .CLKOUT3B(CLKOUT3B),
        .CLKOUT4(CLKOUT4), .CLKOUT5(CLKOUT5), .CLKOUT6(CLKOUT6), .LOCKED(LOCKED), .CLKFBIN(CLKFBIN),
        .CLKIN1(CLKIN1), .PWRDWN(PWRDWN), .RST(RST), .CLKIN2(1'b0), .CLKINSEL(1'b1), .DADDR(7'd0),
        .DCLK(1'b0), .DEN(1'b0), .DI(16'd0), .DWE(1'b0), .PSCLK(1'b0), .PSEN(1'b0), .PSINCDEC(1'b0)
    );
    /* verilator lint_on PINMISSING */
endmodule

`default_nettype wire
