// A 7:1 serializer in plain logic, for any number of lanes.
//
// bit_clk must be exactly seven times link_clk, at any phase. A toggle signal tells the bit_clk
// domain when the words change. That domain loads the words three to four slots later, in the
// middle of the time for which they are stable. After that it counts slots independently. If the
// edges of the two clocks coincide, the toggle arrives sometimes a slot early and sometimes a slot
// late, so loading at every toggle would corrupt words.
//
// Constrain the paths from link_clk to bit_clk to one slot, without clock skew.

`timescale 1ps / 1ps
`default_nettype none

module lvds_serializer #(
    parameter integer LANES = 4  // including the clock lanes
) (
    input  wire               link_clk,  // one cycle per word
    input  wire               link_rst,  // from a register on link_clk; holds the lanes low
    input  wire [7*LANES-1:0] words,     // from registers on link_clk; each word is sent MSB first
    input  wire               bit_clk,   // one cycle per slot
    output wire [LANES-1:0]   lanes      // from registers on bit_clk
);
    reg link_toggle;
    always @(posedge link_clk) link_toggle <= !link_rst && !link_toggle;

    (* ASYNC_REG = "TRUE" *) reg [1:0] bit_rst_sync;
    (* ASYNC_REG = "TRUE" *) reg [1:0] bit_toggle_sync;
    reg               bit_toggle;
    reg [6:0]         beat;  // one-hot slot counter, zero until the first toggle; bit 0 loads
    reg [7*LANES-1:0] shift;

    wire bit_rst = bit_rst_sync[1];
    wire toggled = bit_toggle_sync[1] != bit_toggle;
    // The toggle is expected at beat[6]. If it is more than one slot away, a clock has slipped, and
    // the count restarts.
    wire in_step = beat[5] || beat[6] || beat[0];

    always @(posedge bit_clk) begin
        bit_rst_sync <= {bit_rst_sync[0], link_rst};
        if (bit_rst) begin
            bit_toggle_sync <= 2'b00;
            bit_toggle      <= 1'b0;
            beat            <= 7'd0;
            shift           <= {LANES{7'd0}};
        end else begin
            bit_toggle_sync <= {bit_toggle_sync[0], link_toggle};
            bit_toggle      <= bit_toggle_sync[1];
            beat            <= toggled && !in_step ? 7'd1 : {beat[5:0], beat[6]};
            shift           <= beat[0] ? words : (shift << 1) & {LANES{7'b1111110}};
        end
    end

    genvar lane;
    generate
        for (lane = 0; lane < LANES; lane = lane + 1) begin : pins
            assign lanes[lane] = shift[7*lane+6];
        end
    endgenerate
endmodule

`default_nettype wire
