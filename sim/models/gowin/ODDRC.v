// Gowin output register for double data rate, with a clear. The latency is two cycles.

`timescale 1ps / 1ps
`default_nettype none

module ODDRC #(
    parameter [0:0] TXCLK_POL = 1'b0,  // 1: Q1 changes half a cycle before Q0
    parameter [0:0] INIT      = 1'b0
) (
    output wire Q0,    // to the buffer's I
    output wire Q1,    // to the buffer's OEN
    input  wire D0,    // sent while CLK is high
    input  wire D1,    // sent next, while CLK is low
    input  wire TX,    // high releases the pad
    input  wire CLK,   // samples all inputs on its rising edge
    input  wire CLEAR  // asynchronous, active high; sets Q0 low and Q1 to INIT
);
    /* verilator lint_off SYNCASYNCNET */
    wire late_rst;
    /* verilator lint_on SYNCASYNCNET */
    lvdssim_route model_route (.sent(CLEAR === 1'b1), .arrived(late_rst));

    tri0 [2:0] inputs  = {TX, D1, D0};
    reg  [2:0] sampled = {3{INIT}}, delayed = {3{INIT}};

    always @(posedge CLK or posedge late_rst) begin
        if (late_rst) {delayed, sampled} <= {2{INIT, 2'b00}};
        else {delayed, sampled} <= {sampled, inputs};
    end

    lvdssim_ddr #(.INIT(INIT), .ASYNC(1'b1)) model_data (
        .clk(CLK), .enable(1'b1), .clear(late_rst), .preset(1'b0), .first(delayed[0]), .second(delayed[1]), .q(Q0)
    );

    lvdssim_flip_flop #(.INIT(INIT), .ASYNC(1'b1)) model_release (
        .clk(CLK ^ TXCLK_POL), .enable(1'b1), .clear(late_rst && !INIT), .preset(late_rst && INIT),
        .d(delayed[2]), .q(Q1)
    );
endmodule

`default_nettype wire
