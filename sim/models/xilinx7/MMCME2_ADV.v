// Xilinx 7-series clock manager. The parameters for bandwidth, jitter, compensation and timing
// analysis have no effect.

`timescale 1ps / 1ps
`default_nettype none

module MMCME2_ADV #(
    /* verilator lint_off UNUSEDPARAM */
    parameter BANDWIDTH = "OPTIMIZED",
    parameter real CLKFBOUT_MULT_F = 5.0,
    parameter real CLKFBOUT_PHASE = 0.0,
    parameter CLKFBOUT_USE_FINE_PS = "FALSE",
    parameter real CLKIN1_PERIOD = 0.0, CLKIN2_PERIOD = 0.0,
    parameter real CLKOUT0_DIVIDE_F = 1.0,
    parameter real CLKOUT0_DUTY_CYCLE = 0.5, CLKOUT0_PHASE = 0.0,
    parameter CLKOUT0_USE_FINE_PS = "FALSE",
    parameter integer CLKOUT1_DIVIDE = 1,
    parameter real CLKOUT1_DUTY_CYCLE = 0.5, CLKOUT1_PHASE = 0.0,
    parameter CLKOUT1_USE_FINE_PS = "FALSE",
    parameter integer CLKOUT2_DIVIDE = 1,
    parameter real CLKOUT2_DUTY_CYCLE = 0.5, CLKOUT2_PHASE = 0.0,
    parameter CLKOUT2_USE_FINE_PS = "FALSE",
    parameter integer CLKOUT3_DIVIDE = 1,
    parameter real CLKOUT3_DUTY_CYCLE = 0.5, CLKOUT3_PHASE = 0.0,
    parameter CLKOUT3_USE_FINE_PS = "FALSE",
    parameter [127:0] CLKOUT4_CASCADE = "FALSE",
    parameter integer CLKOUT4_DIVIDE = 1,
    parameter real CLKOUT4_DUTY_CYCLE = 0.5, CLKOUT4_PHASE = 0.0,
    parameter CLKOUT4_USE_FINE_PS = "FALSE",
    parameter integer CLKOUT5_DIVIDE = 1,
    parameter real CLKOUT5_DUTY_CYCLE = 0.5, CLKOUT5_PHASE = 0.0,
    parameter CLKOUT5_USE_FINE_PS = "FALSE",
    parameter integer CLKOUT6_DIVIDE = 1,
    parameter real CLKOUT6_DUTY_CYCLE = 0.5, CLKOUT6_PHASE = 0.0,
    parameter CLKOUT6_USE_FINE_PS = "FALSE",
    parameter COMPENSATION = "ZHOLD",
    parameter integer DIVCLK_DIVIDE = 1,
    parameter [0:0] IS_CLKINSEL_INVERTED = 1'b0,
    parameter [0:0] IS_PSEN_INVERTED = 1'b0, IS_PSINCDEC_INVERTED = 1'b0,
    parameter [0:0] IS_PWRDWN_INVERTED = 1'b0, IS_RST_INVERTED = 1'b0,
    parameter real REF_JITTER1 = 0.01, REF_JITTER2 = 0.01,
    parameter [127:0] SS_EN = "FALSE",
    parameter SS_MODE = "CENTER_HIGH",
    parameter integer SS_MOD_PERIOD = 10000,
    parameter STARTUP_WAIT = "FALSE",
    parameter LOC = "UNPLACED",
    parameter real CLKIN_FREQ_MAX = 1066.0, CLKIN_FREQ_MIN = 10.0,
    parameter real CLKPFD_FREQ_MAX = 550.0, CLKPFD_FREQ_MIN = 10.0,
    parameter real VCOCLK_FREQ_MAX = 1600.0, VCOCLK_FREQ_MIN = 600.0
    /* verilator lint_on UNUSEDPARAM */
) (
    output wire CLKFBOUT, CLKFBOUTB,         // to CLKFBIN
    output wire CLKFBSTOPPED, CLKINSTOPPED,  // always low here
    output wire CLKOUT0, CLKOUT0B,           // output 0 and its inverse
    output wire CLKOUT1, CLKOUT1B,           // output 1 and its inverse
    output wire CLKOUT2, CLKOUT2B,           // output 2 and its inverse
    output wire CLKOUT3, CLKOUT3B,           // output 3 and its inverse
    output wire CLKOUT4, CLKOUT5, CLKOUT6,   // outputs 4 to 6
    output wire [15:0] DO,                   // always 0 here
    output wire DRDY,                        // always low here
    output wire LOCKED,                      // active high
    output wire PSDONE,                      // always low here
    input  wire CLKFBIN,                     // from CLKFBOUT
    input  wire CLKIN1, CLKIN2,              // the references
    input  wire CLKINSEL,                    // high selects CLKIN1
    /* verilator lint_off UNUSEDSIGNAL */
    input  wire [6:0] DADDR,                 // reconfiguration is not modeled
    input  wire DCLK, DEN,                   // DEN must stay low
    input  wire [15:0] DI,                   // ignored
    input  wire DWE,                         // ignored
    input  wire PSCLK, PSEN, PSINCDEC,       // PSEN must stay low
    /* verilator lint_on UNUSEDSIGNAL */
    input  wire PWRDWN, RST                  // active high; both act as a reset
);
`ifdef VERILATOR  // there, an open input is 0 and not z
    pullup (CLKINSEL);
`endif

    lvdssim_unmodeled #("reconfiguration (DEN)") model_reconfiguration (DEN);
    lvdssim_unmodeled #("a dynamic phase shift (PSEN)") model_shift (PSEN ^ IS_PSEN_INVERTED);
    lvdssim_unmodeled #("spread spectrum (SS_EN)") model_spread (SS_EN != "FALSE");
    lvdssim_unmodeled #("CLKOUT4_CASCADE with a phase or a duty cycle on output 4 or 6") model_cascade (
        CLKOUT4_CASCADE != "FALSE" && (CLKOUT4_PHASE != 0.0 || CLKOUT4_DUTY_CYCLE != 0.5 ||
                                       CLKOUT6_PHASE != 0.0 || CLKOUT6_DUTY_CYCLE != 0.5)
    );

    assign {CLKFBSTOPPED, CLKINSTOPPED, DO, DRDY, PSDONE} = 20'd0;
    assign CLKFBOUTB = !CLKFBOUT;
    assign CLKOUT0B  = !CLKOUT0;
    assign CLKOUT1B  = !CLKOUT1;
    assign CLKOUT2B  = !CLKOUT2;
    assign CLKOUT3B  = !CLKOUT3;

    localparam real LEAD = CLKFBOUT_PHASE / 360.0 * CLKFBOUT_MULT_F;  // in periods of the VCO
    localparam integer BEFORE_4 = CLKOUT4_CASCADE == "FALSE" ? 1 : CLKOUT6_DIVIDE;

    wire [159:0] vco;
    wire         vco_clk;

    lvdssim_xilinx7_pll #(
        .MMCM(1'b1), .IN_DIVIDE(DIVCLK_DIVIDE), .MULTIPLY(CLKFBOUT_MULT_F), .LEAD(LEAD),
        .FIRST_NS(CLKIN1_PERIOD), .SECOND_NS(CLKIN2_PERIOD)
    ) model_core (
        .first_clk(CLKIN1), .second_clk(CLKIN2), .use_first((CLKINSEL !== 1'b0) ^ IS_CLKINSEL_INVERTED),
        .rst(RST === !IS_RST_INVERTED || PWRDWN === !IS_PWRDWN_INVERTED),
        .feedback_in(CLKFBIN), .feedback_out(CLKFBOUT), .vco(vco), .vco_clk(vco_clk), .locked(LOCKED)
    );

    lvdssim_xilinx7_clkout #(1'b1, 0, CLKOUT0_DIVIDE_F, CLKOUT0_PHASE, CLKOUT0_DUTY_CYCLE, LEAD)
        model_0 (vco, vco_clk, LOCKED, CLKOUT0);
    lvdssim_xilinx7_clkout #(1'b1, 1, CLKOUT1_DIVIDE, CLKOUT1_PHASE, CLKOUT1_DUTY_CYCLE, LEAD)
        model_1 (vco, vco_clk, LOCKED, CLKOUT1);
    lvdssim_xilinx7_clkout #(1'b1, 2, CLKOUT2_DIVIDE, CLKOUT2_PHASE, CLKOUT2_DUTY_CYCLE, LEAD)
        model_2 (vco, vco_clk, LOCKED, CLKOUT2);
    lvdssim_xilinx7_clkout #(1'b1, 3, CLKOUT3_DIVIDE, CLKOUT3_PHASE, CLKOUT3_DUTY_CYCLE, LEAD)
        model_3 (vco, vco_clk, LOCKED, CLKOUT3);
    lvdssim_xilinx7_clkout #(1'b1, 4, CLKOUT4_DIVIDE, CLKOUT4_PHASE, CLKOUT4_DUTY_CYCLE, LEAD, BEFORE_4)
        model_4 (vco, vco_clk, LOCKED, CLKOUT4);
    lvdssim_xilinx7_clkout #(1'b1, 5, CLKOUT5_DIVIDE, CLKOUT5_PHASE, CLKOUT5_DUTY_CYCLE, LEAD)
        model_5 (vco, vco_clk, LOCKED, CLKOUT5);
    lvdssim_xilinx7_clkout #(1'b1, 6, CLKOUT6_DIVIDE, CLKOUT6_PHASE, CLKOUT6_DUTY_CYCLE, LEAD)
        model_6 (vco, vco_clk, LOCKED, CLKOUT6);
endmodule

`default_nettype wire
