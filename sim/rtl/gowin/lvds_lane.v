// One lane on a Gowin FPGA.

`timescale 1ps / 1ps
`default_nettype none

module lvds_lane #(
    parameter integer TRUE_LVDS = 1  // 1: a pair marked as true LVDS; 0: another pair, at 3.3 V
) (
    input  wire       link_clk,  // one cycle per word
    input  wire       fast_clk,  // from lvds_clocks
    input  wire       lane_rst,  // from lvds_clocks
    input  wire [6:0] word,      // sent MSB first
    input  wire       drive,     // low releases the pads
    output wire       pad_p,     // the + pad of the pair
    output wire       pad_n      // the - pad of the pair
);
    wire serial;

    OVIDEO serializer (
        .PCLK(link_clk), .FCLK(fast_clk), .RESET(lane_rst), .Q(serial),
        .D0(word[6]), .D1(word[5]), .D2(word[4]), .D3(word[3]), .D4(word[2]), .D5(word[1]), .D6(word[0])
    );

    generate
        if (TRUE_LVDS != 0) begin : lvds
            TLVDS_TBUF buffer (.I(serial), .OEN(!drive), .O(pad_p), .OB(pad_n));
        end else begin : lvcmos
            ELVDS_TBUF buffer (.I(serial), .OEN(!drive), .O(pad_p), .OB(pad_n));
        end
    endgenerate
endmodule

`default_nettype wire
