// Intel's differential output buffer.

`timescale 1ps / 1ps
`default_nettype none

/* verilator lint_off UNUSEDPARAM */
module ALT_OUTBUF_DIFF #(
    parameter io_standard = "NONE", current_strength = "NONE", current_strength_new = "NONE", slew_rate = -1,
              location = "NONE", enable_bus_hold = "NONE", weak_pull_up_resistor = "NONE", termination = "NONE",
              lpm_type = "alt_outbuf_diff"
) (
    /* verilator lint_on UNUSEDPARAM */
    input  wire i,
    output wire o,    // the positive pad
    output wire obar  // the negative pad
);
    assign o    = i;
    assign obar = !i;
endmodule

`default_nettype wire
