// Gowin PLL. Only fixed dividers and internal feedback are modeled.

`timescale 1ps / 1ps
`default_nettype none

module rPLL #(
    parameter [127:0] FCLKIN    = "100.0",  // in MHz; must match the real input frequency
    parameter [79:0]  DEVICE    = "GW1N-1",
    parameter integer IDIV_SEL  = 0,        // one less than the input divider
    parameter integer FBDIV_SEL = 0,        // one less than the feedback divider
    parameter integer ODIV_SEL  = 8         // from the VCO to CLKOUT, inside the loop
) (
    input  wire       CLKIN,                  // the reference
    input  wire       RESET,                  // active high
    input  wire       RESET_P, CLKFB,         // tie low
    input  wire [5:0] IDSEL, FBDSEL, ODSEL,   // tie low
    input  wire [3:0] PSDA, DUTYDA, FDLY,     // tie low
    output wire       CLKOUT,                 // the output
    output wire       LOCK                    // active high
);
    localparam GW2A = DEVICE == "GW2A-18C";

    // Converts a decimal number in text to millionths.
    function integer millionths(input [127:0] text);
        integer at, unit;
        begin
            millionths = 0;
            unit       = 1_000_000;
            for (at = 15; at >= 0; at = at - 1) begin
                if (text[8*at+:8] == "." || unit < 1_000_000) begin
                    millionths = millionths + (text[8*at+:8] == "." ? 0 : unit * text[8*at+:4]);
                    unit       = unit / 10;
                end else millionths = millionths * 10 + unit * text[8*at+:4];
            end
        end
    endfunction

    initial #1 begin
        if ({RESET_P, CLKFB, IDSEL, FBDSEL, ODSEL, PSDA, DUTYDA, FDLY} !== 32'd0)
            $fatal(1, "%m: this use is not modeled");
        if (IDIV_SEL < 0 || IDIV_SEL > 63 || FBDIV_SEL < 0 || FBDIV_SEL > 63 || ODIV_SEL < 2 ||
            ODIV_SEL > 128 || (ODIV_SEL % 16 != 0 && 8 % ODIV_SEL != 0))
            $fatal(1, "%m: the PLL has no such divider");
    end

    wire [63:0] vco;

    lvdssim_pll #(
        .IN_DIVIDE(IDIV_SEL + 1), .MULTIPLY((FBDIV_SEL + 1) * ODIV_SEL),
        .STATED_MHZ(millionths(FCLKIN) / 1.0e6),
        .PFD_MIN_MHZ(3.0), .PFD_MAX_MHZ(GW2A ? 500.0 : 400.0),
        .VCO_MIN_MHZ(GW2A ? 500.0 : 400.0), .VCO_MAX_MHZ(GW2A ? 1250.0 : 1200.0)
    ) core (.clk_in(CLKIN), .rst(RESET), .vco(vco), .locked(LOCK));

    lvdssim_pll_output #(.DIVIDE(ODIV_SEL), .MAX_MHZ(GW2A ? 625.0 : 600.0)) clkout (
        .vco(vco), .locked(LOCK), .clk(CLKOUT)
    );
endmodule

`default_nettype wire
