// A clock for simulation. Each edge is at the picosecond that is nearest to its exact time, so two
// such clocks never drift from their frequency ratio.

`timescale 1ps / 1ps
`default_nettype none

module lvds_clock #(
    parameter real HZ       = 25.0e6,
    parameter real START_PS = 1000.0  // the first rising edge
) (
    output reg clk = 1'b0  // 50% duty cycle
);
    localparam real HALF_PS = 0.5e12 / HZ;

    real due_ps = START_PS;  // from now to the next edge
    real wait_ps;

    initial forever begin
        wait_ps = $floor(due_ps + 0.5);
        due_ps  = due_ps - wait_ps + HALF_PS;
        #(wait_ps) clk = !clk;
    end
endmodule

`default_nettype wire
