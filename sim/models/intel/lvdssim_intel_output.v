// One output of an Intel PLL, whose phase is given as a time.
//
// A real PLL shifts in eighths of the VCO's period, but the parameters are rounded to picoseconds.
// This module undoes the rounding, so that edges which coincide on the chip coincide here too.

`timescale 1ps / 1ps
`default_nettype none

module lvdssim_intel_output #(
    parameter real    IN_PS    = 1000.0,  // the stated period of the PLL's input
    parameter real    RATIO    = 1.0,     // this output's frequency over the input's
    parameter real    FASTEST  = 1.0,     // the highest RATIO of the PLL's outputs
    parameter [255:0] PHASE    = "0",     // the delay, as text in "ps" (the default), "ns" or "deg"
    parameter real    SHIFT_PS = 0.0,     // a further delay
    parameter real    DUTY     = 0.5,
    parameter real    MAX_MHZ  = 1.0e4
) (
    input  wire [159:0] vco,     // from lvdssim_pll, with no multiplication
    input  wire         locked,  // from lvdssim_pll
    output wire         clk      // low while the PLL is stopped
);
    `include "lvdssim_intel_text.vh"

    // The text without its digits, points, spaces and plus signs, in lower case.
    function [255:0] rest(input [255:0] text);
        integer at;
        begin
            rest = 0;
            for (at = 31; at >= 0; at = at - 1)
                if (text[8*at+:8] > " " && text[8*at+:8] != "+" && text[8*at+:8] != "." &&
                    (text[8*at+:8] < "0" || text[8*at+:8] > "9"))
                    rest = {rest[247:0], text[8*at+:8] | 8'h20};
        end
    endfunction

    localparam [255:0] UNIT = rest(PHASE);

    localparam real PERIOD_PS = IN_PS / RATIO;
    localparam real UNIT_PS   = UNIT == 0 || UNIT == "ps" ? 1.0 : UNIT == "-" || UNIT == "-ps" ? -1.0 :
                                UNIT == "ns" ? 1000.0 : UNIT == "-ns" ? -1000.0 :
                                UNIT == "deg" ? PERIOD_PS / 360.0 : UNIT == "-deg" ? -PERIOD_PS / 360.0 : 0.0;
    localparam real STATED_PS = number(PHASE) * UNIT_PS + SHIFT_PS;

    // This step fits a VCO at 1, 2, 3 or 6 times the fastest output.
    localparam real STEP_PS  = IN_PS / FASTEST / 48.0;
    localparam real NEAR_PS  = $floor(STATED_PS / STEP_PS + 0.5) * STEP_PS;
    localparam real DELAY_PS = NEAR_PS > STATED_PS - 3.0 && NEAR_PS < STATED_PS + 3.0 ? NEAR_PS : STATED_PS;

    // A duty cycle is rounded to whole percent: 57 stands for 4/7.
    localparam real HALVES    = 2.0 * FASTEST / RATIO;
    localparam real NEAR_DUTY = $floor(DUTY * HALVES + 0.5) / HALVES;
    localparam      IS_NEAR   = DUTY != 0.5 && NEAR_DUTY > DUTY - 0.005 && NEAR_DUTY < DUTY + 0.005;

    lvdssim_unmodeled #("a phase shift that is not text in ps, ns or deg") unit (UNIT_PS == 0.0);

    lvdssim_pll_output #(
        .DIVIDE(1.0 / RATIO), .PHASE(360.0 * DELAY_PS / PERIOD_PS), .DUTY(IS_NEAR ? NEAR_DUTY : DUTY),
        .MAX_MHZ(MAX_MHZ)
    ) core (.vco(vco), .locked(locked), .clk(clk));
endmodule

`default_nettype wire
