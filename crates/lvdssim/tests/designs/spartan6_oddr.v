// A Spartan-6 transmitter that serializes in logic and sends two slots a cycle through ODDR2.
// The oscillator is at 50 MHz. There is no reset input.

`timescale 1ns / 1ps

module spartan6_oddr (
    input  wire       clk,
    output wire       lvds_clk_p, lvds_clk_n,
    output wire [2:0] lvds_data_p, lvds_data_n
);
    wire dcm_pixel, dcm_fast, dcm_fast_n, pixel_clk, fast_clk, fast_clk_n, locked;

    DCM_SP #(.CLKIN_PERIOD(20.0), .CLKFX_MULTIPLY(7), .CLKFX_DIVIDE(2)) dcm (
        .CLKIN(clk), .CLKFB(pixel_clk), .RST(1'b0), .PSEN(1'b0),
        .CLK0(dcm_pixel), .CLKFX(dcm_fast), .CLKFX180(dcm_fast_n), .LOCKED(locked)
    );

    BUFG pixel_buffer (.I(dcm_pixel), .O(pixel_clk));
    BUFG fast_buffer (.I(dcm_fast), .O(fast_clk));
    BUFG fast_n_buffer (.I(dcm_fast_n), .O(fast_clk_n));

    wire [20:0] words;
    picture source (.clk(pixel_clk), .words(words));

    wire [27:0] all_words = {7'b1100011, words};

    // Two pixel clocks are seven fast clocks, so the words cross to the fast clock in pairs.
    reg        is_second = 1'b0;
    reg [27:0] first = 28'd0;
    reg [55:0] pair = 56'd0;

    always @(posedge pixel_clk) begin
        is_second <= locked && !is_second;
        if (is_second) pair <= {first, all_words};
        else first <= all_words;
    end

    reg [1:0] was_second = 2'd0;
    always @(posedge fast_clk) was_second <= {was_second[0], is_second};

    wire [3:0] pins_p, pins_n;
    assign {lvds_clk_p, lvds_data_p} = pins_p;
    assign {lvds_clk_n, lvds_data_n} = pins_n;

    genvar n;
    generate
        for (n = 0; n < 4; n = n + 1) begin : lane
            reg [13:0] slots = 14'd0;
            wire       serial;

            always @(posedge fast_clk) slots <= was_second == 2'b10 ? {pair[28+7*n+:7], pair[7*n+:7]} : slots << 2;

            ODDR2 #(.DDR_ALIGNMENT("C0"), .SRTYPE("ASYNC")) ddr (
                .C0(fast_clk), .C1(fast_clk_n), .CE(1'b1), .D0(slots[13]), .D1(slots[12]),
                .R(1'b0), .S(1'b0), .Q(serial)
            );

            OBUFDS #(.IOSTANDARD("LVDS_33")) pad (.I(serial), .O(pins_p[n]), .OB(pins_n[n]));
        end
    endgenerate
endmodule
