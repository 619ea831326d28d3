// An iCE40 transmitter that serializes in logic, and drives each pair from two pads at double data
// rate. clk is 25 MHz.

`timescale 1ns / 1ps

module ice40_ddr (
    input  wire       clk,
    output wire       lvds_clk_p,
    output wire       lvds_clk_n,
    output wire [2:0] lvds_data_p,
    output wire [2:0] lvds_data_n
);
    wire fast_clk, pixel_clk, locked;

    // The VCO is at 700 MHz, and the output at 175 MHz.
    SB_PLL40_PAD #(
        .FEEDBACK_PATH("SIMPLE"), .DIVR(4'b0000), .DIVF(7'b0011011), .DIVQ(3'b010), .FILTER_RANGE(3'b010)
    ) pll (
        .PACKAGEPIN(clk), .PLLOUTGLOBAL(fast_clk), .LOCK(locked), .RESETB(1'b1), .BYPASS(1'b0)
    );

    // Seven cycles send two pixels, so the pixel clock has two pulses in that time.
    reg [6:0] phase = 7'd1;
    reg       pulse = 1'b0;

    always @(posedge fast_clk) begin
        if (locked) phase <= {phase[5:0], phase[6]};
        pulse <= phase[1] || phase[4];
    end

    SB_GB pixel_buffer (.USER_SIGNAL_TO_GLOBAL_BUFFER(pulse), .GLOBAL_BUFFER_OUTPUT(pixel_clk));

    wire [20:0] words;
    picture picture (.clk(pixel_clk), .words(words));

    wire [27:0] later = {7'b1100011, words};
    reg  [27:0] earlier = 28'd0;
    always @(posedge pixel_clk) earlier <= later;

    wire [3:0] pads_p, pads_n;

    genvar lane;
    generate
        for (lane = 0; lane < 4; lane = lane + 1) begin : lanes
            reg [13:0] slots  = 14'd0;
            reg        second = 1'b0;  // the pad samples D_OUT_1 half a cycle after D_OUT_0

            always @(posedge fast_clk) begin
                slots  <= phase[0] ? {earlier[7*lane+:7], later[7*lane+:7]} : slots << 2;
                second <= slots[12];
            end

            SB_IO #(.PIN_TYPE(6'b010001)) plus (
                .PACKAGE_PIN(pads_p[lane]), .OUTPUT_CLK(fast_clk), .D_OUT_0(slots[13]), .D_OUT_1(second)
            );
            SB_IO #(.PIN_TYPE(6'b010001)) minus (
                .PACKAGE_PIN(pads_n[lane]), .OUTPUT_CLK(fast_clk), .D_OUT_0(!slots[13]), .D_OUT_1(!second)
            );
        end
    endgenerate

    assign {lvds_clk_p, lvds_data_p} = pads_p;
    assign {lvds_clk_n, lvds_data_n} = pads_n;
endmodule
