// Xilinx flip-flop with an asynchronous clear.

`timescale 1ps / 1ps
`default_nettype none

module FDC #(
    parameter [0:0] INIT = 1'b0
) (
    output wire Q,    // starts at INIT
    input  wire C,    // the clock
    input  wire CLR,  // active high
    input  wire D     // sampled on the rising edge
);
    FDCE #(.INIT(INIT)) model_core (.Q(Q), .C(C), .CE(1'b1), .D(D), .CLR(CLR));
endmodule

`default_nettype wire
