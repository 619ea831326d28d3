// Lattice MachXO2 and MachXO3 PLL. See lvdssim_ecp5_pll for the phases. Standby acts as a reset.
// Fractional division gives the average frequency, with no jitter.

`timescale 1ps / 1ps
`default_nettype none

module EHXPLLJ #(
    parameter integer CLKI_DIV         = 1,
    parameter integer CLKFB_DIV        = 1,
    parameter integer CLKOP_DIV        = 8,
    parameter integer CLKOS_DIV        = 8,
    parameter integer CLKOS2_DIV       = 8,
    parameter integer CLKOS3_DIV       = 8,
    parameter [127:0] CLKOP_ENABLE     = "ENABLED",
    parameter [127:0] CLKOS_ENABLE     = "ENABLED",
    parameter [127:0] CLKOS2_ENABLE    = "ENABLED",
    parameter [127:0] CLKOS3_ENABLE    = "ENABLED",
    parameter [127:0] VCO_BYPASS_A0    = "DISABLED",
    parameter [127:0] VCO_BYPASS_B0    = "DISABLED",
    parameter [127:0] VCO_BYPASS_C0    = "DISABLED",
    parameter [127:0] VCO_BYPASS_D0    = "DISABLED",
    parameter integer CLKOP_CPHASE     = 0,
    parameter integer CLKOS_CPHASE     = 0,
    parameter integer CLKOS2_CPHASE    = 0,
    parameter integer CLKOS3_CPHASE    = 0,
    parameter integer CLKOP_FPHASE     = 0,
    parameter integer CLKOS_FPHASE     = 0,
    parameter integer CLKOS2_FPHASE    = 0,
    parameter integer CLKOS3_FPHASE    = 0,
    parameter [127:0] FEEDBK_PATH      = "CLKOP",
    parameter [127:0] FRACN_ENABLE     = "DISABLED",
    parameter integer FRACN_DIV        = 0,
    /* verilator lint_off UNUSEDPARAM */
    parameter [127:0] CLKOP_TRIM_POL   = "RISING",
    parameter integer CLKOP_TRIM_DELAY = 0,
    parameter [127:0] CLKOS_TRIM_POL   = "RISING",
    /* verilator lint_on UNUSEDPARAM */
    parameter integer CLKOS_TRIM_DELAY = 0,
    parameter [127:0] PLL_USE_WB       = "DISABLED",
    parameter integer PREDIVIDER_MUXA1 = 0,
    parameter integer PREDIVIDER_MUXB1 = 0,
    parameter integer PREDIVIDER_MUXC1 = 0,
    parameter integer PREDIVIDER_MUXD1 = 0,
    parameter [127:0] OUTDIVIDER_MUXA2 = "DIVA",
    parameter [127:0] OUTDIVIDER_MUXB2 = "DIVB",
    parameter [127:0] OUTDIVIDER_MUXC2 = "DIVC",
    parameter [127:0] OUTDIVIDER_MUXD2 = "DIVD",
    /* verilator lint_off UNUSEDPARAM */
    parameter integer PLL_LOCK_MODE    = 0,
    /* verilator lint_on UNUSEDPARAM */
    parameter [127:0] STDBY_ENABLE     = "DISABLED",
    parameter [127:0] DPHASE_SOURCE    = "DISABLED",
    parameter [127:0] PLLRST_ENA       = "DISABLED",
    parameter [127:0] MRST_ENA         = "DISABLED",
    parameter [127:0] DCRST_ENA        = "DISABLED",
    parameter [127:0] DDRST_ENA        = "DISABLED",
    parameter [127:0] INTFB_WAKE       = "DISABLED",
    /* verilator lint_off UNUSEDPARAM */
    parameter [127:0] FIN              = "100.0000",  // only Lattice's simulation model has the last five
    parameter integer PLL_LOCK_DELAY   = 200,
    parameter [127:0] REFIN_RESET      = "DISABLED",
    parameter [127:0] SYNC_ENABLE      = "ENABLED",
    parameter [127:0] INT_LOCK_STICKY  = "ENABLED"
    /* verilator lint_on UNUSEDPARAM */
) (
    input  wire CLKI,                                  // the reference
    input  wire CLKFB,                                 // from the output that FEEDBK_PATH selects
    /* verilator lint_off UNUSEDSIGNAL */
    input  wire PHASESEL1, PHASESEL0, PHASEDIR,        // for a dynamic phase shift
    /* verilator lint_on UNUSEDSIGNAL */
    input  wire PHASESTEP, LOADREG,                    // a dynamic phase shift is not modeled
    input  wire STDBY,                                 // active high; ignored without STDBY_ENABLE
    /* verilator lint_off UNUSEDSIGNAL */
    input  wire PLLWAKESYNC,                           // for INTFB_WAKE
    /* verilator lint_on UNUSEDSIGNAL */
    input  wire RST, RESETM,                           // active high; need PLLRST_ENA and MRST_ENA
    input  wire RESETC, RESETD,                        // not modeled
    input  wire ENCLKOP, ENCLKOS, ENCLKOS2, ENCLKOS3,  // high enables a disabled output
    /* verilator lint_off UNUSEDSIGNAL */
    input  wire PLLCLK, PLLRST, PLLSTB, PLLWE,         // the Wishbone port is not modeled
    input  wire PLLDATI7, PLLDATI6, PLLDATI5, PLLDATI4, PLLDATI3, PLLDATI2, PLLDATI1, PLLDATI0,
    input  wire PLLADDR4, PLLADDR3, PLLADDR2, PLLADDR1, PLLADDR0,
    /* verilator lint_on UNUSEDSIGNAL */
    output wire CLKOP, CLKOS, CLKOS2, CLKOS3,          // the outputs
    output wire LOCK, INTLOCK,                         // active high
    output wire REFCLK,                                // CLKI
    output wire PLLDATO7, PLLDATO6, PLLDATO5, PLLDATO4, PLLDATO3, PLLDATO2, PLLDATO1, PLLDATO0, PLLACK,
    output wire DPHSRC,                                // high if DPHASE_SOURCE is enabled
    output wire CLKINTFB                               // the output that FEEDBK_PATH selects
);
    // USERCLOCK is taken to have the frequency of CLKOP. The core checks that it does.
    localparam integer INTERNAL = FEEDBK_PATH == "INT_DIVA" ? 0 : FEEDBK_PATH == "INT_DIVB" ? 1 :
                                  FEEDBK_PATH == "INT_DIVC" ? 2 : FEEDBK_PATH == "INT_DIVD" ? 3 : -1;
    localparam integer EXTERNAL = FEEDBK_PATH == "CLKOP" || FEEDBK_PATH == "USERCLOCK" ? 0 :
                                  FEEDBK_PATH == "CLKOS" ? 1 : FEEDBK_PATH == "CLKOS2" ? 2 :
                                  FEEDBK_PATH == "CLKOS3" ? 3 : -1;

    function [127:0] fields(input integer op, input integer os, input integer os2, input integer os3);
        fields = {os3, os2, os, op};
    endfunction

    function [2:0] source(input [127:0] name);
        source = name == "DIVA" ? 3'd0 : name == "DIVB" ? 3'd1 : name == "DIVC" ? 3'd2 :
                 name == "DIVD" ? 3'd3 : 3'd4;
    endfunction

    wire standby = STDBY_ENABLE == "ENABLED" && STDBY === 1'b1;
    wire reset   = standby || (PLLRST_ENA == "ENABLED" && RST === 1'b1) ||
                   (MRST_ENA == "ENABLED" && RESETM === 1'b1);

    lvdssim_ecp5_pll #(
        .IN_DIVIDE(CLKI_DIV), .FB_DIVIDE(CLKFB_DIV),
        .FEEDBACK(INTERNAL >= 0 ? INTERNAL : EXTERNAL >= 0 ? EXTERNAL : 0), .INTERNAL(INTERNAL >= 0),
        .DIVIDES(fields(CLKOP_DIV, CLKOS_DIV, CLKOS2_DIV, CLKOS3_DIV)),
        .PHASES(8 * fields(CLKOP_CPHASE, CLKOS_CPHASE, CLKOS2_CPHASE, CLKOS3_CPHASE) +
                fields(CLKOP_FPHASE, CLKOS_FPHASE, CLKOS2_FPHASE, CLKOS3_FPHASE)),
        .TRIMS(CLKOP_TRIM_DELAY != 0 || CLKOS_TRIM_DELAY != 0), .DYNAMIC(DPHASE_SOURCE == "ENABLED"),
        .FB_FRACTION(FRACN_ENABLE == "ENABLED" ? FRACN_DIV / 65536.0 : 0.0),
        .ENABLED({CLKOS3_ENABLE == "ENABLED", CLKOS2_ENABLE == "ENABLED",
                  CLKOS_ENABLE == "ENABLED", CLKOP_ENABLE == "ENABLED"}),
        .SOURCES({source(OUTDIVIDER_MUXD2), source(OUTDIVIDER_MUXC2),
                  source(OUTDIVIDER_MUXB2), source(OUTDIVIDER_MUXA2)}),
        .IN_MIN_MHZ(7.0), .PFD_MIN_MHZ(7.0), .VCO_MIN_MHZ(200.0)
    ) model_core (
        .clk_in(CLKI), .feedback(CLKFB), .rst(reset), .steps({PHASESTEP, LOADREG}),
        .enables({ENCLKOS3 === 1'b1, ENCLKOS2 === 1'b1, ENCLKOS === 1'b1, ENCLKOP === 1'b1}),
        .clks({CLKOS3, CLKOS2, CLKOS, CLKOP}), .loop_clk(CLKINTFB), .locked(LOCK)
    );

    assign INTLOCK = LOCK;
    assign REFCLK  = CLKI;
    assign DPHSRC  = DPHASE_SOURCE == "ENABLED";
    assign {PLLDATO7, PLLDATO6, PLLDATO5, PLLDATO4, PLLDATO3, PLLDATO2, PLLDATO1, PLLDATO0, PLLACK} = 9'd0;

    lvdssim_unmodeled #("a divider's reset with RESETC or RESETD") model_resets (
        (DCRST_ENA == "ENABLED" && RESETC === 1'b1) || (DDRST_ENA == "ENABLED" && RESETD === 1'b1)
    );
    lvdssim_unmodeled #("a Wishbone access with PLLSTB") model_bus (PLL_USE_WB == "ENABLED" && PLLSTB === 1'b1);
    lvdssim_unmodeled #("STDBY with INTFB_WAKE") model_wake (INTFB_WAKE == "ENABLED" && standby);
    lvdssim_unmodeled #("this FEEDBK_PATH") model_path (INTERNAL < 0 && EXTERNAL < 0);
    lvdssim_unmodeled #("a cascade of dividers with a PREDIVIDER_MUX parameter") model_cascade (
        (PREDIVIDER_MUXA1 | PREDIVIDER_MUXB1 | PREDIVIDER_MUXC1 | PREDIVIDER_MUXD1) != 0
    );
    lvdssim_unmodeled #("a VCO_BYPASS parameter") model_bypass (
        VCO_BYPASS_A0 != "DISABLED" || VCO_BYPASS_B0 != "DISABLED" ||
        VCO_BYPASS_C0 != "DISABLED" || VCO_BYPASS_D0 != "DISABLED"
    );
endmodule

`default_nettype wire
