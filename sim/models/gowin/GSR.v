// Gowin global reset. On the chip it resets every register, which a model of one cell cannot do.
//
// A reset at the start only delays the start of the design, so it gives a warning. A later reset
// stops the simulation.

`timescale 1ps / 1ps
`default_nettype none

module GSR (
    input wire GSRI  // active low; an open input is high
);
`ifdef VERILATOR  // there, an open input is 0 and not z
    pullup (GSRI);
`endif

    wire rst;
    lvdssim_route model_route (.sent(GSRI === 1'b0), .arrived(rst));

    reg is_early = 1'b0, is_late = 1'b0;
    initial #1 is_early = rst;
    always @(posedge rst) if ($time != 0) is_late <= 1'b1;

    lvdssim_rule #("GSRI is low at the start, but the model resets no registers") model_start (is_early);
    lvdssim_unmodeled #("a reset through GSRI after the start") model_later (is_late);
endmodule

`default_nettype wire
