// Lattice constant low level.

`timescale 1ps / 1ps
`default_nettype none

module VLO (
    output wire Z  // always low
);
    assign Z = 1'b0;
endmodule

`default_nettype wire
