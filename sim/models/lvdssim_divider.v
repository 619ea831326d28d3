// The common core of the models of Lattice's CLKDIVF and Gowin's CLKDIV.
//
// The output first rises at the second rising edge after the reset. After that, its period is EDGES
// edges of the input, counting both rising and falling edges.

`timescale 1ps / 1ps
`default_nettype none

module lvdssim_divider #(
    parameter integer EDGES = 7  // 7 divides by 3.5, and 4 by 2
) (
    input  wire clk_in,  // the fast clock
    input  wire rst,     // asynchronous, active high
    input  wire slips,   // makes the first high pulse one cycle longer
    output wire clk_out  // high for four edges of seven, or two of four
);
    localparam [6:0] FIRST = EDGES == 7 ? 7'b0111100 : 7'b0001100;

    wire late_rst;
    lvdssim_route route (.sent(rst), .arrived(late_rst));

    reg [EDGES-1:0] ring   = 0;     // bit n is the output n edges from now
    reg [3:0]       stalls = 4'd0;  // bit n: the ring does not shift n edges from now

    always @(posedge clk_in or negedge clk_in or posedge late_rst) begin
        stalls <= stalls >> 1;
        if (late_rst) ring <= 0;
        else if (ring == 0) {ring, stalls} <= clk_in ? {FIRST[EDGES-1:0], slips, slips, 2'b00} : 0;
        else if (!stalls[0]) ring <= {ring[0], ring[EDGES-1:1]};
    end

    assign clk_out = ring[0];
endmodule

`default_nettype wire
