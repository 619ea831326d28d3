`timescale 1ps / 1ps

module tb;
    reg        bit_clk = 0;
    wire       rx_clk, pixel_clk, de, hs, vs;
    wire [3:0] rx_data;
    wire [7:0] r, g, b;

    // In place of a PLL: seven cycles of bit_clk for each period of the clock lane, which is 14 ns.
    always @(posedge rx_clk) repeat (7) begin
        #950 bit_clk <= 1;
        #1000 bit_clk <= 0;
    end

    lvdssim_player #(.DATA_BITS(4)) player (.clock(rx_clk), .data(rx_data));
    rx dut (.bit_clk, .rx_clk, .rx_data, .pixel_clk, .de, .hs, .vs, .r, .g, .b);
    lvdssim_probe #(.TAP("pixels"), .DATA_BITS(27)) probe (
        .clock(pixel_clk), .data({vs, hs, de, r, g, b})
    );
endmodule
