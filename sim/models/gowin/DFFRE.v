// Gowin flip-flop with a clock enable and a synchronous reset.

`timescale 1ps / 1ps
`default_nettype none

module DFFRE #(
    parameter [0:0] INIT = 1'b0
) (
    output wire Q,
    input  wire D,
    input  wire CLK,
    input  wire CE,    // active high; an open input is high
    input  wire RESET  // active high; has priority over CE
);
`ifdef VERILATOR  // there, an open input is 0 and not z
    pullup (CE);
`endif

    lvdssim_flip_flop #(.INIT(INIT)) model_core (
        .clk(CLK), .enable(CE !== 1'b0), .clear(RESET === 1'b1), .preset(1'b0), .d(D), .q(Q)
    );
endmodule

`default_nettype wire
