// Lattice ECP5 edge clock divider. Word alignment, which only receivers need, is not modeled.

`timescale 1ps / 1ps
`default_nettype none

module CLKDIVF #(
    /* verilator lint_off UNUSEDPARAM */
    parameter GSR = "DISABLED",
    /* verilator lint_on UNUSEDPARAM */
    parameter [63:0] DIV = "2.0"  // or "3.5"
) (
    input  wire CLKI,     // the edge clock
    input  wire RST,      // asynchronous, active high
    input  wire ALIGNWD,  // tie low
    output wire CDIVX     // the divided clock
);
    tri0 reset = RST;

    lvdssim_unmodeled #("word alignment with ALIGNWD") model_alignwd (ALIGNWD === 1'b1);

    generate
        if (DIV != "2.0" && DIV != "3.5") begin : model_div
            lvdssim_unmodeled #("a DIV other than 2.0 or 3.5") stop (1'b1);
        end
    endgenerate

    lvdssim_divider #(.EDGES(DIV == "3.5" ? 7 : 4)) model_core (
        .clk_in(CLKI), .rst(reset), .slips(1'b0), .clk_out(CDIVX)
    );
endmodule

`default_nettype wire
