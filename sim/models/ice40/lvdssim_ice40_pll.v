// The common core of the models of the iCE40's PLLs.
//
// GENCLK is the VCO over 2^DIVQ. The loop divides by DIVF + 1, and FEEDBACK_PATH selects what it
// divides: the VCO, GENCLK, the shift register's output or EXTFEEDBACK. The shift register divides
// GENCLK by 4, 7 or 5, and its second output is one period of GENCLK later than the first.
//
// Each step of FDA_RELATIVE delays port A by 150 ps. Lattice's model has one more step, even for a
// setting of 0. It is left out, because the registers of a simulated design have no delay to cover it.

`timescale 1ps / 1ps
`default_nettype none

module lvdssim_ice40_pll #(
    parameter [127:0] FEEDBACK_PATH   = "SIMPLE",
    parameter [127:0] FEEDBACK_MODE   = "FIXED",
    parameter [127:0] RELATIVE_MODE   = "FIXED",
    parameter [1:0]   SHIFT_MODE      = 2'd0,
    parameter [3:0]   FDA_FEEDBACK    = 4'd0,
    parameter [3:0]   FDA_RELATIVE    = 4'd0,
    parameter [127:0] SELECT_A        = "GENCLK",  // or "NONE" if the cell has no such port
    parameter [127:0] SELECT_B        = "NONE",
    parameter [3:0]   DIVR            = 4'd0,
    parameter [6:0]   DIVF            = 7'd0,
    parameter [2:0]   DIVQ            = 3'd0,
    parameter [2:0]   FILTER_RANGE    = 3'd0,
    parameter [0:0]   ICEGATE         = 1'b0,
    parameter [0:0]   TEST_MODE       = 1'b0,
    parameter integer EXTERNAL_DIVIDE = 1
) (
    input  wire       clk_in,    // the reference
    input  wire       feedback,  // EXTFEEDBACK
    input  wire [7:0] delays,    // DYNAMICDELAY
    input  wire       bypass,    // high sends clk_in to the outputs
    input  wire       rst_n,     // active low; an open input is low
    input  wire       latches,   // LATCHINPUTVALUE
    output wire       clk_a,     // port A
    output wire       clk_b,     // port B
    output wire       locked     // active high
);
    localparam IS_SIMPLE = FEEDBACK_PATH == "SIMPLE", IS_EXTERNAL = FEEDBACK_PATH == "EXTERNAL";

    localparam integer SHIFT_DIVIDE = SHIFT_MODE == 2'd1 ? 7 : SHIFT_MODE == 2'd3 ? 5 : 4;

    // From the VCO to GENCLK, and from GENCLK to the loop's divider.
    localparam integer GENCLK_DIVIDE = 1 << DIVQ;
    localparam integer PATH_DIVIDE   = FEEDBACK_PATH == "PHASE_AND_DELAY" ? SHIFT_DIVIDE :
                                       IS_EXTERNAL && EXTERNAL_DIVIDE > 1 ? EXTERNAL_DIVIDE : 1;

    wire         is_bypassed = bypass === 1'b1;
    wire [159:0] vco;
    wire [1:0]   clks;

    lvdssim_pll #(
        .IN_DIVIDE(DIVR + 1.0), .MULTIPLY((DIVF + 1.0) * (IS_SIMPLE ? 1 : GENCLK_DIVIDE * PATH_DIVIDE)),
        .IN_MIN_MHZ(10.0), .IN_MAX_MHZ(133.0), .PFD_MIN_MHZ(10.0), .PFD_MAX_MHZ(133.0),
        .VCO_MIN_MHZ(533.0), .VCO_MAX_MHZ(1066.0), .RESET_MIN_PS(1.0e6)
    ) core (
        .clk_in(clk_in), .feedback(IS_EXTERNAL ? feedback : clk_in), .rst(rst_n !== 1'b1 || is_bypassed),
        .vco(vco), .locked(locked)
    );

    genvar n;
    generate
        for (n = 0; n < 2; n = n + 1) begin : ports
            localparam [127:0] SELECT = n == 0 ? SELECT_A : SELECT_B;
            localparam         IS_SHIFTED = SELECT == "SHIFTREG_0deg" || SELECT == "SHIFTREG_90deg";
            localparam integer DIVIDE = IS_SHIFTED ? SHIFT_DIVIDE : SELECT == "GENCLK_HALF" ? 2 : 1;

            if (SELECT == "NONE") begin : off
                assign clks[n] = 1'b0;
            end else begin : on
                wire clk;

                lvdssim_pll_output #(
                    .DIVIDE(GENCLK_DIVIDE * DIVIDE), .PHASE(SELECT == "SHIFTREG_90deg" ? 360.0 / DIVIDE : 0.0),
                    .DUTY(IS_SHIFTED ? $ceil(DIVIDE / 2.0) / DIVIDE : 0.5),
                    .MIN_MHZ(DIVIDE == 1 ? 16.0 : 0.0), .MAX_MHZ(275.0)
                ) generator (.vco(vco), .locked(locked), .clk(clk));

                assign clks[n] = is_bypassed ? clk_in : clk;

                lvdssim_unmodeled #("this PLLOUT_SELECT") stop (DIVIDE == 1 && SELECT != "GENCLK");
            end
        end

        if (RELATIVE_MODE == "FIXED" && FDA_RELATIVE != 4'd0) begin : delayed
            reg clk = 1'b0;
            always @(posedge clks[0] or negedge clks[0]) clk <= #(150 * FDA_RELATIVE) clks[0];
            assign clk_a = clk;
        end else begin : direct
            assign clk_a = clks[0];
        end

        if (IS_EXTERNAL) begin : external
            lvdssim_ecp5_feedback #(
                .WHAT("an EXTFEEDBACK that is not GENCLK divided by EXTERNAL_DIVIDE_FACTOR"),
                .RATIO((DIVR + 1.0) / (DIVF + 1.0))
            ) check (.in_period(vco[63:0]), .locked(locked), .feedback(feedback));
        end
    endgenerate

    assign clk_b = clks[1];

    lvdssim_rule #("the PLL has no such divider: DIVQ is 1 to 6") divq_rule (DIVQ == 3'd0 || DIVQ == 3'd7);
    lvdssim_rule #("FILTER_RANGE is 0, which bypasses the PLL in Lattice's model") filter_rule (
        FILTER_RANGE == 3'd0 && !is_bypassed
    );

    lvdssim_unmodeled #("this FEEDBACK_PATH") path (
        !IS_SIMPLE && !IS_EXTERNAL && FEEDBACK_PATH != "DELAY" && FEEDBACK_PATH != "PHASE_AND_DELAY"
    );
    lvdssim_unmodeled #("a SHIFTREG_DIV_MODE other than 0, 1 or 3") shift_mode (SHIFT_MODE == 2'd2);
    lvdssim_unmodeled #("a delay in the loop with FDA_FEEDBACK") loop_delay (
        !IS_SIMPLE && FEEDBACK_MODE == "FIXED" && FDA_FEEDBACK != 4'd0
    );
    lvdssim_unmodeled #("a DYNAMICDELAY other than 0") dynamic_delay (
        (!IS_SIMPLE && FEEDBACK_MODE != "FIXED" && |delays[3:0]) || (RELATIVE_MODE != "FIXED" && |delays[7:4])
    );
    lvdssim_unmodeled #("holding the outputs with LATCHINPUTVALUE") gate (ICEGATE && latches);
    lvdssim_unmodeled #("TEST_MODE") test_mode (TEST_MODE);
endmodule

`default_nettype wire
