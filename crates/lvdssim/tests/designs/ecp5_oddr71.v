// An ECP5 transmitter with 7:1 output registers. clk is 25 MHz.

`timescale 1ns / 1ps

module ecp5_oddr71 (
    input  wire       clk,
    input  wire       rst_n,
    output wire       lvds_clk_p,
    output wire       lvds_clk_n,
    output wire [2:0] lvds_data_p,
    output wire [2:0] lvds_data_n
);
    wire pll_clk, edge_clk, pixel_clk, locked;

    // The VCO is at 700 MHz, and CLKOP at 175 MHz.
    EHXPLLL #(
        .CLKI_DIV(1), .CLKFB_DIV(7), .FEEDBK_PATH("CLKOP"),
        .CLKOP_ENABLE("ENABLED"), .CLKOP_DIV(4), .CLKOP_CPHASE(2), .CLKOP_FPHASE(0)
    ) pll (
        .CLKI(clk), .CLKFB(pll_clk), .CLKOP(pll_clk), .LOCK(locked), .RST(1'b0), .STDBY(1'b0),
        .PHASESEL0(1'b0), .PHASESEL1(1'b0), .PHASEDIR(1'b1), .PHASESTEP(1'b1), .PHASELOADREG(1'b1),
        .PLLWAKESYNC(1'b0), .ENCLKOP(1'b0)
    );

    // The reset ends while the edge clock is stopped, so that all cells start at the same edge.
    reg [7:0] started = 8'd0;
    always @(posedge clk) started <= locked && rst_n ? {started[6:0], 1'b1} : 8'd0;

    wire reset = !started[3], stop = !started[7];

    ECLKSYNCB gate (.ECLKI(pll_clk), .STOP(stop), .ECLKO(edge_clk));
    CLKDIVF #(.DIV("3.5")) divider (.CLKI(edge_clk), .RST(reset), .ALIGNWD(1'b0), .CDIVX(pixel_clk));

    wire [20:0] words;
    picture picture (.clk(pixel_clk), .words(words));

    wire [27:0] slots = {7'b1100011, words};
    wire [3:0]  pads_p, pads_n;

    genvar lane;
    generate
        for (lane = 0; lane < 4; lane = lane + 1) begin : lanes
            wire [6:0] word = slots[7*lane+:7];
            wire       serial;

            ODDR71B serializer (
                .SCLK(pixel_clk), .ECLK(edge_clk), .RST(reset), .Q(serial),
                .D0(word[6]), .D1(word[5]), .D2(word[4]), .D3(word[3]), .D4(word[2]), .D5(word[1]), .D6(word[0])
            );
            OLVDS buffer (.A(serial), .Z(pads_p[lane]), .ZN(pads_n[lane]));
        end
    endgenerate

    assign {lvds_clk_p, lvds_data_p} = pads_p;
    assign {lvds_clk_n, lvds_data_n} = pads_n;
endmodule
