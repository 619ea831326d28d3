// One of the vendor's rules for a cell. Breaking it stops the simulation. With LVDSSIM_IDEAL, it
// gives one warning instead, because many working designs are outside the vendor's limits.

`timescale 1ps / 1ps
`default_nettype none

module lvdssim_rule #(
    parameter WHAT = "a rule is broken"  // what is wrong
) (
    input wire broken  // ignored at time 0, while nets settle
);
    reg settled = 1'b0;
    initial #1 settled = 1'b1;

    wire is_broken = settled && broken === 1'b1;
    reg  has_warned = 1'b0;

    // The `if` ignores a glitch of no length.
    always @(posedge is_broken) if (broken === 1'b1 && !has_warned) begin
        has_warned <= 1'b1;
`ifdef LVDSSIM_IDEAL
        $display("lvdssim:warning %m %0s", WHAT);
        $fflush;
`else
        $fatal(1, "%m: %0s", WHAT);
`endif
    end
endmodule

`default_nettype wire
