// Lattice MachXO2 and MachXO3 edge clock divider. Both outputs first rise at the second rising edge
// after the reset. Word alignment, which only receivers need, is not modeled.

`timescale 1ps / 1ps
`default_nettype none

module CLKDIVC #(
    /* verilator lint_off UNUSEDPARAM */
    parameter GSR = "DISABLED",
    /* verilator lint_on UNUSEDPARAM */
    parameter [63:0] DIV = "2.0"  // or "3.5" or "4.0"
) (
    input  wire RST,      // asynchronous, active high
    input  wire CLKI,     // the edge clock
    input  wire ALIGNWD,  // tie low
    output wire CDIV1,    // CLKI, or low during the reset
    output wire CDIVX     // the divided clock
);
    tri0 reset = RST;
    wire divided;

    lvdssim_unmodeled #("word alignment with ALIGNWD") model_alignwd (ALIGNWD === 1'b1);
    lvdssim_unmodeled #("a DIV other than 2.0, 3.5 or 4.0") model_div (DIV != "2.0" && DIV != "3.5" && DIV != "4.0");

    lvdssim_divider #(.EDGES(DIV == "3.5" ? 7 : 4)) model_core (
        .clk_in(CLKI), .rst(reset), .slips(1'b0), .clk_out(divided)
    );

    reg has_started = 1'b0, halved = 1'b0;

    always @(posedge divided or posedge reset) begin
        if (reset) {has_started, halved} <= 2'b00;
        else {has_started, halved} <= {1'b1, !halved};
    end

    assign CDIV1 = CLKI && has_started;
    assign CDIVX = DIV == "4.0" ? halved : divided;
endmodule

`default_nettype wire
