// Gowin high-speed clock gate. It stops and starts the clock only while the clock is low.

`timescale 1ps / 1ps
`default_nettype none

module DHCEN (
    input  wire CLKIN,  // the fast clock
    input  wire CE,     // despite its name, high stops the clock; from any domain
    output wire CLKOUT  // the gated clock
);
`ifndef SYNTHESIS  // a Yosys that is too old to know this cell reads only the ports from here
    lvdssim_gate core (.clk_in(CLKIN), .stop(CE), .clk_out(CLKOUT));
`endif
endmodule

`default_nettype wire
