// Prints the outputs of the models of the vendors' fast cells in each half cycle after reset, for
// comparison with the outputs of the vendors' own models. Run it with +routes=0.

`timescale 1ps / 1ps
`default_nettype none

module tb_cells;
    localparam integer CYCLE_PS = 4000;

    // The first rising edge is at CYCLE_PS, and the nth at n times that.
    wire fast_clk;
    lvds_clock #(.HZ(1.0e12 / CYCLE_PS), .START_PS(CYCLE_PS)) clock (.clk(fast_clk));

    // The word is the number of the next rising edge, so each word that is sent shows when it was
    // loaded.
    reg       rst = 1'b1;
    reg [6:0] word = 7'd1;
    initial #1000 rst = 1'b0;
    always @(posedge fast_clk) word <= word + 7'd1;

    wire by_3_5, slipped, by_2, gated, serial_7, serial_4, unused_released;

    // The models of Lattice's cells use the same cores as these Gowin models.
    CLKDIV #(.DIV_MODE("3.5")) divider_3_5 (.HCLKIN(fast_clk), .RESETN(!rst), .CALIB(1'b1), .CLKOUT(by_3_5));
    CLKDIV #(.DIV_MODE("3.5")) calib_low (.HCLKIN(fast_clk), .RESETN(!rst), .CALIB(1'b0), .CLKOUT(slipped));
    CLKDIV #(.DIV_MODE("2")) divider_2 (.HCLKIN(fast_clk), .RESETN(!rst), .CALIB(1'b1), .CLKOUT(by_2));
    DHCEN gate (.CLKIN(fast_clk), .CE(rst), .CLKOUT(gated));
    OVIDEO serializer_7 (
        .PCLK(!fast_clk), .FCLK(fast_clk), .RESET(rst), .Q(serial_7),
        .D0(word[0]), .D1(word[1]), .D2(word[2]), .D3(word[3]), .D4(word[4]), .D5(word[5]), .D6(word[6])
    );
    OSER4 serializer_4 (
        .PCLK(!fast_clk), .FCLK(fast_clk), .RESET(rst), .TX0(1'b0), .TX1(1'b0), .Q1(unused_released),
        .D0(word[0]), .D1(word[1]), .D2(word[2]), .D3(word[3]), .Q0(serial_4)
    );

    // Each output in the middle of every half cycle, from edge 1 on.
    reg [39:0] seen_3_5, seen_slipped, seen_2, seen_gated, seen_7, seen_4;

    initial begin : run
        integer half;
        #(CYCLE_PS + CYCLE_PS / 4);
        for (half = 39; half >= 0; half = half - 1) begin
            {seen_3_5[half], seen_slipped[half], seen_2[half]} = {by_3_5, slipped, by_2};
            {seen_gated[half], seen_7[half], seen_4[half]} = {gated, serial_7, serial_4};
            #(CYCLE_PS / 2);
        end
        $display("by 3.5 %b\nslipped %b\nby 2 %b", seen_3_5, seen_slipped, seen_2);
        $display("gated %b\n7 to 1 %b\n4 to 1 %b", seen_gated, seen_7, seen_4);
        $finish;
    end
endmodule

`default_nettype wire
