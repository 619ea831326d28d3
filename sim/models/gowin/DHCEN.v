// Gowin high-speed clock gate. It stops and starts the clock only while the clock is low.

`timescale 1ps / 1ps
`default_nettype none

module DHCEN (
    output wire CLKOUT,  // the gated clock
    input  wire CLKIN,   // the fast clock
    input  wire CE       // despite its name, high stops the clock; from any domain
);
`ifndef SYNTHESIS  // a Yosys that is too old to know this cell reads only the ports from here
    tri0 stop = CE;

    lvdssim_gate model_core (.clk_in(CLKIN), .stop(stop), .clk_out(CLKOUT));
`endif
endmodule

`default_nettype wire
