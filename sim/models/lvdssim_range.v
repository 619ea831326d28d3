// The vendor's limits for a frequency. They are enforced as lvdssim_rule describes.

`timescale 1ps / 1ps
`default_nettype none

module lvdssim_range #(
    parameter      WHAT    = "the clock",
    parameter real MIN_MHZ = 0.0,
    parameter real MAX_MHZ = 1.0e4
) (
    input wire [63:0] mhz  // $realtobits of the frequency, or 0 while it is not known
);
    wire is_known = mhz != 64'd0;

    function is_outside(input real value);
        is_outside = value != 0.0 && (value < MIN_MHZ * 0.9999 || value > MAX_MHZ * 1.0001);
    endfunction

    always @(posedge is_known) if (is_outside($bitstoreal(mhz))) begin
`ifdef LVDSSIM_IDEAL
        $display("lvdssim:warning %m %0s is at %0g MHz, outside %0g to %0g", WHAT, $bitstoreal(mhz), MIN_MHZ, MAX_MHZ);
        $fflush;
`else
        $fatal(1, "%m: %0s is at %0g MHz, outside %0g to %0g", WHAT, $bitstoreal(mhz), MIN_MHZ, MAX_MHZ);
`endif
    end
endmodule

`default_nettype wire
