// Gowin output buffer.

`timescale 1ps / 1ps
`default_nettype none

module OBUF (
    output wire O,
    input  wire I
);
    assign O = I;
endmodule

`default_nettype wire
