// Xilinx 7-series PLL. The parameters for bandwidth, jitter, compensation and timing analysis have no
// effect.

`timescale 1ps / 1ps
`default_nettype none

module PLLE2_ADV #(
    /* verilator lint_off UNUSEDPARAM */
    parameter BANDWIDTH = "OPTIMIZED",
    parameter integer CLKFBOUT_MULT = 5,
    parameter real CLKFBOUT_PHASE = 0.0,
    parameter real CLKIN1_PERIOD = 0.0, CLKIN2_PERIOD = 0.0,
    parameter integer CLKOUT0_DIVIDE = 1,
    parameter real CLKOUT0_DUTY_CYCLE = 0.5, CLKOUT0_PHASE = 0.0,
    parameter integer CLKOUT1_DIVIDE = 1,
    parameter real CLKOUT1_DUTY_CYCLE = 0.5, CLKOUT1_PHASE = 0.0,
    parameter integer CLKOUT2_DIVIDE = 1,
    parameter real CLKOUT2_DUTY_CYCLE = 0.5, CLKOUT2_PHASE = 0.0,
    parameter integer CLKOUT3_DIVIDE = 1,
    parameter real CLKOUT3_DUTY_CYCLE = 0.5, CLKOUT3_PHASE = 0.0,
    parameter integer CLKOUT4_DIVIDE = 1,
    parameter real CLKOUT4_DUTY_CYCLE = 0.5, CLKOUT4_PHASE = 0.0,
    parameter integer CLKOUT5_DIVIDE = 1,
    parameter real CLKOUT5_DUTY_CYCLE = 0.5, CLKOUT5_PHASE = 0.0,
    parameter COMPENSATION = "ZHOLD",
    parameter integer DIVCLK_DIVIDE = 1,
    parameter [0:0] IS_CLKINSEL_INVERTED = 1'b0,
    parameter [0:0] IS_PWRDWN_INVERTED = 1'b0, IS_RST_INVERTED = 1'b0,
    parameter real REF_JITTER1 = 0.01, REF_JITTER2 = 0.01,
    parameter STARTUP_WAIT = "FALSE",
    parameter LOC = "UNPLACED",
    parameter real CLKIN_FREQ_MAX = 1066.0, CLKIN_FREQ_MIN = 19.0,
    parameter real CLKPFD_FREQ_MAX = 550.0, CLKPFD_FREQ_MIN = 19.0,
    parameter real VCOCLK_FREQ_MAX = 2133.0, VCOCLK_FREQ_MIN = 800.0
    /* verilator lint_on UNUSEDPARAM */
) (
    output wire CLKFBOUT,                   // to CLKFBIN
    output wire CLKOUT0, CLKOUT1, CLKOUT2,  // outputs 0 to 2
    output wire CLKOUT3, CLKOUT4, CLKOUT5,  // outputs 3 to 5
    output wire [15:0] DO,                  // always 0 here
    output wire DRDY,                       // always low here
    output wire LOCKED,                     // active high
    input  wire CLKFBIN,                    // from CLKFBOUT
    input  wire CLKIN1, CLKIN2,             // the references
    input  wire CLKINSEL,                   // high selects CLKIN1
    /* verilator lint_off UNUSEDSIGNAL */
    input  wire [6:0] DADDR,                // reconfiguration is not modeled
    input  wire DCLK, DEN,                  // DEN must stay low
    input  wire [15:0] DI,                  // ignored
    input  wire DWE,                        // ignored
    /* verilator lint_on UNUSEDSIGNAL */
    input  wire PWRDWN, RST                 // active high; both act as a reset
);
`ifdef VERILATOR  // there, an open input is 0 and not z
    pullup (CLKINSEL);
`endif

    lvdssim_unmodeled #("reconfiguration (DEN)") model_reconfiguration (DEN);

    assign {DO, DRDY} = 17'd0;

    localparam real LEAD = CLKFBOUT_PHASE / 360.0 * CLKFBOUT_MULT;  // in periods of the VCO

    wire [159:0] vco;
    wire         vco_clk;

    lvdssim_xilinx7_pll #(
        .MMCM(1'b0), .IN_DIVIDE(DIVCLK_DIVIDE), .MULTIPLY(CLKFBOUT_MULT), .LEAD(LEAD),
        .FIRST_NS(CLKIN1_PERIOD), .SECOND_NS(CLKIN2_PERIOD)
    ) model_core (
        .first_clk(CLKIN1), .second_clk(CLKIN2), .use_first((CLKINSEL !== 1'b0) ^ IS_CLKINSEL_INVERTED),
        .rst(RST === !IS_RST_INVERTED || PWRDWN === !IS_PWRDWN_INVERTED),
        .feedback_in(CLKFBIN), .feedback_out(CLKFBOUT), .vco(vco), .vco_clk(vco_clk), .locked(LOCKED)
    );

    lvdssim_xilinx7_clkout #(1'b0, 0, CLKOUT0_DIVIDE, CLKOUT0_PHASE, CLKOUT0_DUTY_CYCLE, LEAD)
        model_0 (vco, vco_clk, LOCKED, CLKOUT0);
    lvdssim_xilinx7_clkout #(1'b0, 1, CLKOUT1_DIVIDE, CLKOUT1_PHASE, CLKOUT1_DUTY_CYCLE, LEAD)
        model_1 (vco, vco_clk, LOCKED, CLKOUT1);
    lvdssim_xilinx7_clkout #(1'b0, 2, CLKOUT2_DIVIDE, CLKOUT2_PHASE, CLKOUT2_DUTY_CYCLE, LEAD)
        model_2 (vco, vco_clk, LOCKED, CLKOUT2);
    lvdssim_xilinx7_clkout #(1'b0, 3, CLKOUT3_DIVIDE, CLKOUT3_PHASE, CLKOUT3_DUTY_CYCLE, LEAD)
        model_3 (vco, vco_clk, LOCKED, CLKOUT3);
    lvdssim_xilinx7_clkout #(1'b0, 4, CLKOUT4_DIVIDE, CLKOUT4_PHASE, CLKOUT4_DUTY_CYCLE, LEAD)
        model_4 (vco, vco_clk, LOCKED, CLKOUT4);
    lvdssim_xilinx7_clkout #(1'b0, 5, CLKOUT5_DIVIDE, CLKOUT5_PHASE, CLKOUT5_DUTY_CYCLE, LEAD)
        model_5 (vco, vco_clk, LOCKED, CLKOUT5);
endmodule

`default_nettype wire
