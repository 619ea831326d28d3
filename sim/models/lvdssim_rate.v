// The highest frequency of a clock buffer. The limit depends on the speed grade, so LVDSSIM_IDEAL
// turns this check off. To save time, it measures only a few cycles in every 10 us.

`timescale 1ps / 1ps
`default_nettype none

/* verilator lint_off UNUSED */
module lvdssim_rate #(
    parameter real MAX_MHZ = 1.0e4
) (
    input wire clk  // the buffer's output
);
/* verilator lint_on UNUSED */
`ifndef LVDSSIM_IDEAL
    localparam integer CYCLES = 32;

    real start_ps, mhz;

    initial forever begin
        @(posedge clk) start_ps = $realtime;
        repeat (CYCLES) @(posedge clk);
        mhz = 1.0e6 * CYCLES / ($realtime - start_ps);
        if (mhz > MAX_MHZ * 1.0001) $fatal(1, "%m: the clock is at %f MHz, above %f", mhz, MAX_MHZ);
        #10_000_000;
    end
`endif
endmodule

`default_nettype wire
