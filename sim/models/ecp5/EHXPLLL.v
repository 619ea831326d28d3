// Lattice ECP5 PLL. See lvdssim_ecp5_pll for the phases. Standby acts as a reset.
//
// If the ENABLE parameter of a secondary output is omitted, Diamond disables the output and nextpnr
// enables it. The model enables it if its divider is not the default.

`timescale 1ps / 1ps
`default_nettype none

module EHXPLLL #(
    parameter integer CLKI_DIV         = 1,
    parameter integer CLKFB_DIV        = 1,
    parameter integer CLKOP_DIV        = 8,
    parameter integer CLKOS_DIV        = 8,
    parameter integer CLKOS2_DIV       = 8,
    parameter integer CLKOS3_DIV       = 8,
    parameter [127:0] CLKOP_ENABLE     = "ENABLED",
    parameter [127:0] CLKOS_ENABLE     = "DEFAULT",
    parameter [127:0] CLKOS2_ENABLE    = "DEFAULT",
    parameter [127:0] CLKOS3_ENABLE    = "DEFAULT",
    parameter integer CLKOP_CPHASE     = 0,
    parameter integer CLKOS_CPHASE     = 0,
    parameter integer CLKOS2_CPHASE    = 0,
    parameter integer CLKOS3_CPHASE    = 0,
    parameter integer CLKOP_FPHASE     = 0,
    parameter integer CLKOS_FPHASE     = 0,
    parameter integer CLKOS2_FPHASE    = 0,
    parameter integer CLKOS3_FPHASE    = 0,
    parameter [127:0] FEEDBK_PATH      = "CLKOP",
    /* verilator lint_off UNUSEDPARAM */
    parameter [127:0] CLKOP_TRIM_POL   = "RISING",
    parameter integer CLKOP_TRIM_DELAY = 0,
    parameter [127:0] CLKOS_TRIM_POL   = "RISING",
    /* verilator lint_on UNUSEDPARAM */
    parameter integer CLKOS_TRIM_DELAY = 0,
    parameter [127:0] OUTDIVIDER_MUXA  = "DIVA",
    parameter [127:0] OUTDIVIDER_MUXB  = "DIVB",
    parameter [127:0] OUTDIVIDER_MUXC  = "DIVC",
    parameter [127:0] OUTDIVIDER_MUXD  = "DIVD",
    /* verilator lint_off UNUSEDPARAM */
    parameter integer PLL_LOCK_MODE    = 0,
    parameter integer PLL_LOCK_DELAY   = 200,
    /* verilator lint_on UNUSEDPARAM */
    parameter [127:0] STDBY_ENABLE     = "DISABLED",
    /* verilator lint_off UNUSEDPARAM */
    parameter [127:0] REFIN_RESET      = "DISABLED",
    /* verilator lint_on UNUSEDPARAM */
    parameter [127:0] SYNC_ENABLE      = "DISABLED",
    /* verilator lint_off UNUSEDPARAM */
    parameter [127:0] INT_LOCK_STICKY  = "ENABLED",
    /* verilator lint_on UNUSEDPARAM */
    parameter [127:0] DPHASE_SOURCE    = "DISABLED",
    parameter [127:0] PLLRST_ENA       = "DISABLED",
    parameter [127:0] INTFB_WAKE       = "DISABLED",
    /* verilator lint_off UNUSEDPARAM */
    parameter [127:0] FIN              = "100.0000"  // only Lattice's simulation model has this, and ignores it
    /* verilator lint_on UNUSEDPARAM */
) (
    input  wire CLKI,                                  // the reference
    input  wire CLKFB,                                 // from the output that FEEDBK_PATH selects
    /* verilator lint_off UNUSEDSIGNAL */
    input  wire PHASESEL1, PHASESEL0, PHASEDIR,        // for a dynamic phase shift
    /* verilator lint_on UNUSEDSIGNAL */
    input  wire PHASESTEP, PHASELOADREG,               // a dynamic phase shift is not modeled
    input  wire STDBY,                                 // active high; ignored without STDBY_ENABLE
    /* verilator lint_off UNUSEDSIGNAL */
    input  wire PLLWAKESYNC,                           // for INTFB_WAKE
    /* verilator lint_on UNUSEDSIGNAL */
    input  wire RST,                                   // high for 1 ms or more; needs PLLRST_ENA
    input  wire ENCLKOP, ENCLKOS, ENCLKOS2, ENCLKOS3,  // high enables a disabled output
    output wire CLKOP, CLKOS, CLKOS2, CLKOS3,          // the outputs
    output wire LOCK, INTLOCK,                         // active high
    output wire REFCLK,                                // CLKI
    output wire CLKINTFB                               // the output that FEEDBK_PATH selects
);
    // USERCLOCK is taken to have the frequency of CLKOP. The core checks that it does.
    localparam integer INTERNAL = FEEDBK_PATH == "INT_OP" ? 0 : FEEDBK_PATH == "INT_OS" ? 1 :
                                  FEEDBK_PATH == "INT_OS2" ? 2 : FEEDBK_PATH == "INT_OS3" ? 3 : -1;
    localparam integer EXTERNAL = FEEDBK_PATH == "CLKOP" || FEEDBK_PATH == "USERCLOCK" ? 0 :
                                  FEEDBK_PATH == "CLKOS" ? 1 : FEEDBK_PATH == "CLKOS2" ? 2 :
                                  FEEDBK_PATH == "CLKOS3" ? 3 : -1;

    function [127:0] fields(input integer op, input integer os, input integer os2, input integer os3);
        fields = {os3, os2, os, op};
    endfunction

    function is_enabled(input [127:0] enable, input integer divider);
        is_enabled = enable == "ENABLED" || (enable == "DEFAULT" && divider != 8);
    endfunction

    wire standby = STDBY_ENABLE == "ENABLED" && STDBY === 1'b1;
    wire reset   = standby || (PLLRST_ENA == "ENABLED" && RST === 1'b1);

    lvdssim_ecp5_pll #(
        .IN_DIVIDE(CLKI_DIV), .FB_DIVIDE(CLKFB_DIV),
        .FEEDBACK(INTERNAL >= 0 ? INTERNAL : EXTERNAL >= 0 ? EXTERNAL : 0), .INTERNAL(INTERNAL >= 0),
        .DIVIDES(fields(CLKOP_DIV, CLKOS_DIV, CLKOS2_DIV, CLKOS3_DIV)),
        .PHASES(8 * fields(CLKOP_CPHASE, CLKOS_CPHASE, CLKOS2_CPHASE, CLKOS3_CPHASE) +
                fields(CLKOP_FPHASE, CLKOS_FPHASE, CLKOS2_FPHASE, CLKOS3_FPHASE)),
        .TRIMS(CLKOP_TRIM_DELAY != 0 || CLKOS_TRIM_DELAY != 0), .DYNAMIC(DPHASE_SOURCE == "ENABLED"),
        .ENABLED({is_enabled(CLKOS3_ENABLE, CLKOS3_DIV), is_enabled(CLKOS2_ENABLE, CLKOS2_DIV),
                  is_enabled(CLKOS_ENABLE, CLKOS_DIV), CLKOP_ENABLE == "ENABLED"}),
        .SOURCES({OUTDIVIDER_MUXD == "DIVD" ? 3'd3 : 3'd4, OUTDIVIDER_MUXC == "DIVC" ? 3'd2 : 3'd4,
                  OUTDIVIDER_MUXB == "DIVB" ? 3'd1 : 3'd4, OUTDIVIDER_MUXA == "DIVA" ? 3'd0 : 3'd4}),
        .FB_MAX(80), .IN_MIN_MHZ(8.0), .PFD_MIN_MHZ(10.0), .VCO_MIN_MHZ(400.0), .OUT_MIN_MHZ(3.125),
        .RESET_MIN_PS(1.0e9)
    ) model_core (
        .clk_in(CLKI), .feedback(CLKFB), .rst(reset), .steps({PHASESTEP, PHASELOADREG}),
        .enables({ENCLKOS3 === 1'b1, ENCLKOS2 === 1'b1, ENCLKOS === 1'b1, ENCLKOP === 1'b1}),
        .clks({CLKOS3, CLKOS2, CLKOS, CLKOP}), .loop_clk(CLKINTFB), .locked(LOCK)
    );

    assign INTLOCK = LOCK;
    assign REFCLK  = CLKI;

    generate
        if (INTERNAL < 0 && EXTERNAL < 0) begin : model_path
            lvdssim_unmodeled #("this FEEDBK_PATH") stop (1'b1);
        end
        if (SYNC_ENABLE == "ENABLED" && CLKOP_ENABLE != "ENABLED") begin : model_sync
            lvdssim_unmodeled #("SYNC_ENABLE with ENCLKOP") stop (1'b1);
        end
        if (INTFB_WAKE == "ENABLED") begin : model_wake
            lvdssim_unmodeled #("STDBY with INTFB_WAKE") stop (standby);
        end
    endgenerate
endmodule

`default_nettype wire
