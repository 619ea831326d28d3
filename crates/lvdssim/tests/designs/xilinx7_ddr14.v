// A Xilinx 7-series transmitter with a PLL, and a master and a slave OSERDESE2 for each lane. They
// send two words at a time, at 14:1 and double data rate. The oscillator is at 100 MHz.

`timescale 1ns / 1ps

module xilinx7_ddr14 (
    input  wire       clk,
    output wire       lvds_clk_p, lvds_clk_n,
    output wire [2:0] lvds_data_p, lvds_data_n
);
    wire feedback, pll_fast, pll_pixel, pll_pair, locked, fast_clk, pixel_clk, pair_clk;

    PLLE2_ADV #(
        .CLKIN1_PERIOD(10.0), .CLKFBOUT_MULT(14), .CLKOUT0_DIVIDE(8), .CLKOUT1_DIVIDE(28), .CLKOUT2_DIVIDE(56)
    ) pll (
        .CLKIN1(clk), .CLKINSEL(1'b1), .RST(1'b0), .PWRDWN(1'b0), .CLKFBOUT(feedback), .CLKFBIN(feedback),
        .CLKOUT0(pll_fast), .CLKOUT1(pll_pixel), .CLKOUT2(pll_pair), .LOCKED(locked)
    );

    BUFG fast_buffer (.I(pll_fast), .O(fast_clk));
    BUFG pixel_buffer (.I(pll_pixel), .O(pixel_clk));
    BUFG pair_buffer (.I(pll_pair), .O(pair_clk));

    reg early_rst = 1'b1, lane_rst = 1'b1;
    always @(posedge pair_clk) {lane_rst, early_rst} <= {early_rst, !locked};

    wire [20:0] words;
    picture source (.clk(pixel_clk), .words(words));

    wire [27:0] newer = {7'b1100011, words};
    reg  [27:0] older = 28'd0;
    always @(posedge pixel_clk) older <= newer;

    wire [3:0] pins_p, pins_n;
    assign {lvds_clk_p, lvds_data_p} = pins_p;
    assign {lvds_clk_n, lvds_data_n} = pins_n;

    genvar n;
    generate
        for (n = 0; n < 4; n = n + 1) begin : lane
            wire [13:0] d = {older[7*n+:7], newer[7*n+:7]};
            wire [1:0]  shift;
            wire        serial;

            OSERDESE2 #(.DATA_WIDTH(14), .DATA_RATE_TQ("SDR"), .TRISTATE_WIDTH(1), .SERDES_MODE("MASTER")) master (
                .CLK(fast_clk), .CLKDIV(pair_clk), .RST(lane_rst), .OCE(1'b1),
                .D1(d[13]), .D2(d[12]), .D3(d[11]), .D4(d[10]), .D5(d[9]), .D6(d[8]), .D7(d[7]), .D8(d[6]),
                .SHIFTIN1(shift[0]), .SHIFTIN2(shift[1]), .OQ(serial)
            );

            OSERDESE2 #(.DATA_WIDTH(14), .DATA_RATE_TQ("SDR"), .TRISTATE_WIDTH(1), .SERDES_MODE("SLAVE")) slave (
                .CLK(fast_clk), .CLKDIV(pair_clk), .RST(lane_rst), .OCE(1'b1),
                .D3(d[5]), .D4(d[4]), .D5(d[3]), .D6(d[2]), .D7(d[1]), .D8(d[0]),
                .SHIFTOUT1(shift[0]), .SHIFTOUT2(shift[1])
            );

            OBUFDS #(.IOSTANDARD("LVDS_25")) pad (.I(serial), .O(pins_p[n]), .OB(pins_n[n]));
        end
    endgenerate
endmodule
