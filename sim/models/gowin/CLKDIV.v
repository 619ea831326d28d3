// Gowin high-speed clock divider. Only division by 2 or 3.5, with a constant CALIB, is modeled.
//
// A falling edge of CALIB delays the output, by one cycle when dividing by 3.5. Gowin's model
// treats a CALIB that is low at the end of the reset as such an edge, and this model does the same.

`timescale 1ps / 1ps
`default_nettype none

module CLKDIV #(
    parameter [23:0] DIV_MODE = "2"
) (
    input  wire HCLKIN,  // the fast clock
    input  wire RESETN,  // asynchronous, active low
    input  wire CALIB,   // tie high or low
    output wire CLKOUT   // the divided clock
);
`ifndef SYNTHESIS  // a Yosys that is too old to know this cell reads only the ports from here
    initial #1 if (DIV_MODE != "2" && DIV_MODE != "3.5") $fatal(1, "%m: this use is not modeled");

    lvdssim_divider #(.EDGES(DIV_MODE == "2" ? 4 : 7)) core (
        .clk_in(HCLKIN), .rst(!RESETN), .slips(DIV_MODE == "3.5" && !CALIB), .clk_out(CLKOUT)
    );
`endif
endmodule

`default_nettype wire
