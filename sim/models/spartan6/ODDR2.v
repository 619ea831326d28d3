// Xilinx Spartan-6 output register for double data rate. It has one clock for each half of a cycle.
//
// DDR_ALIGNMENT "NONE": C0 samples and sends D0, and C1 samples and sends D1.
// DDR_ALIGNMENT "C0" or "C1": that clock samples both inputs and sends D0. The other clock sends D1.

`timescale 1ps / 1ps
`default_nettype none

module ODDR2 #(
    parameter DDR_ALIGNMENT = "NONE",
    parameter INIT          = 1'b0,
    parameter SRTYPE        = "SYNC"
) (
    output wire Q,       // to the output buffer
    input  wire C0, C1,  // only the rising edges are used
    input  wire CE,      // while low, Q keeps its level
    input  wire D0, D1,  // D0 goes first
    input  wire R,       // reset; has priority over S
    input  wire S        // set
);
`ifdef VERILATOR  // there, an open input is 0 and not z
    pullup (CE);
`endif

    /* verilator lint_off WIDTH */
    localparam [0:0] ON_C0 = DDR_ALIGNMENT == "C0", ON_C1 = DDR_ALIGNMENT == "C1";
    localparam [0:0] ASYNC = SRTYPE == "ASYNC", START = INIT;
    localparam [0:0] KNOWN = (ON_C0 || ON_C1 || DDR_ALIGNMENT == "NONE") && (ASYNC || SRTYPE == "SYNC");
    /* verilator lint_on WIDTH */

    lvdssim_unmodeled #("this value of DDR_ALIGNMENT or SRTYPE") model_values (!KNOWN);

    /* verilator lint_off SYNCASYNCNET */
    // The levels of open inputs. In Verilator a pull works only on a port, where Icarus warns about it.
`ifdef VERILATOR
    wire enable = CE, first = D0, second = D1, reset = R, preset = S;
`else
    tri1 enable = CE;
    tri0 first = D0, second = D1, reset = R, preset = S;
`endif
    wire clear;
    /* verilator lint_on SYNCASYNCNET */

    lvdssim_route model_route (.sent(reset), .arrived(clear));

    wire first_clk = ON_C1 ? C1 : C0, second_clk = ON_C1 ? C0 : C1;
    wire now_clear = ASYNC && clear, now_set = ASYNC && preset && !clear;

    // In Icarus, an inverted clock rises at time 0, before the other inputs have settled.
    reg settled = 1'b0;
    initial #1 settled = 1'b1;

    // Each clock has its own process. When the clocks come from two outputs of a PLL, one can rise
    // just before the other falls, so their levels do not tell which one has risen.
    /* verilator lint_off MULTIDRIVEN */
    reg level = START, held = START;
    /* verilator lint_on MULTIDRIVEN */

    always @(posedge now_clear or posedge now_set) begin
        if (now_clear) {level, held} <= 2'b00;
        else if (now_set) {level, held} <= 2'b11;
    end

    always @(posedge first_clk) begin
        if (clear) {level, held} <= 2'b00;
        else if (preset) {level, held} <= 2'b11;
        else if (enable && settled) {level, held} <= {first, second};
    end

    always @(posedge second_clk) begin
        if (clear) level <= 1'b0;
        else if (preset) level <= 1'b1;
        else if (enable && settled) level <= ON_C0 || ON_C1 ? held : second;
    end

    assign Q = level;
endmodule

`default_nettype wire
