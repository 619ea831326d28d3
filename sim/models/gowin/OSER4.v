// Gowin 4:1 serializer. As in OVIDEO, the fast side does not use PCLK. It loads the slots at the
// 3rd rising edge of FCLK after its reset, and then at every second rising edge.

`timescale 1ps / 1ps
`default_nettype none

module OSER4 (
    input  wire PCLK,            // registers four slots
    input  wire FCLK,            // twice PCLK; each edge sends a slot
    input  wire RESET,           // asynchronous, active high; holds both outputs low
    input  wire D0, D1, D2, D3,  // D0 goes first
    input  wire TX0, TX1,        // high releases the pad: TX0 for D0 and D1, TX1 for D2 and D3
    output wire Q0,              // to the buffer's I; the first slots start at the 5th rising edge
    output wire Q1               // to the buffer's OEN
);
`ifndef SYNTHESIS  // a Yosys that is too old to know this cell reads only the ports from here
    wire late_rst;
    lvdssim_route route (.sent(RESET), .arrived(late_rst));

    wire [7:0] slots = {TX1, D3, TX1, D2, TX0, D1, TX0, D0};
    reg  [7:0] held  = 8'd0;
    always @(posedge PCLK or posedge late_rst) held <= late_rst ? 8'd0 : slots;

    // Each slot is {Q1, Q0}, and slot n of the low 8 slots is sent n edges from now. Above those
    // slots, a marker bit shifts down and triggers the next load when it reaches bit 16.
    localparam [22:0] NOW = 23'd1 << 16;

    reg [22:0] queue   = NOW;
    reg        started = 1'b0;

    always @(posedge FCLK or negedge FCLK or posedge late_rst) begin
        if (late_rst) {started, queue} <= {1'b0, NOW};
        else if (!queue[16]) queue <= queue >> 2;
        else if (started) queue <= {7'b1000000, held, queue[9:2]};
        else if (FCLK) {started, queue} <= {1'b1, NOW << 6};
    end

    assign {Q1, Q0} = queue[1:0];
`endif
endmodule

`default_nettype wire
