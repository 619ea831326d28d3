`timescale 1ps / 1ps

module tb (
    input wire bit_clk, rst  // from main.cpp
);
    wire       tx_clk;
    wire [3:0] tx_data;

    tx dut (.bit_clk, .rst, .tx_clk, .tx_data);
    lvdssim_probe #(.DATA_BITS(4)) probe (.clock(tx_clk), .data(tx_data));
endmodule
