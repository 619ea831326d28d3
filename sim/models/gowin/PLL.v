// Gowin PLL with separate resets for its dividers. As in Gowin's model, each reset stops the PLL.
// See lvdssim_gowin_pll for the ports and parameters.

`timescale 1ps / 1ps
`default_nettype none

module PLL #(
    parameter [127:0] FCLKIN           = "100.0",
    parameter [127:0] DYN_IDIV_SEL     = "false",
    parameter integer IDIV_SEL         = 0,
    parameter [127:0] DYN_FBDIV_SEL    = "false",
    parameter integer FBDIV_SEL        = 0,
    parameter [127:0] DYN_ODIV_SEL     = "false",
    parameter integer ODIV_SEL         = 8,
    parameter [127:0] PSDA_SEL         = "0000",
    parameter [127:0] DYN_DA_EN        = "false",
    parameter [127:0] DUTYDA_SEL       = "1000",
    /* verilator lint_off UNUSEDPARAM */
    parameter [0:0]   CLKOUT_FT_DIR    = 1'b1,
    parameter [0:0]   CLKOUTP_FT_DIR   = 1'b1,
    /* verilator lint_on UNUSEDPARAM */
    parameter integer CLKOUT_DLY_STEP  = 0,
    parameter integer CLKOUTP_DLY_STEP = 0,
    parameter [127:0] CLKFB_SEL        = "internal",
    parameter [127:0] CLKOUT_BYPASS    = "false",
    parameter [127:0] CLKOUTP_BYPASS   = "false",
    parameter [127:0] CLKOUTD_BYPASS   = "false",
    parameter integer DYN_SDIV_SEL     = 2,
    parameter [127:0] CLKOUTD_SRC      = "CLKOUT",
    parameter [127:0] CLKOUTD3_SRC     = "CLKOUT",
    parameter [127:0] DEVICE           = "GW1N-4"
) (
    output wire       CLKOUT, CLKOUTP, CLKOUTD, CLKOUTD3, LOCK,
    input  wire       CLKIN, CLKFB,
    /* verilator lint_off UNUSEDSIGNAL */
    input  wire [5:0] FBDSEL, IDSEL, ODSEL,
    /* verilator lint_on UNUSEDSIGNAL */
    input  wire [3:0] DUTYDA, PSDA, FDLY,
    input  wire       RESET, RESET_P, RESET_I, RESET_S
);
    tri0 [3:0] resets = {RESET, RESET_P, RESET_I, RESET_S};

    lvdssim_gowin_pll #(
        .FCLKIN(FCLKIN), .DYN_IDIV_SEL(DYN_IDIV_SEL), .IDIV_SEL(IDIV_SEL),
        .DYN_FBDIV_SEL(DYN_FBDIV_SEL), .FBDIV_SEL(FBDIV_SEL), .DYN_ODIV_SEL(DYN_ODIV_SEL),
        .ODIV_SEL(ODIV_SEL), .PSDA_SEL(PSDA_SEL), .DYN_DA_EN(DYN_DA_EN), .DUTYDA_SEL(DUTYDA_SEL),
        .CLKOUT_DLY_STEP(CLKOUT_DLY_STEP), .CLKOUTP_DLY_STEP(CLKOUTP_DLY_STEP), .CLKFB_SEL(CLKFB_SEL),
        .CLKOUT_BYPASS(CLKOUT_BYPASS), .CLKOUTP_BYPASS(CLKOUTP_BYPASS),
        .CLKOUTD_BYPASS(CLKOUTD_BYPASS), .DYN_SDIV_SEL(DYN_SDIV_SEL), .CLKOUTD_SRC(CLKOUTD_SRC),
        .CLKOUTD3_SRC(CLKOUTD3_SRC), .DEVICE(DEVICE)
    ) model_core (
        .CLKOUT(CLKOUT), .CLKOUTP(CLKOUTP), .CLKOUTD(CLKOUTD), .CLKOUTD3(CLKOUTD3), .LOCK(LOCK),
        .CLKIN(CLKIN), .CLKFB(CLKFB), .DUTYDA(DUTYDA), .PSDA(PSDA), .FDLY(FDLY), .rst(|resets)
    );
endmodule

`default_nettype wire
