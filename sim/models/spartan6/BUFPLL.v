// Xilinx Spartan-6 buffer from a PLL to the serializers. It also makes their strobe.
//
// With ENABLE_SYNC, the strobe starts after LOCKED, and is in the middle of each cycle of GCLK.
// Without it, the strobe counts from the first edge of PLLIN.

`timescale 1ps / 1ps
`default_nettype none

module BUFPLL #(
    parameter integer DIVIDE      = 1,
    parameter         ENABLE_SYNC = "TRUE"
) (
    output wire IOCLK,                // the same as PLLIN
    output wire LOCK,                 // the same as LOCKED
    output reg  SERDESSTROBE = 1'b0,  // high for one cycle of IOCLK in every DIVIDE
    input  wire GCLK,                 // the word clock
    input  wire LOCKED,               // from the PLL
    input  wire PLLIN                 // the fast clock
);
    /* verilator lint_off WIDTH */
    localparam [0:0] SYNC = ENABLE_SYNC == "TRUE", KNOWN = SYNC || ENABLE_SYNC == "FALSE";
    /* verilator lint_on WIDTH */

    // Edges of PLLIN are numbered from 0, which is the edge at which GCLK rises.
    localparam integer STROBE_EDGE = SYNC ? (DIVIDE - 1) / 2 : DIVIDE - 1;

    assign IOCLK = PLLIN;
    assign LOCK  = LOCKED;

    reg word_toggle = 1'b0;
    always @(posedge GCLK) if (SYNC && LOCKED) word_toggle <= !word_toggle;

    integer count       = 0;  // the number of the next edge
    reg     seen_toggle = 1'b0, started = !SYNC, aligned = 1'b0, slipped = 1'b0;

    always @(posedge PLLIN) begin
        if (word_toggle != seen_toggle) begin
            if (aligned && count != 1 % DIVIDE) slipped <= 1'b1;
            {seen_toggle, started, aligned} <= {word_toggle, 2'b11};
            count        <= 2 % DIVIDE;
            SERDESSTROBE <= 1 % DIVIDE == STROBE_EDGE;
        end else begin
            count        <= count == DIVIDE - 1 ? 0 : count + 1;
            SERDESSTROBE <= started && count == STROBE_EDGE;
        end
        if (!LOCKED) aligned <= 1'b0;
    end

    lvdssim_unmodeled #("this value of ENABLE_SYNC") model_values (!KNOWN);
    lvdssim_rule #("DIVIDE must be 1 to 8") model_divide (DIVIDE < 1 || DIVIDE > 8);
    lvdssim_rule #("PLLIN must be DIVIDE times as fast as GCLK") model_ratio (slipped);
endmodule

`default_nettype wire
