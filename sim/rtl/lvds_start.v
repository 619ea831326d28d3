// Starts a clock divider and its serializers together, on FPGAs where each of these cells counts
// slots independently.
//
// All cells must start at the same edge of the fast clock, but the routing delays of their reset
// differ by more than a slot. So the reset is released while that clock is stopped. The steps are:
// wait for the PLL, release the reset, start the clock, and raise `ready`. Each takes 256 cycles.

`timescale 1ps / 1ps
`default_nettype none

module lvds_start (
    input  wire ref_clk,          // the board's oscillator; never the clock that is stopped
    input  wire ref_rst,          // active high
    input  wire locked,           // the PLL has locked; from any domain
    output reg  lane_rst = 1'b1,  // for the divider and every serializer
    output reg  stop     = 1'b1,  // stop the fast clock
    output reg  ready    = 1'b0   // the clocks run and the lanes are synchronized
);
    wire unlocked;
    lvds_reset lock (.clk(ref_clk), .async_rst(ref_rst || !locked), .rst(unlocked));

    reg  [9:0] count = 10'd0;
    wire [1:0] step  = count[9:8];

    always @(posedge ref_clk) begin
        if (unlocked) count <= 10'd0;
        else if (!ready) count <= count + 10'd1;
        lane_rst <= step < 2'd1;
        stop     <= step < 2'd2;
        ready    <= step == 2'd3;
    end
endmodule

`default_nettype wire
