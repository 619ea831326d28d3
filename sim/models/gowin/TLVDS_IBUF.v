// Gowin differential input buffer.

`timescale 1ps / 1ps
`default_nettype none

module TLVDS_IBUF (
    output wire O,
    input  wire I,
    /* verilator lint_off UNUSEDSIGNAL */
    input  wire IB  // ignored
    /* verilator lint_on UNUSEDSIGNAL */
);
    assign O = I;
endmodule

`default_nettype wire
