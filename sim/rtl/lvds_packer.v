// Puts one pixel and the control bits into the words of one channel's data lanes. It has no logic.
//
//   mapping    COLOR_BITS  JEIDA   lanes
//   jeida-18   6           either  3
//   vesa-24    8           0       4
//   jeida-24   8           1       4
//   vesa-30    10          0       5
//   jeida-30   10          1       5
//
// The layouts are those of the Linux kernel's lvds-data-mapping.yaml.

`timescale 1ps / 1ps
`default_nettype none

module lvds_packer #(
    parameter integer COLOR_BITS = 6,  // 6, 8 or 10
    parameter integer JEIDA      = 1,  // 1: lanes 0 to 2 carry the top six bits; 0: the bottom six
    parameter integer MIRROR     = 0   // 1: send each word last slot first
) (
    input  wire [3*COLOR_BITS-1:0]   pixel,  // {red, green, blue}
    input  wire                      de,     // data enable, in the polarity that is sent
    input  wire                      vs,     // vertical sync, in the polarity that is sent
    input  wire                      hs,     // horizontal sync, in the polarity that is sent
    output wire [7*COLOR_BITS/2-1:0] words   // lane k is bits 7k+6 (slot 0) to 7k (slot 6)
);
    localparam integer LANES = COLOR_BITS / 2;
    localparam integer BASE  = JEIDA != 0 ? COLOR_BITS - 6 : 0;

    wire [COLOR_BITS-1:0] red, green, blue;
    assign {red, green, blue} = pixel;

    wire [5:0] r = red[BASE+:6];
    wire [5:0] g = green[BASE+:6];
    wire [5:0] b = blue[BASE+:6];

    genvar lane;
    generate
        if (COLOR_BITS != 6 && COLOR_BITS != 8 && COLOR_BITS != 10) begin : bad_depth
            COLOR_BITS_must_be_6_8_or_10 stop ();
        end

        for (lane = 0; lane < LANES; lane = lane + 1) begin : lanes
            wire [6:0] word;

            if (lane == 0) begin : lane_0
                assign word = {g[0], r[5:0]};
            end else if (lane == 1) begin : lane_1
                assign word = {b[1:0], g[5:1]};
            end else if (lane == 2) begin : lane_2
                assign word = {de, vs, hs, b[5:2]};
            end else begin : further_lane
                // Two more bits of each color: the next lower bits in JEIDA, the next higher in
                // VESA.
                localparam integer LOW = JEIDA != 0 ? COLOR_BITS - 2 * lane - 2 : 2 * lane;
                assign word = {1'b0, blue[LOW+:2], green[LOW+:2], red[LOW+:2]};
            end

            if (MIRROR != 0) begin : mirrored
                assign words[7*lane+:7] =
                    {word[0], word[1], word[2], word[3], word[4], word[5], word[6]};
            end else begin : straight
                assign words[7*lane+:7] = word;
            end
        end
    endgenerate
endmodule

`default_nettype wire
