// Lattice ECP5 output register for double data rate, with a latency of two cycles.

`timescale 1ps / 1ps
`default_nettype none

module ODDRX1F #(
    /* verilator lint_off UNUSEDPARAM */
    parameter GSR = "ENABLED"
    /* verilator lint_on UNUSEDPARAM */
) (
    input  wire SCLK,    // a rising edge loads two slots; each edge sends one
    input  wire RST,     // asynchronous, active high
    input  wire D0, D1,  // D0 goes first, while SCLK is high
    output wire Q        // to the pad
);
    tri0       reset = RST;
    tri0 [1:0] slots = {D1, D0};

    wire late_rst;
    lvdssim_route model_route (.sent(reset), .arrived(late_rst));

    reg [5:0] queue = 6'd0;  // bit n is sent n edges from now

    always @(posedge SCLK or negedge SCLK or posedge late_rst) begin
        if (late_rst) queue <= 6'd0;
        else queue <= SCLK ? {slots, queue[4:1]} : queue >> 1;
    end

    assign Q = queue[0];
endmodule

`default_nettype wire
