// Xilinx Spartan-6 buffer from a clock pin to a PLL, a DCM or the serializers, with a divider.

`timescale 1ps / 1ps
`default_nettype none

module BUFIO2 #(
    parameter         DIVIDE_BYPASS = "TRUE",
    parameter integer DIVIDE        = 1,
    parameter         I_INVERT      = "FALSE",
    parameter         USE_DOUBLER   = "FALSE"  // "TRUE": the divider counts both edges
) (
    output wire DIVCLK,               // the divided clock
    output wire IOCLK,                // I, or its inverse
    output reg  SERDESSTROBE = 1'b0,  // rises with DIVCLK, and falls at the next counted edge
    input  wire I                     // from the pin
);
    /* verilator lint_off WIDTH */
    localparam [0:0] BYPASS = DIVIDE_BYPASS == "TRUE", INVERT = I_INVERT == "TRUE", DOUBLE = USE_DOUBLER == "TRUE";
    localparam [0:0] KNOWN  = (BYPASS || DIVIDE_BYPASS == "FALSE") && (INVERT || I_INVERT == "FALSE") &&
                              (DOUBLE || USE_DOUBLER == "FALSE");
    /* verilator lint_on WIDTH */

    lvdssim_unmodeled #("this value of DIVIDE_BYPASS, I_INVERT or USE_DOUBLER") model_values (!KNOWN);
    lvdssim_rule #("DIVIDE must be 1 to 8, and 1 with DIVIDE_BYPASS")
        model_divide (DIVIDE < 1 || DIVIDE > (BYPASS ? 1 : 8));
    lvdssim_rule #("USE_DOUBLER needs a DIVIDE above 1 and no I_INVERT")
        model_doubler (DOUBLE && (DIVIDE == 1 || INVERT));

    // The count is in half cycles of I. It starts at the first rising edge.
    localparam integer PERIOD = DOUBLE ? DIVIDE : 2 * DIVIDE, PULSE = DOUBLE ? 1 : 2;

    integer count   = DOUBLE && DIVIDE % 2 == 0 ? 0 : 2 % PERIOD;
    reg     started = 1'b0, divided = 1'b0;

    always @(posedge IOCLK or negedge IOCLK) begin
        if (started || IOCLK) begin
            started      <= 1'b1;
            count        <= count == PERIOD - 1 ? 0 : count + 1;
            SERDESSTROBE <= count < PULSE;
            if (count == 0) divided <= 1'b1;
            else if (count == PERIOD / 2) divided <= 1'b0;
        end
    end

    assign IOCLK  = I ^ INVERT;
    assign DIVCLK = BYPASS || DIVIDE == 1 ? IOCLK : divided;
endmodule

`default_nettype wire
