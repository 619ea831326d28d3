// Gowin output register for double data rate. The latency is two cycles.

`timescale 1ps / 1ps
`default_nettype none

module ODDR #(
    parameter [0:0] TXCLK_POL = 1'b0,  // 1: Q1 changes half a cycle before Q0
    parameter [0:0] INIT      = 1'b0
) (
    output wire Q0,  // to the buffer's I
    output wire Q1,  // to the buffer's OEN
    input  wire D0,  // sent while CLK is high
    input  wire D1,  // sent next, while CLK is low
    input  wire TX,  // high releases the pad
    input  wire CLK  // samples all inputs on its rising edge
);
    ODDRC #(.TXCLK_POL(TXCLK_POL), .INIT(INIT)) model_core (
        .Q0(Q0), .Q1(Q1), .D0(D0), .D1(D1), .TX(TX), .CLK(CLK), .CLEAR(1'b0)
    );
endmodule

`default_nettype wire
