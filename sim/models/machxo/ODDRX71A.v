// Lattice MachXO2 and MachXO3 7:1 output register. It loads words at the times that
// lvdssim_serializer describes, but sends them one cycle of ECLK earlier.

`timescale 1ps / 1ps
`default_nettype none

module ODDRX71A #(
    /* verilator lint_off UNUSEDPARAM */
    parameter GSR = "ENABLED"
    /* verilator lint_on UNUSEDPARAM */
) (
    input  wire ECLK,                        // 3.5 times SCLK; each edge sends a slot
    input  wire SCLK,                        // registers a word
    input  wire D0, D1, D2, D3, D4, D5, D6,  // D0 goes first
    input  wire RST,                         // asynchronous, active high
    output wire Q                            // to the pad
);
    tri0       reset = RST;
    tri0 [6:0] word  = {D6, D5, D4, D3, D2, D1, D0};

    lvdssim_serializer #(.EARLY(1'b1)) model_core (
        .word_clk(SCLK), .fast_clk(ECLK), .rst(reset), .word(word), .serial(Q)
    );
endmodule

`default_nettype wire
