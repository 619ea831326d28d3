// One lane on pads of a Lattice ECP5 that have no 7:1 serializer, such as those of the top edge.
// lvds_gearbox splits the words in logic, and this module sends the slots at double data rate.

`timescale 1ps / 1ps
`default_nettype none

module lvds_lane_ddr (
    input  wire       fast_clk,  // from lvds_clocks with EDGE_CLOCK 0
    input  wire [1:0] group,     // sent MSB first
    input  wire       drive,     // low releases the pads
    output wire       pad_p      // the + pad of the pair; the tools drive the - pad
);
    wire serial;

    // The route to the pad may cross half of the chip, so three registers split it into four parts.
    reg [1:0] far = 2'b00, middle = 2'b00, near = 2'b00;
    always @(posedge fast_clk) {near, middle, far} <= {middle, far, group};

    ODDRX1F register (.SCLK(fast_clk), .RST(1'b0), .D0(near[1]), .D1(near[0]), .Q(serial));

    OBZ buffer (.I(serial), .T(!drive), .O(pad_p));
endmodule

`default_nettype wire
