// One lane on a Xilinx 7-series FPGA.
//
// A 3.3 V bank has no differential standard that drives both high and low. In such a bank, each pad
// of the pair has a separate serializer, and one of the two sends the inverted data.

`timescale 1ps / 1ps
`default_nettype none

module lvds_lane #(
    parameter integer SLOTS     = 7,  // 7: single data rate; 8: double data rate, from lvds_gearbox
    parameter integer TRUE_LVDS = 1   // 1: LVDS; 0: two 3.3 V pads
) (
    input  wire             word_clk,  // from lvds_clocks, or lvds_clocks_ddr
    input  wire             fast_clk,  // from the same module as word_clk
    input  wire             lane_rst,  // from the same module as word_clk
    input  wire [SLOTS-1:0] word,      // sent MSB first
    input  wire             drive,     // low releases the pads
    output wire             pad_p,     // the + pad of the pair
    output wire             pad_n      // the - pad of the pair
);
    localparam integer SERIALIZERS = TRUE_LVDS != 0 ? 1 : 2;

    wire [SERIALIZERS-1:0] serial, released;

    genvar pad;
    generate
        for (pad = 0; pad < SERIALIZERS; pad = pad + 1) begin : pads
            wire [SLOTS-1:0] d = pad == 0 ? word : ~word;

            /* verilator lint_off PINMISSING */
            OSERDESE2 #(
                .DATA_RATE_OQ(SLOTS == 8 ? "DDR" : "SDR"), .DATA_WIDTH(SLOTS),
                .DATA_RATE_TQ("BUF"), .TRISTATE_WIDTH(1)
            ) serializer (
                .CLKDIV(word_clk), .CLK(fast_clk), .RST(lane_rst), .OCE(1'b1), .OQ(serial[pad]),
                .D1(d[SLOTS-1]), .D2(d[SLOTS-2]), .D3(d[SLOTS-3]), .D4(d[SLOTS-4]),
                .D5(d[SLOTS-5]), .D6(d[SLOTS-6]), .D7(d[SLOTS-7]), .D8(SLOTS == 8 && d[0]),
                .T1(!drive), .TCE(1'b1), .TQ(released[pad]),
                .T2(1'b0), .T3(1'b0), .T4(1'b0), .SHIFTIN1(1'b0), .SHIFTIN2(1'b0), .TBYTEIN(1'b0)
            );
            /* verilator lint_on PINMISSING */
        end

        if (TRUE_LVDS != 0) begin : lvds
            OBUFTDS buffer (.I(serial[0]), .T(released[0]), .O(pad_p), .OB(pad_n));
        end else begin : lvcmos
            OBUFT buffer_p (.I(serial[0]), .T(released[0]), .O(pad_p));
            OBUFT buffer_n (.I(serial[1]), .T(released[1]), .O(pad_n));
        end
    endgenerate
endmodule

`default_nettype wire
