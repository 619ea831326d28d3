// A pixel source for simulation, which reads a file from `lvdssim hdl picture`. The file has a line
// of hex for each link clock of active pixels, with the same layout as `pixels`.

`timescale 1ps / 1ps
`default_nettype none

module lvds_picture #(
    parameter         FILE       = "picture.hex",
    parameter integer CHANNELS   = 1,     // pixels per link clock
    parameter integer COLOR_BITS = 6,     // 6, 8 or 10
    parameter integer WIDTH      = 1366,  // pixels
    parameter integer HEIGHT     = 768,   // lines
    parameter integer LATENCY    = 1      // link clocks from x and y to their pixels; may be 0
) (
    input  wire                             link_clk,  // one cycle per word
    input  wire [15:0]                      x,         // the column of the first requested pixel
    input  wire [15:0]                      y,         // the line of the requested pixels
    input  wire                             active,    // (x, y) is in the picture
    output wire [CHANNELS*3*COLOR_BITS-1:0] pixels     // {red, green, blue}, x in the low bits
);
    localparam integer BITS = CHANNELS * 3 * COLOR_BITS;

    reg [BITS-1:0] memory[0:WIDTH*HEIGHT/CHANNELS-1];
    initial $readmemh(FILE, memory);

    // White outside the picture, to detect a transmitter that does not blank the color.
    wire [BITS-1:0] now = active ? memory[({16'd0, y} * WIDTH + {16'd0, x}) / CHANNELS] : {BITS{1'b1}};

    generate
        if (LATENCY == 0) begin : at_once
            wire unused = link_clk;
            assign pixels = now;
        end else begin : delayed
            reg  [BITS*LATENCY-1:0]     late;
            wire [BITS*(LATENCY+1)-1:0] taps = {late, now};
            always @(posedge link_clk) late <= taps[BITS*LATENCY-1:0];
            assign pixels = taps[BITS*LATENCY+:BITS];
        end
    endgenerate
endmodule

`default_nettype wire
