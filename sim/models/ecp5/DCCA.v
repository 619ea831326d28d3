// Lattice clock buffer with an enable. It passes only whole pulses.

`timescale 1ps / 1ps
`default_nettype none

module DCCA (
    input  wire CLKI,  // the clock
`ifdef VERILATOR
    input  tri1 CE,    // active high; an open input is high
`else
    input  wire CE,  // Icarus cannot connect a variable to a tri1 port
`endif
    output wire CLKO   // CLKI, or low while disabled
);
    wire enable  = CE !== 1'b0;
    reg  enabled = 1'b1;

    /* verilator lint_off LATCH */
    always @* if (!CLKI) enabled = enable;
    /* verilator lint_on LATCH */

    assign CLKO = CLKI && enabled;
endmodule

`default_nettype wire
