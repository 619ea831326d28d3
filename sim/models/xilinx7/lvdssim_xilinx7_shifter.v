// The fast side of the model of Xilinx's OSERDESE2, for the data or for the 3-state control.
//
// It does not use the word clock. It counts rising edges from the time that `running` rises, loads
// the word at edge number CYCLES / 2 + 2, and then loads it every CYCLES edges.

`timescale 1ps / 1ps
`default_nettype none

module lvdssim_xilinx7_shifter #(
    parameter integer CYCLES = 4,     // cycles of clk per word: 2 to 8
    parameter [0:0]   DDR    = 1'b1,  // 1: falling edges also shift
    parameter integer STEP   = 1,     // bits per shift
    parameter [0:0]   INIT   = 1'b0,  // the output after configuration
    parameter [0:0]   SRVAL  = 1'b0   // the output after a reset
) (
    input  wire       clk,
    input  wire       rst,                  // asynchronous, active high
    input  wire       running,              // rises with the first word clock after a reset
    input  wire       enable,               // while low, bit 0 of `bits` keeps its level
    input  wire [7:0] word,                 // bit 0 goes first
    input  wire [1:0] more,                 // the next two bits after those 8
    output reg  [7:0] bits = {7'd0, INIT}   // bit 0 is the output
);
    localparam [7:0] FIRST = 8'd1 << (CYCLES / 2 + 1), LATER = 8'd1 << (CYCLES - 1);

    // A marker bit shifts down at each rising edge. After it reaches bit 0, the word is loaded.
    reg [7:0] due = FIRST;
    wire      falling_too = DDR && clk;

    always @(posedge clk or negedge falling_too or posedge rst) begin
        if (rst) {due, bits} <= {FIRST, 7'd0, SRVAL};
        else if (due[0] && clk) {due, bits} <= {LATER, word[7:1], enable ? word[0] : bits[0]};
        else if (running) {due, bits} <= {due >> clk, {STEP{more[clk]}}, bits[7:STEP+1], enable ? bits[STEP] : bits[0]};
    end
endmodule

`default_nettype wire
