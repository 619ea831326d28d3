// Lattice global reset. The model resets nothing, because a reset at the start leaves the registers
// as they are after configuration. It reports a later reset.

`timescale 1ps / 1ps
`default_nettype none

module GSR (
    input wire GSR  // active low
);
    reg  settled = 1'b0, has_ended = 1'b0;
    wire is_high = settled && GSR === 1'b1;

    initial #1 settled = 1'b1;
    always @(posedge is_high) has_ended <= 1'b1;

    lvdssim_rule #("GSR goes low after it was high, but the model does not reset any register") model_rule (
        has_ended && GSR === 1'b0
    );
endmodule

`default_nettype wire
