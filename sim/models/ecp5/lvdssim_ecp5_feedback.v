// A real PLL multiplies by whatever divides its feedback, but the models calculate their frequencies
// from parameters. This module stops the simulation if the feedback's frequency shows that they differ.

`timescale 1ps / 1ps
`default_nettype none

module lvdssim_ecp5_feedback #(
    parameter      WHAT  = "this feedback",  // for lvdssim_unmodeled
    parameter real RATIO = 1.0               // the feedback's expected period over the input's
) (
    input wire [63:0] in_period,  // the low bits of lvdssim_pll's `vco`
    input wire        locked,     // from lvdssim_pll
    input wire        feedback    // the cell's feedback input
);
    localparam integer EDGES = 17;

    integer edges = 0;
    real    edge_ps = 0.0, shortest_ps = 1.0e12;

    // It uses the shortest of several periods, because a clock gate may pause the feedback.
    /* verilator lint_off SYNCASYNCNET */
    always @(posedge feedback) if (locked && edges < EDGES) begin
        if (edges > 0 && $realtime - edge_ps < shortest_ps) shortest_ps <= $realtime - edge_ps;
        edge_ps <= $realtime;
        edges   <= edges + 1;
    end
    /* verilator lint_on SYNCASYNCNET */

    wire differs = edges == EDGES && locked && (shortest_ps < 0.995 * RATIO * $bitstoreal(in_period) ||
                                                shortest_ps > 1.005 * RATIO * $bitstoreal(in_period));

    lvdssim_unmodeled #(WHAT) stop (differs);
endmodule

`default_nettype wire
