// Lattice iCE40 pad, with its registers. The bits of PIN_TYPE select:
//
//   5:4  the driver: 00 off, 01 on, 10 on with OUTPUT_ENABLE, 11 on with OUTPUT_ENABLE registered
//   3:2  the output: 00 double data rate, 01 registered, 10 direct, 11 registered and inverted
//   1    1: LATCH_INPUT_VALUE holds D_IN_0
//   0    D_IN_0: 0 registered, 1 direct

`timescale 1ps / 1ps
`default_nettype none

module SB_IO #(
    parameter [5:0] PIN_TYPE    = 6'b000000,
    parameter [0:0] PULLUP      = 1'b0,
    parameter [0:0] NEG_TRIGGER = 1'b0,  // 1: both clocks are inverted
    /* verilator lint_off UNUSEDPARAM */
    parameter       IO_STANDARD = "SB_LVCMOS"
    /* verilator lint_on UNUSEDPARAM */
) (
    inout  wire PACKAGE_PIN,        // the pad
    input  wire LATCH_INPUT_VALUE,  // active high
    input  wire CLOCK_ENABLE,       // sampled on rising edges, for the whole cycle; open is high
    input  wire INPUT_CLK,          // for D_IN_0 and D_IN_1
    input  wire OUTPUT_CLK,         // for D_OUT_0, D_OUT_1 and OUTPUT_ENABLE
    input  wire OUTPUT_ENABLE,      // active high
    input  wire D_OUT_1,            // sampled and sent on the falling edge
    input  wire D_OUT_0,            // sampled and sent on the rising edge
    output reg  D_IN_1 = 1'b0,      // sampled on the falling edge
    output wire D_IN_0              // sampled on the rising edge
);
`ifdef VERILATOR  // there, an open input is 0 and not z
    pullup (CLOCK_ENABLE);
`endif

    tri0 first = D_OUT_0, second = D_OUT_1, enable = OUTPUT_ENABLE;
    wire clocked = CLOCK_ENABLE !== 1'b0;
    wire out_clk = OUTPUT_CLK ^ NEG_TRIGGER, in_clk = INPUT_CLK ^ NEG_TRIGGER;

    reg out_enabled = 1'b0, sent = 1'b0, held_enable = 1'b0;

    always @(posedge out_clk or negedge out_clk) begin
        if (out_clk) begin
            out_enabled <= clocked;
            if (clocked) {sent, held_enable} <= {first, enable};
        end else if (out_enabled && PIN_TYPE[3:2] == 2'b00) sent <= second;
    end

    reg in_enabled = 1'b0, sampled = 1'b0;

    always @(posedge in_clk) begin
        in_enabled <= clocked;
        if (clocked) sampled <= PACKAGE_PIN;
    end

    always @(negedge in_clk) if (in_enabled) D_IN_1 <= PACKAGE_PIN;

    // Which of these signals are used depends on PIN_TYPE.
    /* verilator lint_off UNUSEDSIGNAL */
    wire level    = !PIN_TYPE[3] ? sent : PIN_TYPE[2] ? !sent : first;
    wire drives   = PIN_TYPE[4] ? held_enable : enable;
    wire received = PIN_TYPE[0] ? PACKAGE_PIN : sampled;
    tri0 holds    = LATCH_INPUT_VALUE;
    /* verilator lint_on UNUSEDSIGNAL */

    generate
        if (PIN_TYPE[5]) begin : model_tristate
            assign PACKAGE_PIN = drives ? level : 1'bz;
        end else if (PIN_TYPE[4]) begin : model_output
            assign PACKAGE_PIN = level;
        end
        if (PULLUP) begin : model_pullup
            pullup resistor (PACKAGE_PIN);
        end
        if (PIN_TYPE[1]) begin : model_latch
            reg latched = 1'b0;

            /* verilator lint_off LATCH */
            always @* if (!holds) latched = received;
            /* verilator lint_on LATCH */

            assign D_IN_0 = latched;
        end else begin : model_input
            assign D_IN_0 = received;
        end
    endgenerate
endmodule

`default_nettype wire
