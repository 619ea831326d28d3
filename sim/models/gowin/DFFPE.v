// Gowin flip-flop with a clock enable and an asynchronous preset.

`timescale 1ps / 1ps
`default_nettype none

module DFFPE #(
    parameter [0:0] INIT = 1'b1
) (
    output wire Q,
    input  wire D,
    input  wire CLK,
    input  wire CE,     // active high; an open input is high
    input  wire PRESET  // active high; has priority over CE
);
`ifdef VERILATOR  // there, an open input is 0 and not z
    pullup (CE);
`endif

    lvdssim_flip_flop #(.INIT(INIT), .ASYNC(1'b1)) model_core (
        .clk(CLK), .enable(CE !== 1'b0), .clear(1'b0), .preset(PRESET === 1'b1), .d(D), .q(Q)
    );
endmodule

`default_nettype wire
