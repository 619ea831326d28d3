// Gowin constant high level.

`timescale 1ps / 1ps
`default_nettype none

module VCC (
    output wire V
);
    assign V = 1'b1;
endmodule

`default_nettype wire
