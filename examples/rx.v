// A small vesa-24 receiver, as an example in place of your design.

`timescale 1ps / 1ps

module rx (
    input  wire       bit_clk,     // from a PLL: it rises in the middle of each slot
    input  wire       rx_clk,      // the clock lane
    input  wire [3:0] rx_data,     // the data lanes
    output reg        pixel_clk,   // the pixel bus changes on the falling edge
    output reg        de, hs, vs,  // data enable and the syncs
    output reg  [7:0] r, g, b      // the colors
);
    reg [6:0] beat, lane0, lane1, lane2;
    reg [5:0] lane3;

    wire [17:0] low = {lane2[3:0], lane1, lane0};  // the low six bits of blue, green and red

    always @(posedge bit_clk) begin
        beat  <= {beat[5:0], rx_clk};
        lane0 <= {lane0[5:0], rx_data[0]};
        lane1 <= {lane1[5:0], rx_data[1]};
        lane2 <= {lane2[5:0], rx_data[2]};
        lane3 <= {lane3[4:0], rx_data[3]};
        if (beat == 7'b0011110) pixel_clk <= 1;
        if (beat == 7'b1100011) begin
            pixel_clk <= 0;
            {de, vs, hs} <= lane2[6:4];
            {b, g, r} <= {lane3[5:4], low[17:12], lane3[3:2], low[11:6], lane3[1:0], low[5:0]};
        end
    end
endmodule
