// One lane on the left or right edge of a Lattice ECP5. With IO_TYPE=LVDS or LVCMOS33D, the tools
// drive the - pad of the pair themselves.

`timescale 1ps / 1ps
`default_nettype none

module lvds_lane (
    input  wire       link_clk,  // one cycle per word
    input  wire       fast_clk,  // from lvds_clocks
    input  wire       lane_rst,  // from lvds_clocks
    input  wire [6:0] word,      // sent MSB first
    input  wire       drive,     // low releases the pads
    output wire       pad_p      // the + pad of the pair
);
    wire serial;

    ODDR71B serializer (
        .SCLK(link_clk), .ECLK(fast_clk), .RST(lane_rst), .Q(serial),
        .D0(word[6]), .D1(word[5]), .D2(word[4]), .D3(word[3]), .D4(word[2]), .D5(word[1]), .D6(word[0])
    );

    OBZ buffer (.I(serial), .T(!drive), .O(pad_p));
endmodule

`default_nettype wire
