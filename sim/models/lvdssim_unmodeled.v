// Stops the simulation when a design uses a feature that the cell's model does not have.

`timescale 1ps / 1ps
`default_nettype none

module lvdssim_unmodeled #(
    parameter WHAT = "this use"  // the feature, with the port or parameter that selects it
) (
    input wire used  // ignored at time 0, while nets settle
);
    reg settled = 1'b0;
    initial #1 settled = 1'b1;

    wire is_used = settled && used === 1'b1;

    // The `if` ignores a glitch of no length.
    always @(posedge is_used) if (used === 1'b1) begin
`ifdef LVDSSIM_IDEAL
        $display("lvdssim:unmodeled %m %0s", WHAT);
        $fflush;
`endif
        $fatal(1, "%m: %0s is not modeled", WHAT);
    end
endmodule

`default_nettype wire
