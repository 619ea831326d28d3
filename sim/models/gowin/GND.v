// Gowin constant low level.

`timescale 1ps / 1ps
`default_nettype none

module GND (
    output wire G
);
    assign G = 1'b0;
endmodule

`default_nettype wire
