// Checks the models of Gowin's memories, look-up tables and differential input with random inputs.
// The signature is what Gowin's models give.

`timescale 1ps / 1ps
`default_nettype none

module tb_gowin_memory;
    localparam integer OUTPUTS   = 12 * 32 + 5;
    localparam [31:0]  SIGNATURE = 32'h6b85_ff27;

    `include "memory_bench.vh"

    localparam [255:0] FIRST = {4{64'h9e37_79b9_7f4a_7c15}} / 7, LAST = ~FIRST / 3;

    // The addresses are in the first or the last 256 bits, so that a word is soon read again.
    wire [13:0] read_at = {{6{noise[8]}}, noise[7:0]}, write_at = {{6{noise[17]}}, noise[16:9]};
    wire        rst = noise[21:18] == 4'd0;

    genvar n;
    generate
        for (n = 0; n < 6; n = n + 1) begin : widths
            localparam [127:0] RESET_MODE = n < 3 ? "SYNC" : "ASYNC";

            pROM #(
                .READ_MODE(n % 2 == 1), .BIT_WIDTH(1 << n), .RESET_MODE(RESET_MODE),
                .INIT_RAM_00(FIRST), .INIT_RAM_3F(LAST)
            ) rom (outputs[64*n+:32], read_at, clk, noise[22], noise[23], rst);

            SDPB #(
                .READ_MODE(n % 2 == 0), .BIT_WIDTH_0(32 >> n), .BIT_WIDTH_1(1 << n), .RESET_MODE(RESET_MODE),
                .BLK_SEL_0(3'd1), .BLK_SEL_1(3'd2), .INIT_RAM_00(FIRST), .INIT_RAM_3F(LAST)
            ) ram (
                outputs[64*n+32+:32], noise[62:31], {2'd0, noise[24]}, {1'b0, noise[25], 1'b0}, write_at, read_at,
                other_clk, clk, noise[26], noise[22], noise[23], noise[27], rst
            );
        end
    endgenerate

    LUT1 #(2'h1) lut1 (outputs[384], noise[28]);
    LUT2 #(4'h4) lut2 (outputs[385], noise[28], noise[29]);
    LUT3 #(8'hca) lut3 (outputs[386], noise[28], noise[29], noise[30]);
    LUT4 #(16'h5b1e) lut4 (outputs[387], noise[28], noise[29], noise[30], noise[31]);
    TLVDS_IBUF pair (outputs[388], noise[28], !noise[28]);
endmodule

`default_nettype wire
