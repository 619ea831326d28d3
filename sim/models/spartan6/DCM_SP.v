// Xilinx Spartan-6 digital clock manager. A change of the phase while it runs is not modeled, and
// STATUS does not report a stopped input.
//
// As in Xilinx's model, it locks even with no clock on CLKFB. CLK_FEEDBACK "NONE" leaves only CLKFX
// and CLKFX180, with no phase shift. DLL_FREQUENCY_MODE "HIGH" stops CLK90, CLK270, CLK2X and CLK2X180.

`timescale 1ps / 1ps
`default_nettype none

module DCM_SP #(
    parameter real    CLKDV_DIVIDE          = 2.0,
    parameter integer CLKFX_DIVIDE          = 1,
    parameter integer CLKFX_MULTIPLY        = 4,
    parameter         CLKIN_DIVIDE_BY_2     = "FALSE",
    parameter real    CLKIN_PERIOD          = 10.0,  // in ns
    parameter         CLKOUT_PHASE_SHIFT    = "NONE",
    parameter         CLK_FEEDBACK          = "1X",
    /* verilator lint_off UNUSEDPARAM */
    parameter         DESKEW_ADJUST         = "SYSTEM_SYNCHRONOUS",
    parameter         DFS_FREQUENCY_MODE    = "LOW",
    parameter         DLL_FREQUENCY_MODE    = "LOW",
    parameter         DSS_MODE              = "NONE",
    parameter         DUTY_CYCLE_CORRECTION = "TRUE",
    parameter         FACTORY_JF            = 16'hc080,
    parameter integer PHASE_SHIFT           = 0,  // in 256ths of the period of CLK0
    parameter         STARTUP_WAIT          = "FALSE"
    /* verilator lint_on UNUSEDPARAM */
) (
    output wire       CLK0, CLK180, CLK270,  // the reference at these phases
    output wire       CLK2X, CLK2X180,       // twice the reference, and its inverse
    output wire       CLK90,                 // the reference, a quarter of a cycle later
    output wire       CLKDV,                 // the reference divided by CLKDV_DIVIDE
    output wire       CLKFX, CLKFX180,       // the reference times CLKFX_MULTIPLY / CLKFX_DIVIDE
    output reg        LOCKED = 1'b0,         // active high
    output wire       PSDONE,                // always low
    output wire [7:0] STATUS,                // always 0
    input  wire       CLKFB,                 // from CLK0 or CLK2X
    input  wire       CLKIN,                 // the reference, or twice it with CLKIN_DIVIDE_BY_2
    /* verilator lint_off UNUSEDSIGNAL */
    input  wire       DSSEN, PSCLK,          // unused
    input  wire       PSEN,                  // must be low if the phase is variable
    input  wire       PSINCDEC,              // unused
    /* verilator lint_on UNUSEDSIGNAL */
    input  wire       RST                    // active high
);
    /* verilator lint_off WIDTH */
    // True if the text is this upper-case word, in either letter case.
    function is(input [8*24-1:0] text, input [8*24-1:0] word);
        is = (text | {24{8'h20}}) == (word | {24{8'h20}});
    endfunction

    localparam [0:0] HALVED   = is(CLKIN_DIVIDE_BY_2, "TRUE");
    localparam [0:0] VARIABLE = is(CLKOUT_PHASE_SHIFT, "VARIABLE");
    localparam [0:0] SHIFTED  = VARIABLE || is(CLKOUT_PHASE_SHIFT, "FIXED");
    localparam [0:0] HAS_LOOP = is(CLK_FEEDBACK, "1X") || is(CLK_FEEDBACK, "2X");
    localparam [0:0] LOW_MODE = is(DLL_FREQUENCY_MODE, "LOW");
    localparam [0:0] CORRECTS = is(DUTY_CYCLE_CORRECTION, "TRUE");
    localparam [0:0] SPREADS  = !is(DSS_MODE, "NONE");
    localparam [0:0] KNOWN    = (HALVED || is(CLKIN_DIVIDE_BY_2, "FALSE")) &&
                                (SHIFTED || is(CLKOUT_PHASE_SHIFT, "NONE")) &&
                                (HAS_LOOP || is(CLK_FEEDBACK, "NONE")) &&
                                (LOW_MODE || is(DLL_FREQUENCY_MODE, "HIGH"));
    /* verilator lint_on WIDTH */

    localparam real SHIFT     = SHIFTED && HAS_LOOP ? PHASE_SHIFT * 360.0 / 256.0 : 0.0;  // in degrees of CLK0
    localparam real FX_DIVIDE = 1.0 * CLKFX_DIVIDE / CLKFX_MULTIPLY;
    localparam real DV_STEPS  = CLKDV_DIVIDE < 8.0 ? 2.0 * CLKDV_DIVIDE : CLKDV_DIVIDE;

    // Xilinx's tools also accept a period in quotes. It arrives here as a very large number.
    localparam [0:0] STATED = CLKIN_PERIOD != 10.0 && CLKIN_PERIOD > 0.0 && CLKIN_PERIOD < 1.0e4;

    wire [159:0] vco;
    wire         is_locked;
    wire         runs = vco[63:0] != 64'd0;

    lvdssim_pll #(
        .IN_DIVIDE(HALVED ? 2.0 : 1.0), .STATED_MHZ(STATED ? 1000.0 / CLKIN_PERIOD : 0.0),
        .PFD_MIN_MHZ(0.5), .PFD_MAX_MHZ(375.0), .RESET_MIN_PS(STATED ? 3000.0 * CLKIN_PERIOD : 0.0)
    ) model_core (.clk_in(CLKIN), .feedback(CLKIN), .rst(RST), .vco(vco), .locked(is_locked));

    // As in Xilinx's model, LOCKED rises just after an input edge at which CLK0, CLKFX and CLKDV all
    // rise. Some serializers in logic work only if their reset ends at that phase.
    localparam integer STEP = HALVED ? 2 : 1, DV_HALVES = $rtoi(2.0 * CLKDV_DIVIDE);

    wire [31:0] cycles = vco[159:128];
    integer     count;  // cycles of CLK0 since the outputs started

    initial forever begin
        wait (runs);
        @(cycles) count = 0;
        while (runs && !LOCKED) begin
            repeat (STEP) @(cycles);
            count = count + 1;
            if (is_locked && count * CLKFX_MULTIPLY % CLKFX_DIVIDE == 0 && 2 * count % DV_HALVES == 0) #1 LOCKED = 1'b1;
        end
        wait (!runs) LOCKED = 1'b0;
    end

    lvdssim_pll_output #(.DIVIDE(FX_DIVIDE), .PHASE(SHIFT / FX_DIVIDE)) model_fx (vco, is_locked, CLKFX);
    assign CLKFX180 = runs && !CLKFX;

    generate
        if (HAS_LOOP) begin : model_loop
            localparam real DV_DUTY = LOW_MODE ? 0.5 : $floor(CLKDV_DIVIDE) / (2.0 * CLKDV_DIVIDE);

            lvdssim_pll_output #(.PHASE(SHIFT)) in_phase (vco, is_locked, CLK0);
            lvdssim_pll_output #(.DIVIDE(CLKDV_DIVIDE), .PHASE(SHIFT / CLKDV_DIVIDE), .DUTY(DV_DUTY))
                divided (vco, is_locked, CLKDV);
            assign CLK180 = runs && !CLK0;
        end else begin : model_no_loop
            assign {CLK0, CLK180, CLKDV} = 3'd0;
        end

        if (HAS_LOOP && LOW_MODE) begin : model_quarter
            lvdssim_pll_output #(.PHASE(SHIFT + 90.0)) late (vco, is_locked, CLK90);
            assign CLK270   = runs && !CLK90;
            assign CLK2X    = CLK0 ^ CLK90;
            assign CLK2X180 = runs && !CLK2X;
        end else begin : model_no_quarter
            assign {CLK90, CLK270, CLK2X, CLK2X180} = 4'd0;
        end
    endgenerate

    assign PSDONE = 1'b0, STATUS = 8'd0;

    reg has_feedback = 1'b0;
    initial begin
        /* verilator lint_off WAITCONST */
        wait (CLKFB === 1'b1);
        /* verilator lint_on WAITCONST */
        has_feedback = 1'b1;
    end

    lvdssim_unmodeled #("this value of CLKIN_DIVIDE_BY_2, CLKOUT_PHASE_SHIFT, CLK_FEEDBACK or DLL_FREQUENCY_MODE")
        model_values (!KNOWN);
    lvdssim_unmodeled #("a change of the phase (PSEN)") model_shift (VARIABLE && PSEN);
    lvdssim_unmodeled #("spread spectrum (DSS_MODE)") model_spread (SPREADS);
    lvdssim_unmodeled #("DUTY_CYCLE_CORRECTION other than TRUE") model_duty (!CORRECTS && HAS_LOOP && !HALVED);
    lvdssim_rule #("CLKFB needs a clock, or CLK_FEEDBACK must be NONE")
        model_feedback (HAS_LOOP && is_locked && !has_feedback);
    lvdssim_rule #("CLKFX_MULTIPLY must be 2 to 32, and CLKFX_DIVIDE 1 to 32")
        model_ratio (CLKFX_MULTIPLY < 2 || CLKFX_MULTIPLY > 32 || CLKFX_DIVIDE < 1 || CLKFX_DIVIDE > 32);
    lvdssim_rule #("CLKDV_DIVIDE must be 1.5 to 8 in steps of 0.5, or 9 to 16")
        model_divide (CLKDV_DIVIDE < 1.5 || CLKDV_DIVIDE > 16.0 || DV_STEPS != $floor(DV_STEPS));
    lvdssim_rule #("PHASE_SHIFT must be -255 to 255") model_phase (PHASE_SHIFT < -255 || PHASE_SHIFT > 255);
endmodule

`default_nettype wire
