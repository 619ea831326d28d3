// lvds_tx sending the B140RTN02's EDID mode, with only the eight pins traced or probed.

`timescale 1ps / 1ps
`default_nettype none

module baseline (
    /* verilator tracing_off */
    input  wire link_clk,
    input  wire link_rst,
    input  wire bit_clk,
    /* verilator tracing_on */
    output wire odd_clk, odd_d0, odd_d1, odd_d2,
    output wire even_clk, even_d0, even_d1, even_d2
);
    /* verilator tracing_off */
    reg [35:0] picture[0:800*900-1];
    initial $readmemh("picture.hex", picture);

    wire [15:0] x, y;
    wire        active, unused_frame_start;
    reg  [35:0] pair;
    wire [1:0]  clock_lanes;
    wire [5:0]  data_lanes;

    always @(posedge link_clk) if (active) pair <= picture[{16'd0, y} * 800 + {16'd0, x} / 2];

    lvds_tx #(
        .CHANNELS(2), .HS_POSITIVE(1), .VS_POSITIVE(0),
        .H_ACTIVE(1600), .H_FRONT(64), .H_SYNC(42), .H_BACK(268),
        .V_ACTIVE(900), .V_FRONT(3), .V_SYNC(3), .V_BACK(22)
    ) tx (
        .link_clk(link_clk), .link_rst(link_rst), .bit_clk(bit_clk),
        .x(x), .y(y), .active(active), .frame_start(unused_frame_start),
        // The file has blue on top, and the transmitter wants red there.
        .pixels({pair[23:18], pair[29:24], pair[35:30], pair[5:0], pair[11:6], pair[17:12]}),
        .clock_lanes(clock_lanes), .data_lanes(data_lanes)
    );

    assign {even_clk, odd_clk} = clock_lanes;
    assign {even_d2, even_d1, even_d0, odd_d2, odd_d1, odd_d0} = data_lanes;

`ifdef PROBED
    lvdssim_probe #(.CLOCK_BITS(2), .DATA_BITS(6)) probe (.clock(clock_lanes), .data(data_lanes));
`endif
endmodule

`default_nettype wire
