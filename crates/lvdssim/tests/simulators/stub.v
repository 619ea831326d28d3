// A transmitter that ends in an empty stub of a vendor's serializer. Its pixel bus has (4x, 8y, 255
// - 4x), and its packer sends vesa-24 with the lowest bit first.
`timescale 1ns / 1ps
/* verilator lint_off DECLFILENAME */
/* verilator lint_off UNUSEDSIGNAL */
/* verilator lint_off UNDRIVEN */
module serializer (input clk, input [34:0] d, output [3:0] q, output q_clk);
endmodule

module tb;
  reg clk = 0;
  reg [6:0] x = 0;
  reg [4:0] y = 27;
  reg de = 0;
  reg [23:0] rgb = 0;
  reg [34:0] words = 0;
  wire [3:0] lvds;
  wire lvds_clk;

  wire [7:0] r = rgb[23:16], g = rgb[15:8], b = rgb[7:0];
  wire [27:0] top_first = {1'b0, b[7:6], g[7:6], r[7:6], de, 2'b00, b[5:0], g[5:0], r[5:0]};

  always @(posedge clk) begin
    x <= x == 79 ? 0 : x + 1;
    if (x == 79) y <= y == 29 ? 0 : y + 1;
    de <= x < 64 && y < 24;
    rgb <= {x[5:0], 2'b00, y, 3'b000, ~x[5:0], 2'b11};
    words[34:28] <= 7'b1100011;
    for (integer at = 0; at < 28; at = at + 1) words[at] <= top_first[at/7*7+6-at%7];
  end

  serializer phy (.clk(clk), .d(words), .q(lvds), .q_clk(lvds_clk));

  initial forever #7 clk = !clk;
  initial begin
    $dumpfile("sim.vcd");
    $dumpvars(2, tb);
    #75000 $finish;
  end
endmodule
