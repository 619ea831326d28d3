// Xilinx Spartan-6 PLL: a PLL_ADV with fewer ports.

`timescale 1ps / 1ps
`default_nettype none

module PLL_BASE #(
    parameter         BANDWIDTH             = "OPTIMIZED",
    parameter integer CLKFBOUT_MULT         = 1,
    parameter real    CLKFBOUT_PHASE        = 0.0,
    parameter real    CLKIN_PERIOD          = 0.0,  // in ns
    parameter integer CLKOUT0_DIVIDE        = 1,
    parameter real    CLKOUT0_DUTY_CYCLE    = 0.5,
    parameter real    CLKOUT0_PHASE         = 0.0,
    parameter integer CLKOUT1_DIVIDE        = 1,
    parameter real    CLKOUT1_DUTY_CYCLE    = 0.5,
    parameter real    CLKOUT1_PHASE         = 0.0,
    parameter integer CLKOUT2_DIVIDE        = 1,
    parameter real    CLKOUT2_DUTY_CYCLE    = 0.5,
    parameter real    CLKOUT2_PHASE         = 0.0,
    parameter integer CLKOUT3_DIVIDE        = 1,
    parameter real    CLKOUT3_DUTY_CYCLE    = 0.5,
    parameter real    CLKOUT3_PHASE         = 0.0,
    parameter integer CLKOUT4_DIVIDE        = 1,
    parameter real    CLKOUT4_DUTY_CYCLE    = 0.5,
    parameter real    CLKOUT4_PHASE         = 0.0,
    parameter integer CLKOUT5_DIVIDE        = 1,
    parameter real    CLKOUT5_DUTY_CYCLE    = 0.5,
    parameter real    CLKOUT5_PHASE         = 0.0,
    parameter         CLK_FEEDBACK          = "CLKFBOUT",
    parameter         COMPENSATION          = "SYSTEM_SYNCHRONOUS",
    parameter integer DIVCLK_DIVIDE         = 1,
    parameter real    REF_JITTER            = 0.1,
    parameter         RESET_ON_LOSS_OF_LOCK = "FALSE"
) (
    output wire CLKFBOUT,                   // to CLKFBIN
    output wire CLKOUT0, CLKOUT1, CLKOUT2,  // the outputs
    output wire CLKOUT3, CLKOUT4, CLKOUT5,
    output wire LOCKED,                     // active high
    input  wire CLKFBIN,                    // from the output that CLK_FEEDBACK names
    input  wire CLKIN,                      // the reference
    input  wire RST                         // active high
);
    /* verilator lint_off PINMISSING */
    PLL_ADV #(
        .CLKIN1_PERIOD(CLKIN_PERIOD), .BANDWIDTH(BANDWIDTH), .CLKFBOUT_MULT(CLKFBOUT_MULT),
        .CLKFBOUT_PHASE(CLKFBOUT_PHASE), .CLKOUT0_DIVIDE(CLKOUT0_DIVIDE), .CLKOUT0_DUTY_CYCLE(CLKOUT0_DUTY_CYCLE),
        .CLKOUT0_PHASE(CLKOUT0_PHASE), .CLKOUT1_DIVIDE(CLKOUT1_DIVIDE), .CLKOUT1_DUTY_CYCLE(CLKOUT1_DUTY_CYCLE),
        .CLKOUT1_PHASE(CLKOUT1_PHASE), .CLKOUT2_DIVIDE(CLKOUT2_DIVIDE), .CLKOUT2_DUTY_CYCLE(CLKOUT2_DUTY_CYCLE),
        .CLKOUT2_PHASE(CLKOUT2_PHASE), .CLKOUT3_DIVIDE(CLKOUT3_DIVIDE), .CLKOUT3_DUTY_CYCLE(CLKOUT3_DUTY_CYCLE),
        .CLKOUT3_PHASE(CLKOUT3_PHASE), .CLKOUT4_DIVIDE(CLKOUT4_DIVIDE), .CLKOUT4_DUTY_CYCLE(CLKOUT4_DUTY_CYCLE),
        .CLKOUT4_PHASE(CLKOUT4_PHASE), .CLKOUT5_DIVIDE(CLKOUT5_DIVIDE), .CLKOUT5_DUTY_CYCLE(CLKOUT5_DUTY_CYCLE),
        .CLKOUT5_PHASE(CLKOUT5_PHASE), .CLK_FEEDBACK(CLK_FEEDBACK), .COMPENSATION(COMPENSATION),
        .DIVCLK_DIVIDE(DIVCLK_DIVIDE), .REF_JITTER(REF_JITTER), .RESET_ON_LOSS_OF_LOCK(RESET_ON_LOSS_OF_LOCK)
    ) model_pll (
        .CLKFBOUT(CLKFBOUT), .CLKOUT0(CLKOUT0), .CLKOUT1(CLKOUT1), .CLKOUT2(CLKOUT2), .CLKOUT3(CLKOUT3),
        .CLKOUT4(CLKOUT4), .CLKOUT5(CLKOUT5), .LOCKED(LOCKED), .CLKFBIN(CLKFBIN), .RST(RST), .CLKIN1(CLKIN),
        .CLKIN2(1'b0), .CLKINSEL(1'b1), .DADDR(5'd0), .DCLK(1'b0), .DEN(1'b0), .DI(16'd0), .DWE(1'b0), .REL(1'b0)
    );
    /* verilator lint_on PINMISSING */
endmodule

`default_nettype wire
