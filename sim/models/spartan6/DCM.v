// Xilinx's older digital clock manager. On a Spartan-6 it becomes a DCM_SP.

`timescale 1ps / 1ps
`default_nettype none

module DCM #(
    parameter real    CLKDV_DIVIDE          = 2.0,
    parameter integer CLKFX_DIVIDE          = 1,
    parameter integer CLKFX_MULTIPLY        = 4,
    parameter         CLKIN_DIVIDE_BY_2     = "FALSE",
    parameter real    CLKIN_PERIOD          = 10.0,  // in ns
    parameter         CLKOUT_PHASE_SHIFT    = "NONE",
    parameter         CLK_FEEDBACK          = "1X",
    parameter         DESKEW_ADJUST         = "SYSTEM_SYNCHRONOUS",
    parameter         DFS_FREQUENCY_MODE    = "LOW",
    parameter         DLL_FREQUENCY_MODE    = "LOW",
    parameter         DSS_MODE              = "NONE",
    parameter         DUTY_CYCLE_CORRECTION = "TRUE",
    parameter         FACTORY_JF            = 16'hc080,
    parameter integer PHASE_SHIFT           = 0,  // in 256ths of the period of CLK0
    /* verilator lint_off UNUSEDPARAM */
    parameter         SIM_MODE              = "SAFE",
    /* verilator lint_on UNUSEDPARAM */
    parameter         STARTUP_WAIT          = "FALSE"
) (
    output wire       CLK0, CLK180, CLK270,  // the reference at these phases
    output wire       CLK2X, CLK2X180,       // twice the reference, and its inverse
    output wire       CLK90,                 // the reference, a quarter of a cycle later
    output wire       CLKDV,                 // the reference divided by CLKDV_DIVIDE
    output wire       CLKFX, CLKFX180,       // the reference times CLKFX_MULTIPLY / CLKFX_DIVIDE
    output wire       LOCKED,                // active high
    output wire       PSDONE,                // always low
    output wire [7:0] STATUS,                // always 0
    input  wire       CLKFB,                 // from CLK0 or CLK2X
    input  wire       CLKIN,                 // the reference, or twice it with CLKIN_DIVIDE_BY_2
    input  wire       DSSEN, PSCLK,          // unused
    input  wire       PSEN,                  // must be low if the phase is variable
    input  wire       PSINCDEC,              // unused
    input  wire       RST                    // active high
);
    DCM_SP #(
        .CLKDV_DIVIDE(CLKDV_DIVIDE), .CLKFX_DIVIDE(CLKFX_DIVIDE), .CLKFX_MULTIPLY(CLKFX_MULTIPLY),
        .CLKIN_DIVIDE_BY_2(CLKIN_DIVIDE_BY_2), .CLKIN_PERIOD(CLKIN_PERIOD), .CLKOUT_PHASE_SHIFT(CLKOUT_PHASE_SHIFT),
        .CLK_FEEDBACK(CLK_FEEDBACK), .DESKEW_ADJUST(DESKEW_ADJUST), .DFS_FREQUENCY_MODE(DFS_FREQUENCY_MODE),
        .DLL_FREQUENCY_MODE(DLL_FREQUENCY_MODE), .DSS_MODE(DSS_MODE), .DUTY_CYCLE_CORRECTION(DUTY_CYCLE_CORRECTION),
        .FACTORY_JF(FACTORY_JF), .PHASE_SHIFT(PHASE_SHIFT), .STARTUP_WAIT(STARTUP_WAIT)
    ) model_dcm (
        .CLK0(CLK0), .CLK180(CLK180), .CLK270(CLK270), .CLK2X(CLK2X), .CLK2X180(CLK2X180), .CLK90(CLK90),
        .CLKDV(CLKDV), .CLKFX(CLKFX), .CLKFX180(CLKFX180), .LOCKED(LOCKED), .PSDONE(PSDONE), .STATUS(STATUS),
        .CLKFB(CLKFB), .CLKIN(CLKIN), .DSSEN(DSSEN), .PSCLK(PSCLK), .PSEN(PSEN), .PSINCDEC(PSINCDEC), .RST(RST)
    );
endmodule

`default_nettype wire
