// Gowin PLL. The models of PLLVR and PLL are built on this one.
//
// CLKOUT is CLKIN * (FBDIV_SEL + 1) / (IDIV_SEL + 1). The other outputs have the same phases against
// CLKOUT as in Gowin's model. The PLL has no enables for its outputs. To save time without
// LVDSSIM_IDEAL, CLKOUTD3 is x, and so is CLKOUTD at its default settings.

`timescale 1ps / 1ps
`default_nettype none

module rPLL #(
    parameter [127:0] FCLKIN           = "100.0",      // the input frequency in MHz
    parameter [127:0] DYN_IDIV_SEL     = "false",
    parameter integer IDIV_SEL         = 0,            // one less than the input divider
    parameter [127:0] DYN_FBDIV_SEL    = "false",
    parameter integer FBDIV_SEL        = 0,            // one less than the feedback divider
    parameter [127:0] DYN_ODIV_SEL     = "false",
    parameter integer ODIV_SEL         = 8,            // from the VCO to CLKOUT, inside the loop
    parameter [127:0] PSDA_SEL         = "0000",       // the delay of CLKOUTP, in sixteenths
    parameter [127:0] DYN_DA_EN        = "false",      // "true": PSDA and DUTYDA control CLKOUTP
    parameter [127:0] DUTYDA_SEL       = "1000",       // the high time of CLKOUTP, in sixteenths
    /* verilator lint_off UNUSEDPARAM */
    parameter [0:0]   CLKOUT_FT_DIR    = 1'b1,
    parameter [0:0]   CLKOUTP_FT_DIR   = 1'b1,
    /* verilator lint_on UNUSEDPARAM */
    parameter integer CLKOUT_DLY_STEP  = 0,
    parameter integer CLKOUTP_DLY_STEP = 0,
    parameter [127:0] CLKFB_SEL        = "internal",
    parameter [127:0] CLKOUT_BYPASS    = "false",      // "true": the output is CLKIN
    parameter [127:0] CLKOUTP_BYPASS   = "false",
    parameter [127:0] CLKOUTD_BYPASS   = "false",
    parameter integer DYN_SDIV_SEL     = 2,            // the divider of CLKOUTD; despite its name, fixed
    parameter [127:0] CLKOUTD_SRC      = "CLKOUT",
    parameter [127:0] CLKOUTD3_SRC     = "CLKOUT",
    parameter [127:0] DEVICE           = "GW1N-4"
) (
    output wire       CLKOUT,       // the main output
    output wire       CLKOUTP,      // CLKOUT with another phase and duty cycle
    output wire       CLKOUTD,      // CLKOUT or CLKOUTP, divided by DYN_SDIV_SEL
    output wire       CLKOUTD3,     // CLKOUT or CLKOUTP, divided by 3
    output reg        LOCK = 1'b0,  // active high
    input  wire       CLKIN,       // the reference
    input  wire       CLKFB,       // the feedback, if CLKFB_SEL is "external"
    /* verilator lint_off UNUSEDSIGNAL */
    input  wire [5:0] FBDSEL, IDSEL, ODSEL,  // the dynamic dividers, which are not modeled
    /* verilator lint_on UNUSEDSIGNAL */
    input  wire [3:0] DUTYDA,      // with DYN_DA_EN: when CLKOUTP falls, in sixteenths
    input  wire [3:0] PSDA,        // with DYN_DA_EN: when CLKOUTP rises, in sixteenths
    input  wire [3:0] FDLY,        // with DYN_DA_EN: a further delay, which is not modeled
    input  wire       RESET, RESET_P  // active high
);
    tri0 [1:0] resets = {RESET, RESET_P};
    wire       rst = |resets;

    function is_true(input [127:0] text);
        is_true = text == "true" || text == "TRUE";
    endfunction

    function starts_with(input [127:0] text, input [31:0] start);
        integer at;
        begin
            starts_with = 1'b0;
            for (at = 0; at <= 12; at = at + 1) if (text >> 8 * at == {96'd0, start}) starts_with = 1'b1;
        end
    endfunction

    // Converts a decimal number in text to millionths. Any other text gives 0.
    function integer millionths(input [127:0] text);
        integer   at, unit;
        reg [7:0] letter;
        reg       is_number;
        begin
            millionths = 0;
            unit       = 1_000_000;
            is_number  = 1'b1;
            for (at = 15; at >= 0; at = at - 1) begin
                letter = text[8*at+:8];
                if (letter != 8'd0 && letter != "." && (letter < "0" || letter > "9")) is_number = 1'b0;
                if (letter == "." || unit < 1_000_000) begin
                    millionths = millionths + (letter == "." ? 0 : unit * letter[3:0]);
                    unit       = unit / 10;
                end else millionths = millionths * 10 + unit * letter[3:0];
            end
            if (!is_number) millionths = 0;
        end
    endfunction

`ifdef LVDSSIM_IDEAL
    localparam IDEAL = 1'b1;
`else
    localparam IDEAL = 1'b0;
`endif
    localparam GW2A     = starts_with(DEVICE, "GW2A");
    localparam EXTERNAL = CLKFB_SEL == "external" || CLKFB_SEL == "EXTERNAL";
    localparam DYNAMIC  = is_true(DYN_DA_EN);
    localparam D_FROM_P = CLKOUTD_SRC == "CLKOUTP", D3_FROM_P = CLKOUTD3_SRC == "CLKOUTP";

    // An illegal divider may be only a warning, so it must not make a period of 0.
    localparam integer IDIV  = IDIV_SEL < 0 ? 1 : IDIV_SEL + 1;
    localparam integer FBDIV = FBDIV_SEL < 0 ? 1 : FBDIV_SEL + 1;
    localparam integer ODIV  = ODIV_SEL < 1 ? 1 : ODIV_SEL;
    localparam integer SDIV  = DYN_SDIV_SEL < 2 ? 2 : DYN_SDIV_SEL;

    // The fixed delay and high time of CLKOUTP, in periods. Each parameter is four binary digits.
    localparam real DELAY = DYNAMIC ? 0.0 : {PSDA_SEL[24], PSDA_SEL[16], PSDA_SEL[8], PSDA_SEL[0]} / 16.0;
    localparam real HIGH  = DYNAMIC ? 0.5 : {DUTYDA_SEL[24], DUTYDA_SEL[16], DUTYDA_SEL[8], DUTYDA_SEL[0]} / 16.0;

    lvdssim_rule #("the PLL has no such divider") model_divider_rule (
        IDIV_SEL < 0 || IDIV_SEL > 63 || FBDIV_SEL < 0 || FBDIV_SEL > 63 ||
        ODIV < 2 || ODIV > 128 || (ODIV % 16 != 0 && 8 % ODIV != 0) ||
        DYN_SDIV_SEL < 2 || SDIV > 128 || SDIV % 2 != 0
    );

    lvdssim_unmodeled #("DYN_IDIV_SEL") model_dynamic_idiv (is_true(DYN_IDIV_SEL));
    lvdssim_unmodeled #("DYN_FBDIV_SEL") model_dynamic_fbdiv (is_true(DYN_FBDIV_SEL));
    lvdssim_unmodeled #("DYN_ODIV_SEL") model_dynamic_odiv (is_true(DYN_ODIV_SEL));
    lvdssim_unmodeled #("CLKOUT_DLY_STEP") model_clkout_step (CLKOUT_DLY_STEP != 0);
    lvdssim_unmodeled #("CLKOUTP_DLY_STEP") model_clkoutp_step (CLKOUTP_DLY_STEP != 0);
    lvdssim_unmodeled #("this CLKFB_SEL") model_feedback_text (
        !EXTERNAL && CLKFB_SEL != "internal" && CLKFB_SEL != "INTERNAL"
    );
    lvdssim_unmodeled #("a PSDA_SEL or DUTYDA_SEL that is not a string of four binary digits") model_phase_text (
        !DYNAMIC && ((PSDA_SEL | 128'h01010101) != "1111" || (DUTYDA_SEL | 128'h01010101) != "1111")
    );

    wire [159:0] vco;
    wire         locked, main_clk, shifted_clk, divided_clk;

    lvdssim_pll #(
        .IN_DIVIDE(IDIV), .MULTIPLY(FBDIV * ODIV),
        .STATED_MHZ(FCLKIN == "100.0" ? 0.0 : millionths(FCLKIN) / 1.0e6),
        .PFD_MIN_MHZ(3.0), .PFD_MAX_MHZ(GW2A ? 500.0 : 400.0),
        .VCO_MIN_MHZ(GW2A ? 500.0 : 400.0), .VCO_MAX_MHZ(GW2A ? 1250.0 : 1200.0)
    ) model_core (.clk_in(CLKIN), .feedback(EXTERNAL ? CLKFB : CLKIN), .rst(rst), .vco(vco), .locked(locked));

    // LOCK changes after any clock edge of the same time step. So all cells that it resets start to
    // count at the same edge.
    always @(posedge locked or negedge locked) LOCK <= locked;

    lvdssim_pll_output #(.DIVIDE(ODIV), .MAX_MHZ(GW2A ? 625.0 : 600.0)) model_main_output (
        .vco(vco), .locked(locked), .clk(main_clk)
    );

    // The period of CLKOUT in ps, from the low bits of `vco`.
    function real period_ps(input [127:0] timing);
        period_ps = $bitstoreal(timing[127:64]) * $bitstoreal(timing[63:0]) * ODIV;
    endfunction

    generate
        if (EXTERNAL) begin : model_external
            real rose_ps = 0.0, ratio = 1.0;  // the period of CLKFB over that of CLKOUT
            reg  differs = 1'b0;

            always @(posedge CLKFB or negedge locked) begin
                if (!locked) rose_ps <= 0.0;
                else begin
                    if (rose_ps != 0.0) ratio <= ($realtime - rose_ps) / period_ps(vco[127:0]);
                    rose_ps <= $realtime;
                    differs <= ratio < 0.99 || ratio > 1.01;
                end
            end

            lvdssim_unmodeled #("a CLKFB at another frequency than CLKOUT") feedback_rate (differs);
        end

        if (DYNAMIC) begin : model_dynamic_phase
            // Gowin's IP generator selects this mode with all inputs low if CLKOUTP is not used.
            // Equal inputs give a duty cycle of one half.
            tri0 [3:0] rises = PSDA, duty = DUTYDA, fine = FDLY;
            wire [3:0] falls = duty == rises ? rises + 4'd8 : duty;
            /* verilator lint_off WAITCONST */
            wire       is_shifted = rises != 4'd0 || falls != 4'd8;

            reg       clk = 1'b0;
            reg       rises_first;
            reg [3:0] first, second;

            initial forever begin
                /* verilator lint_off WAITCONST */
                wait (is_shifted);
                /* verilator lint_on WAITCONST */
                @(posedge main_clk) rises_first = rises < falls;
                {first, second} = rises_first ? {rises, falls} : {falls, rises};
                /* verilator lint_off ZERODLY */
                if (first != 4'd0) #(period_ps(vco[127:0]) * first / 16.0);
                clk = rises_first;
                #(period_ps(vco[127:0]) * (second - first) / 16.0) clk = !rises_first;
                /* verilator lint_on ZERODLY */
            end

            assign shifted_clk = is_shifted ? clk && !rst : main_clk;

            // One bit of FDLY selects a delay. It is active high only on the GW1N-1 and GW1N-1S.
            wire [3:0] steps = DEVICE == "GW1N-1" || DEVICE == "GW1N-1S" ? fine : ~fine;

            lvdssim_unmodeled #("a delay through FDLY") fine_delay (steps != 4'd0 && (steps & steps - 4'd1) == 4'd0);
            lvdssim_unmodeled #("PSDA or DUTYDA with a divider on CLKOUTP (CLKOUTD_SRC, CLKOUTD3_SRC)") divided (
                is_shifted && (D_FROM_P || D3_FROM_P)
            );
        end else begin : model_fixed_phase
            wire unused_inputs = |{PSDA, DUTYDA, FDLY};

            if (DELAY == 0.0 && HIGH == 0.5) begin : shared
                assign shifted_clk = main_clk;
            end else begin : separate
                lvdssim_pll_output #(.DIVIDE(ODIV), .PHASE(360.0 * DELAY), .DUTY(HIGH)) shifted_output (
                    .vco(vco), .locked(locked), .clk(shifted_clk)
                );
            end
        end

        // CLKOUTD first rises at rising edge SDIV / 2 of its source.
        if (!is_true(CLKOUTD_BYPASS) && (IDEAL || SDIV != 2 || D_FROM_P)) begin : model_with_divider
            lvdssim_pll_output #(
                .DIVIDE(ODIV * SDIV), .PHASE(360.0 * ((D_FROM_P ? DELAY : 0.0) + SDIV / 2 - 1) / SDIV)
            ) divided_output (.vco(vco), .locked(locked), .clk(divided_clk));
        end else begin : model_without_divider
            lvdssim_unknown model_unknown_CLKOUTD (divided_clk);
        end

        // CLKOUTD3 rises at the first falling edge of its source, and changes at every third edge.
        if (IDEAL) begin : model_with_third
            lvdssim_pll_output #(
                .DIVIDE(ODIV * 3), .PHASE(120.0 * (D3_FROM_P ? DELAY + HIGH : 0.5)),
                .DUTY(D3_FROM_P ? (2.0 - HIGH) / 3.0 : 0.5)
            ) third_output (.vco(vco), .locked(locked), .clk(CLKOUTD3));
        end else begin : model_without_third
            lvdssim_unknown model_unknown_CLKOUTD3 (CLKOUTD3);
        end
    endgenerate

    localparam [2:0] BYPASS = {is_true(CLKOUTD_BYPASS), is_true(CLKOUTP_BYPASS), is_true(CLKOUT_BYPASS)};

    assign CLKOUT  = BYPASS[0] ? CLKIN : main_clk;
    assign CLKOUTP = BYPASS[1] ? CLKIN : shifted_clk;
    assign CLKOUTD = BYPASS[2] ? CLKIN : divided_clk;
endmodule

`default_nettype wire
