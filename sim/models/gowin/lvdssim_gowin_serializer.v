// The common core of the models of Gowin's OSER4, OSER8 and OSER10.
//
// A word is registered on word_clk. As in OVIDEO, the fast side does not use word_clk. It counts
// rising edges from the end of its reset, and loads that register once in every SLOTS / 2 of them.

`timescale 1ps / 1ps
`default_nettype none

`ifndef SYNTHESIS
module lvdssim_gowin_serializer #(
    parameter integer SLOTS         = 4,
    parameter integer FIRST_LOAD    = 3,    // the rising edge of fast_clk that loads the first word
    parameter integer LATENCY       = 2,    // cycles of fast_clk from a load to its first slot
    parameter [0:0]   EARLY_RELEASE = 1'b0  // 1: `released` changes one slot before `serial`
) (
    input  wire               word_clk,  // registers a word
    input  wire               fast_clk,  // each edge sends a slot
    input  wire               rst,       // asynchronous, active high
    input  wire [SLOTS-1:0]   word,      // bit 0 goes first
    input  wire [SLOTS/2-1:0] releases,  // one bit for every two slots
    output wire               serial,    // the bits of `word`
    output wire               released   // the bits of `releases`
);
    wire late_rst;
    lvdssim_route route (.sent(rst), .arrived(late_rst));

    // Each slot is {released, serial}. Open inputs are low.
    tri0 [2*SLOTS-1:0] slots;

    genvar slot;
    generate
        for (slot = 0; slot < SLOTS; slot = slot + 1) begin : pack
            assign slots[2*slot+:2] = {releases[slot/2], word[slot]};
        end
    endgenerate

    reg [2*SLOTS-1:0] held = 0;
    always @(posedge word_clk or posedge late_rst) held <= late_rst ? 0 : slots;

    // Slot n of the low DATA bits is sent n edges from now. Above those bits, a marker bit shifts
    // down and triggers the next load when it reaches bit DATA.
    localparam integer WAITING = 4 * LATENCY, DATA = WAITING + 2 * SLOTS, BITS = DATA + 2 * SLOTS - 1;
    localparam [BITS-1:0] NOW = 1 << DATA;

    reg [BITS-1:0] queue   = NOW;
    reg            started = 1'b0;

    always @(posedge fast_clk or negedge fast_clk or posedge late_rst) begin
        if (late_rst) {started, queue} <= {1'b0, NOW};
        else if (!queue[DATA]) queue <= queue >> 2;
        else if (started) queue <= {1'b1, {2 * SLOTS - 2{1'b0}}, held, queue[2+:WAITING]};
        else if (fast_clk) {started, queue} <= {1'b1, NOW << 4 * FIRST_LOAD - 6};
    end

    assign serial   = queue[0];
    assign released = queue[EARLY_RELEASE ? 3 : 1];
endmodule
`endif

`default_nettype wire
