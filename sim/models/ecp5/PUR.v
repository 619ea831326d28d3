// Lattice power-up reset. It has no effect, because the models start as they do after configuration.

`timescale 1ps / 1ps
`default_nettype none

/* verilator lint_off UNUSED */
module PUR #(
    parameter RST_PULSE = 1
) (
    input wire PUR  // has no effect in Lattice's model either
);
endmodule
/* verilator lint_on UNUSED */

`default_nettype wire
