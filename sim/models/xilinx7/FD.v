// Xilinx flip-flop.

`timescale 1ps / 1ps
`default_nettype none

module FD #(
    parameter [0:0] INIT = 1'b0
) (
    output wire Q,  // starts at INIT
    input  wire C,  // the clock
    input  wire D   // sampled on the rising edge
);
    FDRE #(.INIT(INIT)) model_core (.Q(Q), .C(C), .CE(1'b1), .D(D), .R(1'b0));
endmodule

`default_nettype wire
