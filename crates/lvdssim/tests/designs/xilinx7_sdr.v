// A Xilinx 7-series transmitter with an MMCM and one OSERDESE2 for each lane, at 7:1.
// The oscillator is at 100 MHz.

`timescale 1ns / 1ps

module xilinx7_sdr (
    input  wire       clk,
    input  wire       rst_n,
    output wire       lvds_clk_p, lvds_clk_n,
    output wire [2:0] lvds_data_p, lvds_data_n
);
    wire feedback, mmcm_clk, locked, bit_clk, pixel_clk;

    MMCME2_ADV #(.CLKIN1_PERIOD(10.0), .CLKFBOUT_MULT_F(10.5), .CLKOUT0_DIVIDE_F(3.0)) mmcm (
        .CLKIN1(clk), .CLKIN2(1'b0), .CLKINSEL(1'b1), .RST(!rst_n), .PWRDWN(1'b0),
        .CLKFBOUT(feedback), .CLKFBIN(feedback), .CLKOUT0(mmcm_clk), .LOCKED(locked)
    );

    BUFIO bit_buffer (.I(mmcm_clk), .O(bit_clk));
    BUFR #(.BUFR_DIVIDE("7")) pixel_buffer (.I(mmcm_clk), .CE(1'b1), .CLR(1'b0), .O(pixel_clk));

    // The serializers' reset ends on an edge of the pixel clock.
    wire early_rst, lane_rst;
    FDP first_stage (.C(pixel_clk), .PRE(!locked), .D(1'b0), .Q(early_rst));
    FDP second_stage (.C(pixel_clk), .PRE(!locked), .D(early_rst), .Q(lane_rst));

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
            wire       serial;

            OSERDESE2 #(.DATA_WIDTH(7), .DATA_RATE_OQ("SDR"), .DATA_RATE_TQ("SDR"), .TRISTATE_WIDTH(1)) serializer (
                .CLK(bit_clk), .CLKDIV(pixel_clk), .RST(lane_rst), .OCE(1'b1), .OQ(serial),
                .D1(word[6]), .D2(word[5]), .D3(word[4]), .D4(word[3]), .D5(word[2]), .D6(word[1]), .D7(word[0])
            );

            OBUFDS #(.IOSTANDARD("LVDS_25")) pad (.I(serial), .O(pins_p[n]), .OB(pins_n[n]));
        end
    endgenerate
endmodule
