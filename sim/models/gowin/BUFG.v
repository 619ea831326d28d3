// Gowin global clock buffer.

`timescale 1ps / 1ps
`default_nettype none

module BUFG (
    output wire O,
    input  wire I
);
    assign O = I;
endmodule

`default_nettype wire
