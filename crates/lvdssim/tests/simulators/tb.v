// A two-channel vesa-24 transmitter with all its signals in one scope. The odd channel is the upper
// half of one bus of pins. The design starts at the first active pixel, and sends no HS or VS.
`timescale 1ns / 1ps
module tb;
  reg clk = 0, rst = 1;
  reg [2:0] slot;
  reg [5:0] x, y;
  /* verilator lint_off UNUSEDSIGNAL */
  reg [9:0] pads;
  /* verilator lint_on UNUSEDSIGNAL */

  function automatic [34:0] words(input [5:0] column, input [4:0] line, input de);
    reg [7:0] r, g, b;
    begin
      {r, g, b} = {column, 2'b00, line, 3'b000, ~column, 2'b11};
      words = {7'b1100011, 1'b1, b[7:6], g[7:6], r[7:6], de, 2'b00, b[5:0], g[5:0], r[5:0]};
    end
  endfunction

  wire de = x < 32 && y < 24;
  wire [69:0] both = {words({x[4:0], 1'b0}, y[4:0], de), words({x[4:0], 1'b1}, y[4:0], de)};
  reg [69:0] shift;

  always @(posedge clk) begin
    slot  <= rst || slot == 6 ? 0 : slot + 1;
    shift <= slot == 0 ? both : shift << 1;
    for (integer pad = 0; pad < 10; pad = pad + 1) pads[pad] <= shift[7*pad+6];
    if (rst) {x, y} <= 0;
    else if (slot == 0) begin
      x <= x == 39 ? 0 : x + 1;
      if (x == 39) y <= y == 29 ? 0 : y + 1;
    end
  end

  initial forever #1 clk = !clk;
  initial begin
    $dumpfile("sim.vcd");
    $dumpvars(1, tb);
    #100 rst = 0;
    #55000 $finish;
  end
endmodule
