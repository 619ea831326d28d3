// Xilinx inverter.

`timescale 1ps / 1ps
`default_nettype none

module INV #(
    /* verilator lint_off UNUSEDPARAM */
    parameter LOC = "UNPLACED"
    /* verilator lint_on UNUSEDPARAM */
) (
    output wire O,  // the inverse of I
    input  wire I   // any signal
);
    assign O = !I;
endmodule

`default_nettype wire
