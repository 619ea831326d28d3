// One output of a PLL. It stops the simulation if its frequency at lock is outside the given
// limits.
//
// The rising edges are at whole periods from a common time, so that all outputs of a PLL rise
// together. +routes=N changes that time, and so the phase relative to the reference.

`timescale 1ps / 1ps
`default_nettype none

module pll_output #(
    parameter real DIVIDE  = 1.0,  // from the VCO
    parameter real MIN_MHZ = 0.0,
    parameter real MAX_MHZ = 1.0e4
) (
    input  wire [63:0] vco,        // from pll_core
    input  wire        locked,     // from pll_core
    output reg         clk = 1'b0  // 50% duty cycle
);
    reg [63:0] followed;
    real       half_ps, since_ps, due_ps, wait_ps;
    integer    routes;

    initial if (!$value$plusargs("routes=%d", routes)) routes = 1;

    initial forever begin
        wait (vco != 64'd0) followed = vco;
        half_ps  = $bitstoreal(vco) * DIVIDE / 2.0;
        since_ps = $realtime + 1237.0 * routes;
        due_ps   = $ceil((since_ps + 1.0) / (2.0 * half_ps)) * 2.0 * half_ps - since_ps;
        while (vco == followed || clk) begin
            wait_ps = $floor(due_ps + 0.5);
            due_ps  = due_ps - wait_ps + half_ps;
            #(wait_ps) clk = !clk;
        end
    end

    initial forever begin : limits
        real mhz;
        @(posedge locked) mhz = 1.0e6 / ($bitstoreal(vco) * DIVIDE);
        if (mhz < MIN_MHZ * 0.99999 || mhz > MAX_MHZ * 1.00001)
            $fatal(1, "%m: the output is at %f MHz, outside %f to %f", mhz, MIN_MHZ, MAX_MHZ);
    end
endmodule

`default_nettype wire
