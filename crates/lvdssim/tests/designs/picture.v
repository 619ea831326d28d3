// The pixels of the test designs: 32 by 8 in a frame of 48 by 14, as three JEIDA words.
// The registers have no reset and no initial value, as in many real designs.

`timescale 1ns / 1ps

module picture (
    input  wire        clk,   // the pixel clock
    output reg  [20:0] words  // lane 0 is in the low bits, and bit 6 of a word is sent first
);
    reg [5:0] x, y;

    wire       de = x < 32 && y < 8, hs = x >= 36 && x < 40, vs = y >= 10 && y < 12;
    wire [5:0] red = x * 6'd2 + y, green = x ^ {y[2:0], y[2:0]}, blue = y * 6'd9 - x;

    always @(posedge clk) begin
        x <= x == 47 ? 6'd0 : x + 6'd1;
        if (x == 47) y <= y == 13 ? 6'd0 : y + 6'd1;
        words <= {de, vs, hs, de ? {blue, green, red} : 18'd0};
    end
endmodule
