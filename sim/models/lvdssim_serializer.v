// The common core of the models of Lattice's ODDR71B and Gowin's OVIDEO. The vendors' models of
// these two cells behave the same at every edge.
//
// A word is registered on word_clk. The fast side does not use word_clk. It counts rising edges
// from the end of its reset, and loads that register at the 4th, 7th, 11th, 14th edge and so on, at
// intervals that alternate between 3 and 4. If the divider of word_clk did not start to count at
// the same edge, two loads may fall within one word, and then every second word is lost.

`timescale 1ps / 1ps
`default_nettype none

module lvdssim_serializer #(
    parameter [0:0] EARLY = 1'b0  // 1: the output is one cycle earlier, as in Lattice's ODDRX71A
) (
    input  wire       word_clk,  // registers a word
    input  wire       fast_clk,  // 3.5 times word_clk; each edge sends a slot
    input  wire       rst,       // asynchronous, active high
    input  wire [6:0] word,      // bit 0 goes first
    output wire       serial     // the first word starts at the 6th rising edge
);
    wire late_rst;
    lvdssim_route route (.sent(rst), .arrived(late_rst));

    reg [6:0] held = 7'd0;
    always @(posedge word_clk or posedge late_rst) held <= late_rst ? 7'd0 : word;

    // Bit n of the low 12 bits is sent n edges from now. Above those bits, a marker bit shifts down
    // and triggers the next step when it reaches bit 12. So most edges only shift, which keeps the
    // simulation fast.
    localparam [19:0] NOW = 20'd1 << 12;
    localparam [1:0]  START = 2'd0, FIRST = 2'd1, SECOND = 2'd2;

    reg [19:0] queue = NOW;
    reg [1:0]  step  = START;

    always @(posedge fast_clk or negedge fast_clk or posedge late_rst) begin
        if (late_rst) {step, queue} <= {START, NOW};
        else if (!queue[12]) queue <= queue >> 1;
        else if (step == FIRST) {step, queue} <= {SECOND, NOW << 5 | {9'd0, held, queue[4:1]}};
        else if (step == SECOND) {step, queue} <= {FIRST, NOW << 7 | {8'd0, held, queue[5:1]}};
        else if (fast_clk) {step, queue} <= {FIRST, NOW << 5};
    end

    assign serial = queue[2*EARLY];
endmodule

`default_nettype wire
