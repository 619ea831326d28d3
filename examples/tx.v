// A small transmitter, as an example in place of your design. It sends frame.png as vesa-24, with
// 64x24 active pixels in a total of 80x30.

`timescale 1ps / 1ps

module tx (
    input  wire       bit_clk,  // seven times the pixel clock
    input  wire       rst,      // on bit_clk
    output wire       tx_clk,   // the clock lane
    output wire [3:0] tx_data   // the data lanes
);
    reg [2:0]  slot;
    reg [6:0]  x;
    reg [4:0]  y;
    reg [34:0] shift;

    wire [7:0] r = {x[5:0], 2'b00}, g = {y, x[2:0]}, b = {~x[5:0], y[1:0]} ^ {y[4:1], 4'b0000};
    wire       de = x < 64 && y < 24;
    wire       hs = !(x >= 68 && x < 72);
    wire       vs = y != 26;

    wire [6:0] lane0 = {g[0], r[5:0]};
    wire [6:0] lane1 = {b[1:0], g[5:1]};
    wire [6:0] lane2 = {de, vs, hs, b[5:2]};
    wire [6:0] lane3 = {1'b0, b[7:6], g[7:6], r[7:6]};

    always @(posedge bit_clk) begin
        slot  <= slot == 6 ? 0 : slot + 1;
        shift <= slot == 0 ? {7'b1100011, lane3, lane2, lane1, lane0} : shift << 1;
        if (slot == 0) x <= x == 79 ? 0 : x + 1;
        if (slot == 0 && x == 79) y <= y == 29 ? 0 : y + 1;
        if (rst) {slot, x, y, shift} <= {3'd0, 7'd0, 5'd25, 35'd0};
    end

    assign {tx_clk, tx_data} = {shift[34], shift[27], shift[20], shift[13], shift[6]};
endmodule
