// One output of a PLL.
//
// Each edge is timed from the latest rising edge of the PLL's input. So the outputs never drift from
// the input or from each other, and edges that coincide are in the same time step, before any
// register changes. All outputs with no phase shift first rise together, on an edge of the input.
// Without LVDSSIM_IDEAL, they are all delayed by a time that +routes=N selects.

`timescale 1ps / 1ps
`default_nettype none

module lvdssim_pll_output #(
    parameter real DIVIDE  = 1.0,  // from the VCO
    parameter real PHASE   = 0.0,  // the delay, in degrees of this output; may be negative
    parameter real DUTY    = 0.5,
    parameter real MIN_MHZ = 0.0,
    parameter real MAX_MHZ = 1.0e4
) (
    input  wire [159:0] vco,        // from lvdssim_pll: {cycles, ratio, in_period}
    input  wire         locked,     // from lvdssim_pll
    output reg          clk = 1'b0  // low while the PLL is stopped
);
    localparam real DELAY = PHASE / 360.0 - $floor(PHASE / 360.0);  // in periods of this output

    reg [31:0]  cycle;     // the input cycle that `due` counts from
    reg [127:0] followed;  // the periods that the output follows
    real        in_ps, period, high, low, due;  // all but in_ps are in periods of the input
    real        due_ps, done_ps;                // since the start of that cycle
    integer     routes = 0;

`ifndef LVDSSIM_IDEAL
    initial if (!$value$plusargs("routes=%d", routes)) routes = 1;
`endif

    initial forever begin
        // Every wait is for the same event, because each other event slows Verilator.
        while ((vco[63:0] != 64'd0) !== 1'b1) @(vco);
        cycle = vco[159:128];
        while (vco[159:128] == cycle) @(vco);
        {cycle, followed} = vco;
        in_ps   = $bitstoreal(followed[63:0]);
        period  = $bitstoreal(followed[127:64]) * DIVIDE;
        high    = period * DUTY;
        low     = period - high;
        done_ps = 0.0;
        if (in_ps != 0.0) due = period * DELAY + 1237.0 * routes / in_ps;
        while (in_ps != 0.0 && vco[127:0] == followed) begin
            if (due > 0.999999) begin
                while (vco[159:128] == cycle) @(vco);
                cycle   = cycle + 32'd1;
                due     = due - 1.0;
                done_ps = 0.0;
            end else begin
                // 0.51 and not 0.5, so that equal times with different errors round the same way.
                due_ps = $floor(due * in_ps + 0.51);
                if (due_ps > done_ps) #(due_ps - done_ps);
                done_ps = due_ps;
                clk     = !clk;
                due     = due + (clk ? high : low);
            end
        end
        clk = 1'b0;
    end

    reg [63:0] mhz = 64'd0;
    always @(posedge locked) mhz <= $realtobits(1.0e6 / (period * in_ps));

    lvdssim_range #("the output", MIN_MHZ, MAX_MHZ) output_range (mhz);
endmodule

`default_nettype wire
