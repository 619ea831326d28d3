// Intel's clock control block: a clock multiplexer with an enable.

`timescale 1ps / 1ps
`default_nettype none

module altclkctrl #(
    /* verilator lint_off UNUSEDPARAM */
    parameter         clock_type             = "AUTO",
    parameter         intended_device_family = "unused",
    parameter [255:0] ena_register_mode      = "falling edge",  // or "double register" or "none"
    parameter         implement_in_les       = "OFF",
    parameter integer number_of_clocks       = 4,
    parameter [255:0] use_glitch_free_switch_over_implementation = "OFF",
    parameter integer width_clkselect        = 2,
    parameter         lpm_hint               = "UNUSED",
    parameter         lpm_type               = "altclkctrl"
    /* verilator lint_on UNUSEDPARAM */
) (
    input  wire [width_clkselect-1:0]  clkselect,
    input  wire ena,  // active high
    input  wire [number_of_clocks-1:0] inclk,
    output wire                        outclk
);
`ifdef VERILATOR  // there, an open input is 0 and not z
    pullup (ena);
`endif

    localparam DIRECT = ena_register_mode == "none" || ena_register_mode == "NONE";
    localparam DOUBLE = ena_register_mode == "double register" || ena_register_mode == "DOUBLE REGISTER";
    localparam GLITCH_FREE = use_glitch_free_switch_over_implementation == "ON" ||
                             use_glitch_free_switch_over_implementation == "on";

    wire enable   = ena !== 1'b0;
    wire selected = (|clkselect) === 1'b1 ? inclk[clkselect] : inclk[0];

    reg [1:0]                 enabled    = 2'b11;
    reg [width_clkselect-1:0] was_select = 0;
    reg                       has_run    = 1'b0, switched = 1'b0;

    always @(negedge selected) enabled <= {enabled[0], enable};
    always @(posedge selected) begin
        {has_run, was_select} <= {1'b1, clkselect};
        if (has_run && clkselect != was_select) switched <= 1'b1;
    end

    lvdssim_unmodeled #("a change of clkselect with use_glitch_free_switch_over_implementation")
        model_switch (GLITCH_FREE && switched);

    assign outclk = selected && (DIRECT ? enable : enabled[DOUBLE]);
endmodule

`default_nettype wire
