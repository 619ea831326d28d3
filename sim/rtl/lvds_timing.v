// Counts through a video mode, one link clock at a time.
//
// A frame consists of sync, back porch, active lines and front porch. A line has the same parts, in
// pixels. After reset, the count is at the start of both sync pulses. Horizontal sizes are always
// in pixels, not link clocks. With two channels, they must be even.

`timescale 1ps / 1ps
`default_nettype none

module lvds_timing #(
    parameter integer CHANNELS = 1,     // pixels per link clock: 1 or 2
    parameter integer H_ACTIVE = 1366,  // pixels
    parameter integer H_FRONT  = 48,    // pixels
    parameter integer H_SYNC   = 32,    // pixels
    parameter integer H_BACK   = 52,    // pixels
    parameter integer V_ACTIVE = 768,   // lines
    parameter integer V_FRONT  = 1,     // lines
    parameter integer V_SYNC   = 4,     // lines
    parameter integer V_BACK   = 17     // lines
) (
    input  wire              link_clk,    // one cycle per word
    input  wire              link_rst,    // synchronous, active high
    output reg signed [15:0] x,           // this clock's first pixel; negative before the picture
    output reg signed [15:0] y,           // this line; negative above the picture
    output wire              active,      // (x, y) is in the picture
    output wire              h_sync,      // high during the HS pulse, for any panel polarity
    output wire              v_sync,      // high during the VS pulse, for any panel polarity
    output wire              frame_start  // high for the first clock of a frame
);
    localparam integer X_FIRST = -(H_SYNC + H_BACK);
    localparam integer X_BACK  = -H_BACK;
    localparam integer X_LAST  = H_ACTIVE + H_FRONT - CHANNELS;
    localparam integer Y_FIRST = -(V_SYNC + V_BACK);
    localparam integer Y_BACK  = -V_BACK;
    localparam integer Y_LAST  = V_ACTIVE + V_FRONT - 1;

    generate
        // Verilog-2005 has no $error, so a module that does not exist stops the build.
        if (CHANNELS != 1 && CHANNELS != 2) begin : bad_channels
            CHANNELS_must_be_1_or_2 stop ();
        end else if ((H_ACTIVE | H_FRONT | H_SYNC | H_BACK) % CHANNELS != 0) begin : bad_mode
            horizontal_sizes_must_be_even_on_two_channels stop ();
        end
    endgenerate

    always @(posedge link_clk) begin
        if (link_rst) begin
            x <= X_FIRST[15:0];
            y <= Y_FIRST[15:0];
        end else if (x != X_LAST[15:0]) begin
            x <= x + CHANNELS[15:0];
        end else begin
            x <= X_FIRST[15:0];
            y <= y == Y_LAST[15:0] ? Y_FIRST[15:0] : y + 16'd1;
        end
    end

    // Read as unsigned, a negative coordinate is larger than any picture.
    assign active      = $unsigned(x) < H_ACTIVE[15:0] && $unsigned(y) < V_ACTIVE[15:0];
    assign h_sync      = x < $signed(X_BACK[15:0]);
    assign v_sync      = y < $signed(Y_BACK[15:0]);
    assign frame_start = !link_rst && x == X_FIRST[15:0] && y == Y_FIRST[15:0];
endmodule

`default_nettype wire
