// Lattice MachXO2 and MachXO3 output register for double data rate.

`timescale 1ps / 1ps
`default_nettype none

module ODDRXE #(
    /* verilator lint_off UNUSEDPARAM */
    parameter GSR = "ENABLED"
    /* verilator lint_on UNUSEDPARAM */
) (
    input  wire D0, D1,  // D0 goes first, from the rising edge that samples both
    input  wire SCLK,    // each edge sends a slot
    input  wire RST,     // asynchronous, active high
    output wire Q        // to the pad
);
    tri0 reset = RST, first = D0, second = D1;

    wire late_rst;
    lvdssim_route model_route (.sent(reset), .arrived(late_rst));

    lvdssim_ddr #(.ASYNC(1'b1)) model_core (
        .clk(SCLK), .enable(1'b1), .clear(late_rst), .preset(1'b0), .first(first), .second(second), .q(Q)
    );
endmodule

`default_nettype wire
