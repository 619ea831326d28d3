// The common core of the models of Lattice's EHXPLLL and EHXPLLJ. Bit or field n of a parameter or
// port belongs to divider or output n: CLKOP, CLKOS, CLKOS2 and CLKOS3.
//
// A divider is delayed by CPHASE + 1 - DIV periods of the VCO, plus FPHASE eighths of a period. The
// loop aligns the feedback with the input, so the feedback's own delay advances every output. This
// is why both Diamond's CPHASE of DIV - 1 and ecppll's equal CPHASEs give aligned outputs.

`timescale 1ps / 1ps
`default_nettype none

module lvdssim_ecp5_pll #(
    parameter integer IN_DIVIDE    = 1,
    parameter integer FB_DIVIDE    = 1,
    parameter real    FB_FRACTION  = 0.0,      // is added to FB_DIVIDE
    parameter integer FEEDBACK     = 0,        // the divider in the loop
    parameter [0:0]   INTERNAL     = 1'b0,     // 1: the loop does not use `feedback`
    parameter [127:0] DIVIDES      = {4{32'd8}},
    parameter [127:0] PHASES       = 128'd0,   // 8 * CPHASE + FPHASE
    parameter [3:0]   ENABLED      = 4'b0001,  // 0: the output follows `enables`
    parameter [11:0]  SOURCES      = 12'o3210, // the divider of each output, or 4 for the input
    parameter [0:0]   TRIMS        = 1'b0,     // 1: a TRIM_DELAY is not 0
    parameter [0:0]   DYNAMIC      = 1'b0,     // 1: `steps` shift the phases
    parameter integer FB_MAX       = 128,
    parameter real    IN_MIN_MHZ   = 0.0,
    parameter real    PFD_MIN_MHZ  = 0.0,
    parameter real    VCO_MIN_MHZ  = 0.0,
    parameter real    OUT_MIN_MHZ  = 0.0,
    parameter real    RESET_MIN_PS = 0.0
) (
    input  wire       clk_in,    // the reference
    input  wire       feedback,  // CLKFB
    input  wire       rst,       // active high
    input  wire [3:0] enables,   // active high
    /* verilator lint_off UNUSEDSIGNAL */
    input  wire [1:0] steps,     // PHASESTEP and the load input; both act on a falling edge
    /* verilator lint_on UNUSEDSIGNAL */
    output wire [3:0] clks,      // low while disabled
    output wire       loop_clk,  // CLKINTFB
    output wire       locked     // active high
);
    function integer divide(input integer divider);
        divide = DIVIDES[32*divider+:32];
    endfunction

    // In eighths of a period of the VCO.
    function integer delay(input integer divider);
        delay = PHASES[32*divider+:32] + 8 - 8 * divide(divider);
    endfunction

    localparam real LOOP_DIVIDE = FB_DIVIDE + FB_FRACTION;

    wire [159:0] vco;

    lvdssim_pll #(
        .IN_DIVIDE(IN_DIVIDE), .MULTIPLY(LOOP_DIVIDE * divide(FEEDBACK)), .RESET_MIN_PS(RESET_MIN_PS),
        .IN_MIN_MHZ(IN_MIN_MHZ), .IN_MAX_MHZ(400.0), .PFD_MIN_MHZ(PFD_MIN_MHZ), .PFD_MAX_MHZ(400.0),
        .VCO_MIN_MHZ(VCO_MIN_MHZ), .VCO_MAX_MHZ(800.0)
    ) core (.clk_in(clk_in), .feedback(INTERNAL ? clk_in : feedback), .rst(rst), .vco(vco), .locked(locked));

    assign loop_clk = clks[FEEDBACK];

    // One check serves all outputs, because each check slows the simulation.
    wire [3:0] is_missing;
    lvdssim_unmodeled #("an ENCLK input for an output whose divider is 1 or 8") missing (|is_missing);

    genvar n;
    generate
        for (n = 0; n < 4; n = n + 1) begin : outputs
            localparam integer SOURCE = {29'd0, SOURCES[3*n+:3]};
            localparam integer DIVIDE = divide(SOURCE % 4);

            // The tools leave the divider of an unused output at 1 or 8.
            localparam IS_UNUSED = !ENABLED[n] && (DIVIDE == 1 || DIVIDE == 8);

            // LiteX closes the internal loop with an output that is too fast for any other use.
            localparam real MAX_MHZ = INTERNAL && SOURCE == FEEDBACK ? 800.0 : 400.0;

            assign is_missing[n] = SOURCE != 4 && IS_UNUSED && enables[n];

            if (SOURCE == 4) begin : bypassed
                assign clks[n] = clk_in && !rst && (ENABLED[n] || enables[n]);
            end else if (IS_UNUSED) begin : off
                assign clks[n] = 1'b0;
            end else if (DIVIDE < 1) begin : zero
                assign clks[n] = 1'b0;
                lvdssim_unmodeled #("an output whose DIV is less than 1") stop (1'b1);
            end else begin : divided
                wire clk;

                lvdssim_pll_output #(
                    .DIVIDE(DIVIDE), .PHASE(45.0 * (delay(SOURCE) - delay(FEEDBACK)) / DIVIDE),
                    .MIN_MHZ(OUT_MIN_MHZ), .MAX_MHZ(MAX_MHZ)
                ) generator (.vco(vco), .locked(locked), .clk(clk));

                if (ENABLED[n]) begin : constant
                    assign clks[n] = clk;
                end else begin : gated
                    DCCA gate (.CLKI(clk), .CE(enables[n]), .CLKO(clks[n]));
                end
                if (DIVIDE > 128) begin : illegal
                    lvdssim_rule #("the PLL has no such divider: an output's DIV is at most 128") rule (1'b1);
                end
            end
        end

        if (IN_DIVIDE < 1 || FB_DIVIDE < 1) begin : zero
            lvdssim_unmodeled #("a CLKI_DIV or CLKFB_DIV that is less than 1") stop (1'b1);
        end else if (IN_DIVIDE > 128 || FB_DIVIDE > FB_MAX) begin : illegal
            lvdssim_rule #("the PLL has no such divider: CLKI_DIV or CLKFB_DIV is too large") rule (1'b1);
        end
        if (!INTERNAL) begin : external
            lvdssim_ecp5_feedback #(
                .WHAT("a CLKFB whose frequency is not that of the output that FEEDBK_PATH selects"),
                .RATIO(IN_DIVIDE / LOOP_DIVIDE)
            ) check (.in_period(vco[63:0]), .locked(locked), .feedback(feedback));
        end
        if (TRIMS) begin : trimmed
            lvdssim_unmodeled #("CLKOP_TRIM_DELAY or CLKOS_TRIM_DELAY") stop (1'b1);
        end
        if (DYNAMIC) begin : dynamic
            reg has_stepped = 1'b0;
            always @(negedge steps[0] or negedge steps[1]) if (locked) has_stepped <= 1'b1;

            lvdssim_unmodeled #("a dynamic phase shift with PHASESTEP or its load input") stop (has_stepped);
        end
    endgenerate
endmodule

`default_nettype wire
