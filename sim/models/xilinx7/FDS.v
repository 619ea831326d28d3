// Xilinx flip-flop with a synchronous set.

`timescale 1ps / 1ps
`default_nettype none

module FDS #(
    parameter [0:0] INIT = 1'b1
) (
    output wire Q,  // starts at INIT
    input  wire C,  // the clock
    input  wire D,  // sampled on the rising edge
    input  wire S   // active high
);
    FDSE #(.INIT(INIT)) model_core (.Q(Q), .C(C), .CE(1'b1), .D(D), .S(S));
endmodule

`default_nettype wire
