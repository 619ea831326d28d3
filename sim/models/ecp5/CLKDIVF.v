// Lattice ECP5 edge clock divider. Only division by 3.5, without word alignment, is modeled.

`timescale 1ps / 1ps
`default_nettype none

module CLKDIVF #(
    parameter DIV = "2.0"
) (
    input  wire CLKI,     // the edge clock
    input  wire RST,      // asynchronous, active high
    input  wire ALIGNWD,  // tie low
    output wire CDIVX     // the divided clock
);
    initial #1 if (DIV != "3.5" || ALIGNWD !== 1'b0) $fatal(1, "%m: this use is not modeled");

    lvdssim_divider core (.clk_in(CLKI), .rst(RST), .slips(1'b0), .clk_out(CDIVX));
endmodule

`default_nettype wire
