// Xilinx flip-flop with an enable.

`timescale 1ps / 1ps
`default_nettype none

module FDE #(
    parameter [0:0] INIT = 1'b0
) (
    output wire Q,   // starts at INIT
    input  wire C,   // the clock
    input  wire CE,  // the clock enable
    input  wire D    // sampled on the rising edge
);
`ifdef VERILATOR  // there, an open input is 0 and not z
    pullup (CE);
`endif

    lvdssim_flip_flop #(.INIT(INIT)) model_core (
        .clk(C), .enable(CE !== 1'b0), .d(D), .q(Q), .clear(1'b0), .preset(1'b0)
    );
endmodule

`default_nettype wire
