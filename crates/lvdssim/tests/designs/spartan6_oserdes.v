// A Spartan-6 transmitter with a master and a slave OSERDES2 for each lane, at 7:1.
// The oscillator is at 100 MHz.

`timescale 1ns / 1ps

module spartan6_oserdes (
    input  wire       clk,
    input  wire       rst,
    output wire       lvds_clk_p, lvds_clk_n,
    output wire [2:0] lvds_data_p, lvds_data_n
);
    wire reference, feedback, pll_fast, pll_pixel, pll_locked;
    wire pixel_clk, io_clk, strobe, io_locked;

    IBUFG input_buffer (.I(clk), .O(reference));

    PLL_BASE #(
        .CLKIN_PERIOD(10.0), .CLKFBOUT_MULT(7), .CLKOUT0_DIVIDE(2), .CLKOUT2_DIVIDE(14), .COMPENSATION("INTERNAL")
    ) pll (
        .CLKIN(reference), .RST(rst), .CLKFBOUT(feedback), .CLKFBIN(feedback),
        .CLKOUT0(pll_fast), .CLKOUT2(pll_pixel), .LOCKED(pll_locked)
    );

    BUFG pixel_buffer (.I(pll_pixel), .O(pixel_clk));

    BUFPLL #(.DIVIDE(7)) io_buffer (
        .PLLIN(pll_fast), .GCLK(pixel_clk), .LOCKED(pll_locked),
        .IOCLK(io_clk), .SERDESSTROBE(strobe), .LOCK(io_locked)
    );

    wire [20:0] words;
    picture source (.clk(pixel_clk), .words(words));

    wire [27:0] all_words = {7'b1100011, words};
    wire [3:0]  pins_p, pins_n;
    assign {lvds_clk_p, lvds_data_p} = pins_p;
    assign {lvds_clk_n, lvds_data_n} = pins_n;

    genvar n;
    generate
        for (n = 0; n < 4; n = n + 1) begin : lane
            wire [6:0] word = all_words[7*n+:7];
            wire       to_slave, to_master, serial;

            OSERDES2 #(.DATA_WIDTH(7), .DATA_RATE_OQ("SDR"), .DATA_RATE_OT("SDR"), .SERDES_MODE("MASTER")) master (
                .CLK0(io_clk), .CLK1(1'b0), .CLKDIV(pixel_clk), .IOCE(strobe), .RST(!io_locked), .OCE(1'b1),
                .D1(word[2]), .D2(word[1]), .D3(word[0]), .D4(1'b0), .TRAIN(1'b0),
                .SHIFTOUT1(to_slave), .SHIFTIN3(to_master), .OQ(serial)
            );

            OSERDES2 #(.DATA_WIDTH(7), .DATA_RATE_OQ("SDR"), .DATA_RATE_OT("SDR"), .SERDES_MODE("SLAVE")) slave (
                .CLK0(io_clk), .CLK1(1'b0), .CLKDIV(pixel_clk), .IOCE(strobe), .RST(!io_locked), .OCE(1'b1),
                .D1(word[6]), .D2(word[5]), .D3(word[4]), .D4(word[3]), .TRAIN(1'b0),
                .SHIFTIN1(to_slave), .SHIFTOUT3(to_master)
            );

            OBUFDS #(.IOSTANDARD("LVDS_33")) pad (.I(serial), .O(pins_p[n]), .OB(pins_n[n]));
        end
    endgenerate
endmodule
