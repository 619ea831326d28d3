// Requests pixels by their coordinates, and turns them into the words of every data lane.
//
// The pixel source must give the pixel for (x, y) LATENCY clocks later. With two channels, x is
// even, and the source gives two pixels: x in the low half of `pixels`, and x + 1 in the high half.
// `pixels` is ignored outside the picture. During reset, the words are blanking with no sync pulse.
//
// `words` has the layout of a line of a word file: lane k of channel c (odd is 0) is bits 7i+6
// (slot 0) to 7i (slot 6), where i = c * lanes + k. `words` does not include the clock lane.

`timescale 1ps / 1ps
`default_nettype none

module lvds_encoder #(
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
    input  wire                               link_clk,     // one cycle per word
    input  wire                               link_rst,     // synchronous, active high
    output wire [15:0]                        x,            // the column of the requested pixel
    output wire [15:0]                        y,            // the line of the requested pixel
    output wire                               active,       // (x, y) is in the picture
    output wire                               frame_start,  // the first clock of vertical sync
    input  wire [CHANNELS*3*COLOR_BITS-1:0]   pixels,       // {red, green, blue} for each channel
    output reg  [CHANNELS*7*COLOR_BITS/2-1:0] words         // a word for each data lane
);
    localparam integer PIXEL_BITS   = 3 * COLOR_BITS;
    localparam integer CHANNEL_BITS = 7 * COLOR_BITS / 2;

    wire h_sync, v_sync;

    lvds_timing #(
        .CHANNELS(CHANNELS),
        .H_ACTIVE(H_ACTIVE), .H_FRONT(H_FRONT), .H_SYNC(H_SYNC), .H_BACK(H_BACK),
        .V_ACTIVE(V_ACTIVE), .V_FRONT(V_FRONT), .V_SYNC(V_SYNC), .V_BACK(V_BACK)
    ) timing (
        .link_clk(link_clk), .link_rst(link_rst),
        .x(x), .y(y), .active(active),
        .h_sync(h_sync), .v_sync(v_sync), .frame_start(frame_start)
    );

    // The control bits are delayed to match the pixels. Tap n is delayed by n clocks.
    wire [3*LATENCY+2:0] taps;
    wire de, vs, hs;
    assign taps[2:0]    = {active, v_sync, h_sync};
    assign {de, vs, hs} = link_rst ? 3'b000 : taps[3*LATENCY+:3];

    wire [CHANNELS*CHANNEL_BITS-1:0] packed_words;

    genvar channel;
    generate
        if (LATENCY > 0) begin : delay
            reg [3*LATENCY-1:0] late;
            always @(posedge link_clk) late <= link_rst ? {LATENCY{3'b000}} : taps[3*LATENCY-1:0];
            assign taps[3*LATENCY+2:3] = late;
        end

        for (channel = 0; channel < CHANNELS; channel = channel + 1) begin : channels
            lvds_packer #(.COLOR_BITS(COLOR_BITS), .JEIDA(JEIDA), .MIRROR(MIRROR)) packer (
                .pixel(de ? pixels[channel*PIXEL_BITS+:PIXEL_BITS] : {PIXEL_BITS{1'b0}}),
                .de(DE_POSITIVE != 0 ? de : !de),
                .vs(VS_POSITIVE != 0 ? vs : !vs),
                .hs(HS_POSITIVE != 0 ? hs : !hs),
                .words(packed_words[channel*CHANNEL_BITS+:CHANNEL_BITS])
            );
        end
    endgenerate

    always @(posedge link_clk) words <= packed_words;
endmodule

`default_nettype wire
