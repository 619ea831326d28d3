// The part that the models of the iCE40's PLLs share. See lvdssim_ice40_pll. The model first declares
// SELECT_A, SELECT_B and ICEGATE, and the wires clk_in, clk_a and clk_b.

parameter [127:0] FEEDBACK_PATH                  = "SIMPLE";
parameter [127:0] DELAY_ADJUSTMENT_MODE_FEEDBACK = "FIXED";
parameter [127:0] DELAY_ADJUSTMENT_MODE_RELATIVE = "FIXED";
parameter         SHIFTREG_DIV_MODE              = 2'b00;
parameter [3:0]   FDA_FEEDBACK                   = 4'd0;
parameter [3:0]   FDA_RELATIVE                   = 4'd0;
parameter [3:0]   DIVR                           = 4'd0;
parameter [6:0]   DIVF                           = 7'd0;
parameter [2:0]   DIVQ                           = 3'd0;
parameter [2:0]   FILTER_RANGE                   = 3'd0;
parameter [0:0]   TEST_MODE                      = 1'b0;
parameter integer EXTERNAL_DIVIDE_FACTOR         = 1;

input  wire       EXTFEEDBACK;      // for the EXTERNAL path
input  wire [7:0] DYNAMICDELAY;     // not modeled
output wire       LOCK;             // active high
input  wire       BYPASS;           // high sends the reference to the outputs
input  wire       RESETB;           // active low; an open input is low
input  wire       LATCHINPUTVALUE;  // not modeled
/* verilator lint_off UNUSEDSIGNAL */
input  wire       SDI, SCLK;        // for TEST_MODE
/* verilator lint_on UNUSEDSIGNAL */
output wire       SDO;              // for TEST_MODE

// Designs give SHIFTREG_DIV_MODE one bit, two bits or 32.
/* verilator lint_off WIDTH */
localparam [1:0] SHIFT_MODE = SHIFTREG_DIV_MODE;
/* verilator lint_on WIDTH */

lvdssim_ice40_pll #(
    .FEEDBACK_PATH(FEEDBACK_PATH), .SHIFT_MODE(SHIFT_MODE), .EXTERNAL_DIVIDE(EXTERNAL_DIVIDE_FACTOR),
    .FEEDBACK_MODE(DELAY_ADJUSTMENT_MODE_FEEDBACK), .FDA_FEEDBACK(FDA_FEEDBACK),
    .RELATIVE_MODE(DELAY_ADJUSTMENT_MODE_RELATIVE), .FDA_RELATIVE(FDA_RELATIVE),
    .SELECT_A(SELECT_A), .SELECT_B(SELECT_B), .ICEGATE(ICEGATE), .TEST_MODE(TEST_MODE),
    .DIVR(DIVR), .DIVF(DIVF), .DIVQ(DIVQ), .FILTER_RANGE(FILTER_RANGE)
) model_core (
    .clk_in(clk_in), .feedback(EXTFEEDBACK), .delays(DYNAMICDELAY), .bypass(BYPASS), .rst_n(RESETB),
    .latches(LATCHINPUTVALUE), .clk_a(clk_a), .clk_b(clk_b), .locked(LOCK)
);

assign SDO = 1'b0;
