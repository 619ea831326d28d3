// Gowin block RAM, whose port A writes and whose port B reads.

`timescale 1ps / 1ps
`default_nettype none

module SDPB (DO, DI, BLKSELA, BLKSELB, ADA, ADB, CLKA, CLKB, CEA, CEB, OCE, RESETA, RESETB);
    parameter [0:0]   READ_MODE   = 1'b0;  // 1: the output has one more register
    parameter integer BIT_WIDTH_0 = 32, BIT_WIDTH_1 = 32;
    parameter [2:0]   BLK_SEL_0   = 3'd0, BLK_SEL_1 = 3'd0;
    parameter [127:0] RESET_MODE  = "SYNC";

    input wire [31:0] DI;
    input wire [2:0]  BLKSELA, BLKSELB;  // a port is enabled only while this equals its BLK_SEL
    input wire [13:0] ADA, ADB;          // at 16 and 32 bits, the low bits of ADA enable the bytes
    input wire        CLKA, CLKB, CEA, CEB, RESETB;
    /* verilator lint_off UNUSEDSIGNAL */
    input wire        RESETA;            // no effect
    /* verilator lint_on UNUSEDSIGNAL */

    localparam integer READ_WIDTH = BIT_WIDTH_1, BYTE = BIT_WIDTH_0 < 8 ? BIT_WIDTH_0 : 8;

    wire        read_clk = CLKB, reads = CEB && BLKSELB == BLK_SEL_1, rst = RESETB;
    wire [13:0] read_at = ADB;

    `include "lvdssim_gowin_memory.vh"

    lvdssim_unmodeled #("a BIT_WIDTH_0 other than 1, 2, 4, 8, 16 and 32") model_write_width (!is_width(BIT_WIDTH_0));

    wire [31:0] write_at = {18'd0, ADA} & ~(BIT_WIDTH_0 - 1);
    integer     n;

    always @(posedge CLKA) if (CEA && BLKSELA == BLK_SEL_0)
        for (n = 0; n < BIT_WIDTH_0 / BYTE; n = n + 1)
            if (BIT_WIDTH_0 <= 8 || ADA[n]) bits[write_at+BYTE*n+:BYTE] <= DI[BYTE*n+:BYTE];
endmodule

`default_nettype wire
