// The vendor's limits for a frequency. They are enforced as lvdssim_rule describes.

`timescale 1ps / 1ps
`default_nettype none

// `@(net)` crashes Verilator 5.006 if the net is constant, so this file uses `wait`.
/* verilator lint_off WAITCONST */
module lvdssim_range #(
    parameter      WHAT    = "the clock",
    parameter real MIN_MHZ = 0.0,
    parameter real MAX_MHZ = 1.0e4
) (
    input wire [63:0] mhz  // $realtobits of the frequency, or 0 while it is not known
);
    initial begin : check
        real       value;
        reg [63:0] seen;
        seen = 64'd0;
        forever begin
            wait (mhz != seen) seen = mhz;
            value = $bitstoreal(mhz);
            if (mhz != 64'd0 && (value < MIN_MHZ * 0.9999 || value > MAX_MHZ * 1.0001)) begin
`ifdef LVDSSIM_IDEAL
                $display("lvdssim:warning %m %0s is at %0g MHz, outside %0g to %0g", WHAT, value, MIN_MHZ, MAX_MHZ);
                $fflush;
`else
                $fatal(1, "%m: %0s is at %0g MHz, outside %0g to %0g", WHAT, value, MIN_MHZ, MAX_MHZ);
`endif
            end
        end
    end
endmodule

`default_nettype wire
