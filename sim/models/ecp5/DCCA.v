// Lattice clock buffer with an enable. It passes only whole pulses.

`timescale 1ps / 1ps
`default_nettype none

module DCCA (
    input  wire CLKI,  // the clock
    input  wire CE,    // active high; an open input is high
    output wire CLKO   // CLKI, or low while disabled
);
`ifdef VERILATOR  // there, an open input is 0 and not z
    pullup (CE);
`endif

    wire enable  = CE !== 1'b0;
    reg  enabled = 1'b1;

    /* verilator lint_off LATCH */
    always @* if (!CLKI) enabled = enable;
    /* verilator lint_on LATCH */

    assign CLKO = CLKI && enabled;
endmodule

`default_nettype wire
