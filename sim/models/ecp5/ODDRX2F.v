// Lattice ECP5 4:1 output register.
//
// A word is registered on SCLK. The fast side counts rising edges of ECLK from the end of its reset,
// and loads that register at the 4th, 6th, 8th edge and so on. The word starts three cycles later.

`timescale 1ps / 1ps
`default_nettype none

module ODDRX2F #(
    /* verilator lint_off UNUSEDPARAM */
    parameter GSR = "ENABLED"
    /* verilator lint_on UNUSEDPARAM */
) (
    input  wire SCLK,            // registers a word
    input  wire ECLK,            // 2 times SCLK; each edge sends a slot
    input  wire RST,             // asynchronous, active high
    input  wire D3, D2, D1, D0,  // D0 goes first
    output wire Q                // to the pad
);
    tri0       reset = RST;
    tri0 [3:0] word  = {D3, D2, D1, D0};

    wire late_rst;
    lvdssim_route model_route (.sent(reset), .arrived(late_rst));

    reg [3:0] held = 4'd0;
    always @(posedge SCLK or posedge late_rst) held <= late_rst ? 4'd0 : word;

    reg [9:0] queue = 10'd0;  // bit n is sent n edges from now
    reg [1:0] skips = 2'd3;   // the rising edges to skip before the next load

    always @(posedge ECLK or negedge ECLK or posedge late_rst) begin
        if (late_rst) {skips, queue} <= {2'd3, 10'd0};
        else if (!ECLK) queue <= queue >> 1;
        else if (skips == 2'd0) {skips, queue} <= {2'd1, held, queue[6:1]};
        else {skips, queue} <= {skips - 2'd1, queue >> 1};
    end

    assign Q = queue[0];
endmodule

`default_nettype wire
