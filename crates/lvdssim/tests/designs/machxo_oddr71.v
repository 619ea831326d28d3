// A MachXO2 transmitter with 7:1 output registers. clk is 50 MHz. The constraints make the pins LVDS,
// so only the + pins are here.

`timescale 1ns / 1ps

module machxo_oddr71 (
    input  wire       clk,
    input  wire       rst,
    output wire       lvds_clk,
    output wire [2:0] lvds_data
);
    wire feedback, pll_clk, edge_clk, pixel_clk, locked;

    // The VCO is at 525 MHz, and CLKOP at 175 MHz.
    EHXPLLJ #(
        .CLKI_DIV(2), .CLKFB_DIV(7), .FEEDBK_PATH("INT_DIVA"), .CLKOP_DIV(3), .CLKOP_CPHASE(2),
        .CLKOS_ENABLE("DISABLED"), .CLKOS2_ENABLE("DISABLED"), .CLKOS3_ENABLE("DISABLED"),
        .PLLRST_ENA("ENABLED")
    ) pll (
        .CLKI(clk), .CLKFB(feedback), .CLKINTFB(feedback), .CLKOP(pll_clk), .LOCK(locked),
        .RST(rst), .RESETM(1'b0), .RESETC(1'b0), .RESETD(1'b0), .STDBY(1'b0)
    );

    // The reset ends while the edge clock is stopped, so that all cells start at the same edge.
    reg [7:0] started = 8'd0;
    always @(posedge clk) started <= locked ? {started[6:0], 1'b1} : 8'd0;

    wire reset = !started[3], stop = !started[7];

    ECLKSYNCA gate (.ECLKI(pll_clk), .STOP(stop), .ECLKO(edge_clk));
    CLKDIVC #(.DIV("3.5")) divider (.CLKI(edge_clk), .RST(reset), .ALIGNWD(1'b0), .CDIV1(), .CDIVX(pixel_clk));

    wire [20:0] words;
    picture picture (.clk(pixel_clk), .words(words));

    wire [27:0] slots = {7'b1100011, words};
    wire [3:0]  pads;

    genvar lane;
    generate
        for (lane = 0; lane < 4; lane = lane + 1) begin : lanes
            wire [6:0] word = slots[7*lane+:7];

            ODDRX71A serializer (
                .SCLK(pixel_clk), .ECLK(edge_clk), .RST(reset), .Q(pads[lane]),
                .D0(word[6]), .D1(word[5]), .D2(word[4]), .D3(word[3]), .D4(word[2]), .D5(word[1]), .D6(word[0])
            );
        end
    endgenerate

    assign {lvds_clk, lvds_data} = pads;
endmodule
