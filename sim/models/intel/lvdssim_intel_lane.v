// One lane of altlvds_tx. It samples a word at a rising edge, and sends it a fixed time later.

`timescale 1ps / 1ps
`default_nettype none

module lvdssim_intel_lane #(
    parameter integer BITS   = 7,
    parameter integer DELAY  = 1,    // slots from the sampling edge to the first bit
    parameter [0:0]   DOUBLE = 1'b0  // 1: both edges of clk send a slot
) (
    input  wire            clk,
    input  wire            rst,        // asynchronous, active high
    input  wire            load,       // samples `word`
    input  wire            load_late,  // the same, but the word starts one slot sooner after the edge
    input  wire [BITS-1:0] word,       // the highest bit goes first
    output wire            serial
);
    localparam integer TOP     = BITS + DELAY - 1;
    localparam [TOP:0] EARLIER = {(TOP + 1){1'b1}} << (BITS + 1);  // the slots before a late word

    reg  [TOP:0] queue = 0;  // bit TOP - n is sent n slots from now
    wire [TOP:0] next  = queue << 1;
    wire         falls = DOUBLE && !clk;

    always @(posedge clk or posedge falls or posedge rst) begin
        if (rst) queue <= 0;
        else if (clk && load) queue <= {next[TOP:BITS], word};
        else if (clk && load_late) queue <= next & EARLIER | {{DELAY{1'b0}}, word} << 1;
        else queue <= next;
    end

    assign serial = queue[TOP];
endmodule

`default_nettype wire
