// Xilinx flip-flop with a synchronous reset.

`timescale 1ps / 1ps
`default_nettype none

module FDR #(
    parameter [0:0] INIT = 1'b0
) (
    output wire Q,  // starts at INIT
    input  wire C,  // the clock
    input  wire D,  // sampled on the rising edge
    input  wire R   // active high
);
    FDRE #(.INIT(INIT)) model_core (.Q(Q), .C(C), .CE(1'b1), .D(D), .R(R));
endmodule

`default_nettype wire
