// One lane on any two 3.3 V pads of a Gowin FPGA, fed by lvds_gearbox.
//
// OVIDEO uses the I/O logic of both pads of a pair, and the open-source tools do not place its 3.3
// V buffer on a pair that supports true LVDS. OSER4 uses the I/O logic of only one pad. So each pad
// has an OSER4, and one of the two sends the inverted data.

`timescale 1ps / 1ps
`default_nettype none

module lvds_lane_oser4 (
    input  wire       word_clk,  // from lvds_clocks_oser4
    input  wire       fast_clk,  // from lvds_clocks_oser4
    input  wire       lane_rst,  // from lvds_clocks_oser4
    input  wire [3:0] word,      // four slots, sent MSB first
    input  wire       drive,     // low releases the pads. While lane_rst is high, both are low
    output wire       pad_p,     // the + pad of the pair
    output wire       pad_n      // the - pad of the pair
);
    wire [1:0] serial, released;

    genvar pad;
    generate
        for (pad = 0; pad < 2; pad = pad + 1) begin : pads
            wire [3:0] d = pad == 0 ? word : ~word;

            OSER4 serializer (
                .PCLK(word_clk), .FCLK(fast_clk), .RESET(lane_rst), .Q0(serial[pad]),
                .D0(d[3]), .D1(d[2]), .D2(d[1]), .D3(d[0]),
                .TX0(!drive), .TX1(!drive), .Q1(released[pad])
            );
        end
    endgenerate

    TBUF buffer_p (.I(serial[0]), .OEN(released[0]), .O(pad_p));
    TBUF buffer_n (.I(serial[1]), .OEN(released[1]), .O(pad_n));
endmodule

`default_nettype wire
