// Xilinx Spartan-6 PLL, with the limits of the fastest speed grade. The second input, the
// reconfiguration port and the PMCD mode are not modeled.
//
// A phase is rounded down to eighths of the VCO's period, and a high time to halves of that period.
// The outputs with a divider of 1 and no phase share one generator. Without LVDSSIM_IDEAL, only the
// first of them runs, and the others are unknown.

`timescale 1ps / 1ps
`default_nettype none

module PLL_ADV #(
    /* verilator lint_off UNUSEDPARAM */
    parameter         BANDWIDTH              = "OPTIMIZED",
    parameter         CLK_FEEDBACK           = "CLKFBOUT",
    parameter         CLKFBOUT_DESKEW_ADJUST = "NONE",
    parameter         CLKOUT0_DESKEW_ADJUST  = "NONE",
    parameter         CLKOUT1_DESKEW_ADJUST  = "NONE",
    parameter         CLKOUT2_DESKEW_ADJUST  = "NONE",
    parameter         CLKOUT3_DESKEW_ADJUST  = "NONE",
    parameter         CLKOUT4_DESKEW_ADJUST  = "NONE",
    parameter         CLKOUT5_DESKEW_ADJUST  = "NONE",
    /* verilator lint_on UNUSEDPARAM */
    parameter integer CLKFBOUT_MULT          = 1,
    parameter real    CLKFBOUT_PHASE         = 0.0,
    parameter real    CLKIN1_PERIOD          = 0.0,  // in ns
    /* verilator lint_off UNUSEDPARAM */
    parameter real    CLKIN2_PERIOD          = 0.0,
    /* verilator lint_on UNUSEDPARAM */
    parameter integer CLKOUT0_DIVIDE         = 1,
    parameter real    CLKOUT0_DUTY_CYCLE     = 0.5,
    parameter real    CLKOUT0_PHASE          = 0.0,
    parameter integer CLKOUT1_DIVIDE         = 1,
    parameter real    CLKOUT1_DUTY_CYCLE     = 0.5,
    parameter real    CLKOUT1_PHASE          = 0.0,
    parameter integer CLKOUT2_DIVIDE         = 1,
    parameter real    CLKOUT2_DUTY_CYCLE     = 0.5,
    parameter real    CLKOUT2_PHASE          = 0.0,
    parameter integer CLKOUT3_DIVIDE         = 1,
    parameter real    CLKOUT3_DUTY_CYCLE     = 0.5,
    parameter real    CLKOUT3_PHASE          = 0.0,
    parameter integer CLKOUT4_DIVIDE         = 1,
    parameter real    CLKOUT4_DUTY_CYCLE     = 0.5,
    parameter real    CLKOUT4_PHASE          = 0.0,
    parameter integer CLKOUT5_DIVIDE         = 1,
    parameter real    CLKOUT5_DUTY_CYCLE     = 0.5,
    parameter real    CLKOUT5_PHASE          = 0.0,
    /* verilator lint_off UNUSEDPARAM */
    parameter         COMPENSATION           = "SYSTEM_SYNCHRONOUS",
    parameter integer DIVCLK_DIVIDE          = 1,
    parameter         EN_REL                 = "FALSE",
    parameter         PLL_PMCD_MODE          = "FALSE",
    parameter real    REF_JITTER             = 0.1,
    parameter         RESET_ON_LOSS_OF_LOCK  = "FALSE",
    parameter         RST_DEASSERT_CLK       = "CLKIN1",
    parameter         SIM_DEVICE             = "VIRTEX5",
    parameter real    VCOCLK_FREQ_MAX        = 1440.0,
    parameter real    VCOCLK_FREQ_MIN        = 400.0,
    parameter real    CLKIN_FREQ_MAX         = 710.0,
    parameter real    CLKIN_FREQ_MIN         = 19.0,
    parameter real    CLKPFD_FREQ_MAX        = 550.0,
    parameter real    CLKPFD_FREQ_MIN        = 19.0
    /* verilator lint_on UNUSEDPARAM */
) (
    output wire        CLKFBDCM,                            // the same as CLKFBOUT
    output wire        CLKFBOUT,                            // to CLKFBIN
    output wire        CLKOUT0, CLKOUT1, CLKOUT2,           // the outputs
    output wire        CLKOUT3, CLKOUT4, CLKOUT5,
    output wire        CLKOUTDCM0, CLKOUTDCM1, CLKOUTDCM2,  // the same as CLKOUT0 to CLKOUT5
    output wire        CLKOUTDCM3, CLKOUTDCM4, CLKOUTDCM5,
    output wire [15:0] DO,                                  // always 0
    output wire        DRDY,                                // always low
    output reg         LOCKED = 1'b0,                       // active high
    input  wire        CLKFBIN,                             // from the output that CLK_FEEDBACK names
    input  wire        CLKIN1,                              // the reference
    /* verilator lint_off UNUSEDSIGNAL */
    input  wire        CLKIN2,                              // unused
    input  wire        CLKINSEL,                            // must be high
    input  wire [4:0]  DADDR,                               // unused
    input  wire        DCLK,                                // unused
    input  wire        DEN,                                 // must be low
    input  wire [15:0] DI,                                  // unused
    input  wire        DWE, REL,                            // unused
    /* verilator lint_on UNUSEDSIGNAL */
    input  wire        RST                                  // active high
);
`ifdef VERILATOR  // there, an open input is 0 and not z
    pullup (CLKINSEL);
`endif

    /* verilator lint_off WIDTH */
    localparam [0:0] FROM_CLKOUT0 = CLK_FEEDBACK == "CLKOUT0";
    localparam [0:0] KNOWN        = FROM_CLKOUT0 || CLK_FEEDBACK == "CLKFBOUT";
    localparam [0:0] PMCD         = PLL_PMCD_MODE != "FALSE" || EN_REL != "FALSE";
    /* verilator lint_on WIDTH */

    function integer divide(input integer n);
        divide = n == 0 ? CLKOUT0_DIVIDE : n == 1 ? CLKOUT1_DIVIDE : n == 2 ? CLKOUT2_DIVIDE :
                 n == 3 ? CLKOUT3_DIVIDE : n == 4 ? CLKOUT4_DIVIDE : CLKOUT5_DIVIDE;
    endfunction

    function real phase(input integer n);
        phase = n == 0 ? CLKOUT0_PHASE : n == 1 ? CLKOUT1_PHASE : n == 2 ? CLKOUT2_PHASE :
                n == 3 ? CLKOUT3_PHASE : n == 4 ? CLKOUT4_PHASE : CLKOUT5_PHASE;
    endfunction

    function real duty(input integer n);
        duty = n == 0 ? CLKOUT0_DUTY_CYCLE : n == 1 ? CLKOUT1_DUTY_CYCLE : n == 2 ? CLKOUT2_DUTY_CYCLE :
               n == 3 ? CLKOUT3_DUTY_CYCLE : n == 4 ? CLKOUT4_DUTY_CYCLE : CLKOUT5_DUTY_CYCLE;
    endfunction

    // A value that is up to this fraction of a step too small counts as that step, as 0.571 does for 4/7.
    localparam real SLACK = 0.1;

    // A phase in degrees of a divider's output, as a delay in periods of the VCO.
    function real delay(input real degrees, input integer divider);
        delay = $floor(degrees / 45.0 * divider + SLACK) / 8.0;
    endfunction

    // The lowest output that is the same clock as output n because both are at their defaults.
    function integer source(input integer n);
        integer other;
        begin
            source = n;
            for (other = 5; other >= 0; other = other - 1)
                if (divide(n) == 1 && phase(n) == 0.0 && divide(other) == 1 && phase(other) == 0.0) source = other;
        end
    endfunction

    localparam integer MULTIPLY = FROM_CLKOUT0 ? CLKFBOUT_MULT * CLKOUT0_DIVIDE : CLKFBOUT_MULT;

    // The loop aligns the feedback with the input, so a delay in the feedback advances all outputs.
    localparam real ADVANCE = FROM_CLKOUT0 ? delay(CLKOUT0_PHASE, CLKOUT0_DIVIDE)
                                           : delay(CLKFBOUT_PHASE, CLKFBOUT_MULT);

    // Xilinx's tools also accept a period in quotes. It arrives here as a very large number.
    localparam real STATED_MHZ = CLKIN1_PERIOD > 0.0 && CLKIN1_PERIOD < 1.0e4 ? 1000.0 / CLKIN1_PERIOD : 0.0;

    lvdssim_unmodeled #("this value of CLK_FEEDBACK") model_values (!KNOWN);
    lvdssim_unmodeled #("PLL_PMCD_MODE or EN_REL") model_pmcd (PMCD);
    lvdssim_unmodeled #("the second input (CLKINSEL low)") model_select (!CLKINSEL);
    lvdssim_unmodeled #("reconfiguration (DEN)") model_reconfigure (DEN);
    lvdssim_rule #("DIVCLK_DIVIDE must be 1 to 52, and the feedback must divide by 1 to 64")
        model_dividers (DIVCLK_DIVIDE < 1 || DIVCLK_DIVIDE > 52 || MULTIPLY < 1 || MULTIPLY > 64);

    wire [159:0] vco;
    wire         is_locked;

    lvdssim_pll #(
        .IN_DIVIDE(DIVCLK_DIVIDE), .MULTIPLY(MULTIPLY), .STATED_MHZ(STATED_MHZ),
        .IN_MIN_MHZ(19.0), .IN_MAX_MHZ(540.0), .PFD_MIN_MHZ(19.0), .VCO_MIN_MHZ(400.0), .VCO_MAX_MHZ(1080.0)
    ) model_core (.clk_in(CLKIN1), .feedback(CLKFBIN), .rst(RST), .vco(vco), .locked(is_locked));

    // The delay keeps LOCKED away from the clock edges that sample it.
    always @(is_locked) LOCKED <= #1 is_locked;

    lvdssim_pll_output #(.DIVIDE(MULTIPLY)) model_feedback (.vco(vco), .locked(is_locked), .clk(CLKFBOUT));

    genvar n;
    generate
        for (n = 0; n < 6; n = n + 1) begin : model_output
            localparam integer DIVIDE = divide(n), SOURCE = source(n);

            wire clk;

            if (SOURCE == n) begin : generated
                localparam real HALVES = $floor(2.0 * DIVIDE * duty(n) + SLACK);
                localparam real HIGH   = HALVES < 1.0 ? 0.5 : HALVES < 2.0 * DIVIDE ? HALVES / 2.0 : DIVIDE - 0.5;

                lvdssim_rule #("an output's divider must be 1 to 128") divider (DIVIDE < 1 || DIVIDE > 128);
                lvdssim_pll_output #(
                    .DIVIDE(DIVIDE), .PHASE(360.0 * (delay(phase(n), DIVIDE) - ADVANCE) / DIVIDE), .DUTY(HIGH / DIVIDE)
                ) core (.vco(vco), .locked(is_locked), .clk(clk));
            end else begin : shared
`ifdef LVDSSIM_IDEAL
                assign clk = model_output[SOURCE].clk;
`else
                lvdssim_unknown model_unknown_CLKOUTn (clk);
`endif
            end
        end
    endgenerate

    assign CLKOUT0 = model_output[0].clk, CLKOUTDCM0 = CLKOUT0;
    assign CLKOUT1 = model_output[1].clk, CLKOUTDCM1 = CLKOUT1;
    assign CLKOUT2 = model_output[2].clk, CLKOUTDCM2 = CLKOUT2;
    assign CLKOUT3 = model_output[3].clk, CLKOUTDCM3 = CLKOUT3;
    assign CLKOUT4 = model_output[4].clk, CLKOUTDCM4 = CLKOUT4;
    assign CLKOUT5 = model_output[5].clk, CLKOUTDCM5 = CLKOUT5;
    assign CLKFBDCM = CLKFBOUT, DO = 16'd0, DRDY = 1'b0;
endmodule

`default_nettype wire
