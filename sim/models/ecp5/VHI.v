// Lattice constant high level.

`timescale 1ps / 1ps
`default_nettype none

module VHI (
    output wire Z  // always high
);
    assign Z = 1'b1;
endmodule

`default_nettype wire
