// Gowin block ROM.

`timescale 1ps / 1ps
`default_nettype none

module pROM (DO, AD, CLK, CE, OCE, RESET);
    parameter [0:0]   READ_MODE  = 1'b0;  // 1: the output has one more register
    parameter integer BIT_WIDTH  = 32;
    parameter [127:0] RESET_MODE = "SYNC";

    input wire [13:0] AD;
    input wire        CLK, CE, RESET;

    localparam integer READ_WIDTH = BIT_WIDTH;

    wire        read_clk = CLK, reads = CE, rst = RESET;
    wire [13:0] read_at = AD;

    `include "lvdssim_gowin_memory.vh"
endmodule

`default_nettype wire
