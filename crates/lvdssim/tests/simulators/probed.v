// tb.v, with a probe on its pins. With +slip, a lane is a slot late from the second frame on.
`timescale 1ns / 1ps
module probed;
  tb tb ();

  wire [9:0] pads = tb.pads;
  reg before_now, has_slipped;
  always @(posedge tb.clk) before_now <= pads[5];
  initial begin
    has_slipped = 0;
    #17000 has_slipped = $test$plusargs("slip") != 0;
  end

  lvdssim_probe #(.CLOCK_BITS(2), .DATA_BITS(8)) probe (
      .clock({pads[4], pads[9]}), .data({pads[3:0], pads[8:6], has_slipped ? before_now : pads[5]})
  );
endmodule
