// A complete transmitter in portable logic. See lvds_encoder for the pixel interface, and
// lvds_serializer for the requirements on the clocks.

`timescale 1ps / 1ps
`default_nettype none

module lvds_tx #(
    parameter integer CHANNELS    = 1,     // 1, or 2 with the first pixel on the odd channel
    parameter integer COLOR_BITS  = 6,     // 6, 8 or 10; a channel has half as many data lanes
    parameter integer JEIDA       = 1,     // 1: JEIDA mapping; 0: VESA
    parameter integer MIRROR      = 0,     // 1: send data words last slot first
    parameter integer H_ACTIVE    = 1366,  // pixels
    parameter integer H_FRONT     = 48,    // pixels
    parameter integer H_SYNC      = 32,    // pixels
    parameter integer H_BACK      = 52,    // pixels
    parameter integer V_ACTIVE    = 768,   // lines
    parameter integer V_FRONT     = 1,     // lines
    parameter integer V_SYNC      = 4,     // lines
    parameter integer V_BACK      = 17,    // lines
    parameter integer HS_POSITIVE = 0,     // 1: HS is high during its pulse
    parameter integer VS_POSITIVE = 0,     // 1: VS is high during its pulse
    parameter integer DE_POSITIVE = 1,     // 1: DE is high during active pixels
    parameter integer LATENCY     = 1      // link clocks from x and y to their pixels; may be 0
) (
    input  wire                             link_clk,     // one cycle per word
    input  wire                             link_rst,     // from a register on link_clk
    input  wire                             bit_clk,      // seven times link_clk, at any phase
    output wire [15:0]                      x,            // the column of the requested pixel
    output wire [15:0]                      y,            // the line of the requested pixel
    output wire                             active,       // (x, y) is in the picture
    output wire                             frame_start,  // the first clock of vertical sync
    input  wire [CHANNELS*3*COLOR_BITS-1:0] pixels,       // {red, green, blue} for each channel
    output wire [CHANNELS-1:0]              clock_lanes,  // bit 0 is the odd channel
    output wire [CHANNELS*COLOR_BITS/2-1:0] data_lanes    // the odd channel's lane 0 is bit 0
);
    localparam integer DATA_LANES = CHANNELS * COLOR_BITS / 2;
    localparam [6:0]   CLOCK_WORD = 7'b1100011;

    wire [7*DATA_LANES-1:0] words;

    lvds_encoder #(
        .CHANNELS(CHANNELS), .COLOR_BITS(COLOR_BITS), .JEIDA(JEIDA), .MIRROR(MIRROR),
        .H_ACTIVE(H_ACTIVE), .H_FRONT(H_FRONT), .H_SYNC(H_SYNC), .H_BACK(H_BACK),
        .V_ACTIVE(V_ACTIVE), .V_FRONT(V_FRONT), .V_SYNC(V_SYNC), .V_BACK(V_BACK),
        .HS_POSITIVE(HS_POSITIVE), .VS_POSITIVE(VS_POSITIVE), .DE_POSITIVE(DE_POSITIVE),
        .LATENCY(LATENCY)
    ) encoder (
        .link_clk(link_clk), .link_rst(link_rst),
        .x(x), .y(y), .active(active), .frame_start(frame_start), .pixels(pixels),
        .words(words)
    );

    lvds_serializer #(.LANES(CHANNELS + DATA_LANES)) serializer (
        .link_clk(link_clk), .link_rst(link_rst), .words({{CHANNELS{CLOCK_WORD}}, words}),
        .bit_clk(bit_clk), .lanes({clock_lanes, data_lanes})
    );
endmodule

`default_nettype wire
