// Intel's flip-flop.

`timescale 1ps / 1ps
`default_nettype none

module dffeas #(
    parameter [255:0] power_up = "DONT_CARE",  // only "high" starts at 1
    /* verilator lint_off UNUSEDPARAM */
    parameter is_wysiwyg = "false", x_on_violation = "on", lpm_type = "dffeas"
    /* verilator lint_on UNUSEDPARAM */
) (
    input  wire d,
    input  wire clk,
    input  wire ena,              // also enables sclr and sload
    input  wire clrn, prn,        // asynchronous, active low; clrn has priority
    input  wire aload,            // loads asdata at once
    input  wire asdata,
    input  wire sclr, sload,      // synchronous; sclr has priority, and sload loads asdata
    input  wire devclrn, devpor,  // the chip's resets, active low
    output wire q
);
`ifdef VERILATOR  // there, an open input is 0 and not z
    pullup (ena);
    pullup (clrn);
    pullup (prn);
    pullup (devclrn);
    pullup (devpor);
`endif

    wire loads = aload === 1'b1, data = asdata === 1'b1;
    wire clears = clrn === 1'b0 || devclrn === 1'b0 || devpor === 1'b0, presets = prn === 1'b0;

    lvdssim_flip_flop #(.INIT(power_up == "high" || power_up == "HIGH"), .ASYNC(1'b1)) model_core (
        .clk(clk), .enable(ena !== 1'b0), .d(sclr !== 1'b1 && (sload === 1'b1 ? data : d)), .q(q),
        .clear(clears || !presets && loads && !data),
        .preset(!clears && (presets || loads && data))
    );
endmodule

`default_nettype wire
