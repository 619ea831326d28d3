`timescale 1ps / 1ps

module tb (
    input wire rst  // from the test
);
    reg        bit_clk = 0;
    wire       tx_clk;
    wire [3:0] tx_data;

    initial forever #1000 bit_clk = !bit_clk;

    tx dut (.bit_clk, .rst, .tx_clk, .tx_data);
    lvdssim_probe #(.DATA_BITS(4)) probe (.clock(tx_clk), .data(tx_data));
endmodule
