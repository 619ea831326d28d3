// Lattice ECP5 output register for double data rate, with a latency of two cycles.

`timescale 1ps / 1ps
`default_nettype none

module ODDRX1F (
    input  wire SCLK,    // a rising edge loads two slots; each edge sends one
    input  wire RST,     // tie low
    input  wire D0, D1,  // D0 goes first, while SCLK is high
    output wire Q        // to the pad
);
    initial #1 if (RST !== 1'b0) $fatal(1, "%m: this use is not modeled");

    reg [5:0] queue = 6'd0;  // bit n is sent n edges from now

    always @(posedge SCLK or negedge SCLK) queue <= SCLK ? {D1, D0, queue[4:1]} : queue >> 1;

    assign Q = queue[0];
endmodule

`default_nettype wire
