// Xilinx flip-flop with an asynchronous preset.

`timescale 1ps / 1ps
`default_nettype none

module FDP #(
    parameter [0:0] INIT = 1'b1
) (
    output wire Q,    // starts at INIT
    input  wire C,    // the clock
    input  wire D,    // sampled on the rising edge
    input  wire PRE   // active high
);
    FDPE #(.INIT(INIT)) model_core (.Q(Q), .C(C), .CE(1'b1), .D(D), .PRE(PRE));
endmodule

`default_nettype wire
