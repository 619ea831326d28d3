// Xilinx flip-flop with an enable and a synchronous reset.

`timescale 1ps / 1ps
`default_nettype none

module FDRE #(
    parameter [0:0] INIT = 1'b0,
    parameter [0:0] IS_C_INVERTED = 1'b0,
    parameter [0:0] IS_D_INVERTED = 1'b0,
    parameter [0:0] IS_R_INVERTED = 1'b0,
    /* verilator lint_off UNUSEDPARAM */
    parameter LOC = "UNPLACED", MSGON = "TRUE", XON = "TRUE"
    /* verilator lint_on UNUSEDPARAM */
) (
    output wire Q,   // starts at INIT
    input  wire C,   // the clock
    input  wire CE,  // the clock enable
    input  wire D,   // sampled on the rising edge
    input  wire R    // active high
);
`ifdef VERILATOR  // there, an open input is 0 and not z
    pullup (CE);
`endif

    lvdssim_flip_flop #(.INIT(INIT), .ASYNC(1'b0)) model_core (
        .clk(C ^ IS_C_INVERTED), .enable(CE !== 1'b0), .d(D ^ IS_D_INVERTED), .q(Q),
        .clear(R === !IS_R_INVERTED), .preset(1'b0)
    );
endmodule

`default_nettype wire
