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
    reg  differs = 1'b0;
    real edge_ps, shortest_ps, expected_ps;

    // It uses the shortest of several periods, because a clock gate may pause the feedback.
    initial begin
        @(posedge locked) expected_ps = $bitstoreal(in_period) * RATIO;
        shortest_ps = 1.0e12;
        @(posedge feedback) edge_ps = $realtime;
        repeat (16) begin
            @(posedge feedback);
            if (locked && $realtime - edge_ps < shortest_ps) shortest_ps = $realtime - edge_ps;
            edge_ps = $realtime;
        end
        differs = locked && (shortest_ps < 0.995 * expected_ps || shortest_ps > 1.005 * expected_ps);
    end

    lvdssim_unmodeled #(WHAT) stop (differs);
endmodule

`default_nettype wire
