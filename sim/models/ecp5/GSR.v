// Lattice global reset. The model resets nothing, because a reset at the start leaves the registers
// as they are after configuration. It reports a later reset.

`timescale 1ps / 1ps
`default_nettype none

module GSR (
    input wire GSR  // active low
);
    reg has_ended = 1'b0;

    initial #1 begin
        while (GSR !== 1'b1) @(GSR);
        has_ended = 1'b1;
    end

    lvdssim_rule #("GSR goes low after it was high, but the model does not reset any register") model_rule (
        has_ended && GSR === 1'b0
    );
endmodule

`default_nettype wire
