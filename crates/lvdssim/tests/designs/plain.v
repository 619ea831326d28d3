// A transmitter in plain logic, on a clock at the bit rate of 350 MHz.

`timescale 1ns / 1ps

module plain (
    input  wire       clk,
    input  wire       rst_n,
    output wire       lvds_clk,
    output wire [2:0] lvds_data
);
    reg  [2:0]  slot;
    reg  [27:0] shift;
    reg         pixel_clk;
    wire [20:0] words;

    picture source (.clk(pixel_clk), .words(words));

    always @(posedge clk)
        if (!rst_n) {slot, shift, pixel_clk} <= 32'd0;
        else begin
            slot      <= slot == 6 ? 3'd0 : slot + 3'd1;
            shift     <= slot == 6 ? {7'b1100011, words} : shift << 1;
            pixel_clk <= slot < 3;
        end

    assign {lvds_clk, lvds_data} = {shift[27], shift[20], shift[13], shift[6]};
endmodule
