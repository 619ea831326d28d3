// Xilinx regional clock buffer. Only division by seven is modeled.

`timescale 1ps / 1ps
`default_nettype none

module BUFR #(
    parameter BUFR_DIVIDE = "BYPASS"
) (
    input  wire I,    // the fast clock
    input  wire CE,   // tie high
    input  wire CLR,  // asynchronous, active high
    output wire O     // rises with the first I after CLR; high for three cycles, low for four
);
    initial #1 if (BUFR_DIVIDE != "7" || CE !== 1'b1) $fatal(1, "%m: this use is not modeled");

    wire late_clr;
    lvdssim_route route (.sent(CLR), .arrived(late_clr));

    reg [6:0] ring = 7'b0001110;

    always @(posedge I or posedge late_clr) ring <= late_clr ? 7'b0001110 : {ring[0], ring[6:1]};

    assign O = ring[0];
endmodule

`default_nettype wire
