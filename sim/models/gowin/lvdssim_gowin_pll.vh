// The part that the models of Gowin's PLLVR and PLL share. See rPLL for the ports and parameters. The
// model first declares DEFAULT_DEVICE, and `resets` with its further resets.

parameter [127:0] FCLKIN           = "100.0";
parameter [127:0] DYN_IDIV_SEL     = "false";
parameter integer IDIV_SEL         = 0;
parameter [127:0] DYN_FBDIV_SEL    = "false";
parameter integer FBDIV_SEL        = 0;
parameter [127:0] DYN_ODIV_SEL     = "false";
parameter integer ODIV_SEL         = 8;
parameter [127:0] PSDA_SEL         = "0000";
parameter [127:0] DYN_DA_EN        = "false";
parameter [127:0] DUTYDA_SEL       = "1000";
parameter [0:0]   CLKOUT_FT_DIR    = 1'b1;
parameter [0:0]   CLKOUTP_FT_DIR   = 1'b1;
parameter integer CLKOUT_DLY_STEP  = 0;
parameter integer CLKOUTP_DLY_STEP = 0;
parameter [127:0] CLKFB_SEL        = "internal";
parameter [127:0] CLKOUT_BYPASS    = "false";
parameter [127:0] CLKOUTP_BYPASS   = "false";
parameter [127:0] CLKOUTD_BYPASS   = "false";
parameter integer DYN_SDIV_SEL     = 2;
parameter [127:0] CLKOUTD_SRC      = "CLKOUT";
parameter [127:0] CLKOUTD3_SRC     = "CLKOUT";
parameter [127:0] DEVICE           = DEFAULT_DEVICE;

output wire       CLKOUT, CLKOUTP, CLKOUTD, CLKOUTD3, LOCK;
input  wire       CLKIN, CLKFB, RESET;
input  wire [5:0] FBDSEL, IDSEL, ODSEL;
input  wire [3:0] DUTYDA, PSDA, FDLY;

rPLL #(
    .FCLKIN(FCLKIN), .DYN_IDIV_SEL(DYN_IDIV_SEL), .IDIV_SEL(IDIV_SEL),
    .DYN_FBDIV_SEL(DYN_FBDIV_SEL), .FBDIV_SEL(FBDIV_SEL), .DYN_ODIV_SEL(DYN_ODIV_SEL),
    .ODIV_SEL(ODIV_SEL), .PSDA_SEL(PSDA_SEL), .DYN_DA_EN(DYN_DA_EN), .DUTYDA_SEL(DUTYDA_SEL),
    .CLKOUT_DLY_STEP(CLKOUT_DLY_STEP), .CLKOUTP_DLY_STEP(CLKOUTP_DLY_STEP), .CLKFB_SEL(CLKFB_SEL),
    .CLKOUT_BYPASS(CLKOUT_BYPASS), .CLKOUTP_BYPASS(CLKOUTP_BYPASS),
    .CLKOUTD_BYPASS(CLKOUTD_BYPASS), .DYN_SDIV_SEL(DYN_SDIV_SEL), .CLKOUTD_SRC(CLKOUTD_SRC),
    .CLKOUTD3_SRC(CLKOUTD3_SRC), .CLKOUT_FT_DIR(CLKOUT_FT_DIR), .CLKOUTP_FT_DIR(CLKOUTP_FT_DIR),
    .DEVICE(DEVICE)
) model_core (
    .CLKOUT(CLKOUT), .CLKOUTP(CLKOUTP), .CLKOUTD(CLKOUTD), .CLKOUTD3(CLKOUTD3), .LOCK(LOCK),
    .CLKIN(CLKIN), .CLKFB(CLKFB), .DUTYDA(DUTYDA), .PSDA(PSDA), .FDLY(FDLY),
    .FBDSEL(FBDSEL), .IDSEL(IDSEL), .ODSEL(ODSEL), .RESET(RESET), .RESET_P(|resets)
);
