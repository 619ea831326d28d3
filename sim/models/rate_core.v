// Stops the simulation if a clock is faster than its buffer allows. To save time, it measures only
// a few cycles in every 10 us.

`timescale 1ps / 1ps
`default_nettype none

module rate_core #(
    parameter real MAX_MHZ = 1.0e4
) (
    input wire clk  // the buffer's output
);
    localparam integer CYCLES = 32;

    real start_ps, mhz;

    initial forever begin
        @(posedge clk) start_ps = $realtime;
        repeat (CYCLES) @(posedge clk);
        mhz = 1.0e6 * CYCLES / ($realtime - start_ps);
        if (mhz > MAX_MHZ * 1.0001) $fatal(1, "%m: the clock is at %f MHz, above %f", mhz, MAX_MHZ);
        #10_000_000;
    end
endmodule

`default_nettype wire
