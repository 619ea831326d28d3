// Xilinx Spartan-6 frequency synthesizer. Spread spectrum, programming and running with no input
// are not modeled.

`timescale 1ps / 1ps
`default_nettype none

module DCM_CLKGEN #(
    /* verilator lint_off UNUSEDPARAM */
    parameter         SPREAD_SPECTRUM = "NONE",
    parameter         STARTUP_WAIT    = "FALSE",
    parameter integer CLKFXDV_DIVIDE  = 2,
    parameter integer CLKFX_DIVIDE    = 1,
    parameter integer CLKFX_MULTIPLY  = 4,
    parameter real    CLKFX_MD_MAX    = 0.0,
    /* verilator lint_on UNUSEDPARAM */
    parameter real    CLKIN_PERIOD    = 0.0  // in ns
) (
    output wire       CLKFX, CLKFX180,    // CLKIN times CLKFX_MULTIPLY / CLKFX_DIVIDE, and its inverse
    output wire       CLKFXDV,            // CLKFX divided by CLKFXDV_DIVIDE
    output reg        LOCKED = 1'b0,      // active high
    output wire       PROGDONE,           // always high
    output wire [2:1] STATUS,             // always 0
    input  wire       CLKIN,              // the reference
    input  wire       FREEZEDCM,          // must be low
    /* verilator lint_off UNUSEDSIGNAL */
    input  wire       PROGCLK, PROGDATA,  // unused
    /* verilator lint_on UNUSEDSIGNAL */
    input  wire       PROGEN,             // must be low
    input  wire       RST                 // active high
);
    /* verilator lint_off WIDTH */
    localparam [0:0] SPREADS = SPREAD_SPECTRUM != "NONE";
    /* verilator lint_on WIDTH */

    // Xilinx's tools also accept a period in quotes. It arrives here as a very large number.
    localparam real STATED_MHZ = CLKIN_PERIOD > 0.0 && CLKIN_PERIOD < 1.0e4 ? 1000.0 / CLKIN_PERIOD : 0.0;

    lvdssim_unmodeled #("SPREAD_SPECTRUM") model_spread (SPREADS);
    lvdssim_unmodeled #("programming (PROGEN)") model_program (PROGEN);
    lvdssim_unmodeled #("FREEZEDCM") model_freeze (FREEZEDCM);
    lvdssim_rule #("CLKFX_MULTIPLY must be 2 to 256, and CLKFX_DIVIDE 1 to 256")
        model_ratio (CLKFX_MULTIPLY < 2 || CLKFX_MULTIPLY > 256 || CLKFX_DIVIDE < 1 || CLKFX_DIVIDE > 256);
    lvdssim_rule #("CLKFXDV_DIVIDE must be 2, 4, 8, 16 or 32")
        model_divide (CLKFXDV_DIVIDE < 2 || 32 % CLKFXDV_DIVIDE != 0);

    wire [159:0] vco;
    wire         is_locked;

    lvdssim_pll #(
        .MULTIPLY(1.0 * CLKFX_MULTIPLY / CLKFX_DIVIDE), .STATED_MHZ(STATED_MHZ), .IN_MIN_MHZ(0.5), .IN_MAX_MHZ(375.0)
    ) model_core (.clk_in(CLKIN), .feedback(CLKIN), .rst(RST), .vco(vco), .locked(is_locked));

    // The delay keeps LOCKED away from the clock edges that sample it.
    always @(is_locked) LOCKED <= #1 is_locked;

    lvdssim_pll_output model_fx (vco, is_locked, CLKFX);
    lvdssim_pll_output #(.DIVIDE(CLKFXDV_DIVIDE)) model_divided (vco, is_locked, CLKFXDV);

    assign CLKFX180 = vco[63:0] != 64'd0 && !CLKFX;
    assign PROGDONE = 1'b1, STATUS = 2'd0;
endmodule

`default_nettype wire
