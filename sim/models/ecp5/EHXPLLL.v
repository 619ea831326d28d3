// Lattice ECP5 PLL. Only feedback through CLKOP, with CLKOS as the output, is modeled.

`timescale 1ps / 1ps
`default_nettype none

module EHXPLLL #(
    parameter integer CLKI_DIV     = 1,
    parameter integer CLKFB_DIV    = 1,
    parameter integer CLKOP_DIV    = 8,
    parameter integer CLKOS_DIV    = 8,
    parameter integer CLKOP_CPHASE = 0,  // one less than the divider means no phase shift
    parameter integer CLKOS_CPHASE = 0,
    parameter         CLKOS_ENABLE = "DISABLED",
    parameter         FEEDBK_PATH  = "CLKOP",
    parameter [63:0]  PLLRST_ENA   = "DISABLED"
) (
    input  wire CLKI,   // the reference
    input  wire CLKFB,  // from CLKOP
    input  wire RST,    // active high, for 1 ms or more; ignored without PLLRST_ENA
    input  wire STDBY,  // tie low
    output wire CLKOP,  // constant 1 here, to check the feedback wire
    output wire CLKOS,  // the output
    output wire LOCK    // active high
);
    assign CLKOP = 1'b1;

    initial #1 begin
        if (CLKFB !== 1'b1 || STDBY !== 1'b0 || FEEDBK_PATH != "CLKOP" || CLKOS_ENABLE != "ENABLED" ||
            CLKOP_CPHASE != CLKOP_DIV - 1 || CLKOS_CPHASE != CLKOS_DIV - 1)
            $fatal(1, "%m: this use is not modeled");
        if (CLKI_DIV < 1 || CLKI_DIV > 128 || CLKFB_DIV < 1 || CLKFB_DIV > 80 ||
            CLKOP_DIV < 1 || CLKOP_DIV > 128 || CLKOS_DIV < 1 || CLKOS_DIV > 128)
            $fatal(1, "%m: the PLL has no such divider");
    end

    wire [63:0] vco;
    wire        rst = RST && PLLRST_ENA == "ENABLED";

    lvdssim_pll #(
        .IN_DIVIDE(CLKI_DIV), .MULTIPLY(CLKFB_DIV * CLKOP_DIV), .RESET_MIN_PS(1.0e9),
        .IN_MIN_MHZ(8.0), .IN_MAX_MHZ(400.0), .PFD_MIN_MHZ(10.0), .PFD_MAX_MHZ(400.0),
        .VCO_MIN_MHZ(400.0), .VCO_MAX_MHZ(800.0)
    ) core (.clk_in(CLKI), .rst(rst), .vco(vco), .locked(LOCK));

    lvdssim_pll_output #(.DIVIDE(CLKOS_DIV), .MIN_MHZ(3.125), .MAX_MHZ(400.0)) clkos (
        .vco(vco), .locked(LOCK), .clk(CLKOS)
    );
endmodule

`default_nettype wire
