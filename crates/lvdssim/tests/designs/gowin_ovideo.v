// A Gowin transmitter with a 25 MHz oscillator. An rPLL makes 175 MHz, and a CLKDIV divides that by
// 3.5. The PLL's lock resets the divider and the serializers.

`timescale 1ns / 1ps

module gowin_ovideo (
    input  wire       clk,
    input  wire       rst_n,
    output wire       lvds_clk_p,
    output wire       lvds_clk_n,
    output wire [2:0] lvds_data_p,
    output wire [2:0] lvds_data_n
);
    wire fast_clk, pixel_clk, locked;

    // As from Gowin's IP generator, which sets DYN_DA_EN if CLKOUTP is not used.
    rPLL #(
        .FCLKIN("25"), .DEVICE("GW1NR-9C"), .IDIV_SEL(0), .FBDIV_SEL(6), .ODIV_SEL(4),
        .DYN_DA_EN("true"), .CLKFB_SEL("internal")
    ) pll (
        .CLKIN(clk), .RESET(!rst_n), .RESET_P(1'b0), .CLKFB(1'b0),
        .FBDSEL(6'd0), .IDSEL(6'd0), .ODSEL(6'd0), .PSDA(4'd0), .DUTYDA(4'd0), .FDLY(4'd0),
        .CLKOUT(fast_clk), .LOCK(locked), .CLKOUTP(), .CLKOUTD(), .CLKOUTD3()
    );

    CLKDIV #(.DIV_MODE("3.5"), .GSREN("false")) divider (
        .HCLKIN(fast_clk), .RESETN(locked), .CALIB(1'b0), .CLKOUT(pixel_clk)
    );

    wire [20:0] words;
    picture source (.clk(pixel_clk), .words(words));

    wire [27:0] lanes = {7'b1100011, words};
    wire [3:0]  pad_p, pad_n;

    genvar lane;
    generate
        for (lane = 0; lane < 4; lane = lane + 1) begin : outputs
            wire [6:0] word = lanes[7*lane+:7];
            wire       serial;

            OVIDEO #(.GSREN("false"), .LSREN("true")) serializer (
                .PCLK(pixel_clk), .FCLK(fast_clk), .RESET(!locked), .Q(serial),
                .D0(word[6]), .D1(word[5]), .D2(word[4]), .D3(word[3]),
                .D4(word[2]), .D5(word[1]), .D6(word[0])
            );

            TLVDS_OBUF buffer (.I(serial), .O(pad_p[lane]), .OB(pad_n[lane]));
        end
    endgenerate

    assign {lvds_clk_p, lvds_data_p} = pad_p;
    assign {lvds_clk_n, lvds_data_n} = pad_n;
endmodule
