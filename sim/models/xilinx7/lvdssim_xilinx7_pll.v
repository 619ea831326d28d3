// The input side and the VCO of the models of Xilinx's 7-series MMCM and PLL.
//
// The limits are those of speed grade -1. With LVDSSIM_IDEAL the grade is not known, so they are
// those of the fastest grade.

`timescale 1ps / 1ps
`default_nettype none

// `@(net)` crashes Verilator 5.006 if the net is constant, so this file uses `wait`.
/* verilator lint_off WAITCONST */
module lvdssim_xilinx7_pll #(
    parameter [0:0]   MMCM      = 1'b1,  // 0: a PLL
    parameter integer IN_DIVIDE = 1,
    parameter real    MULTIPLY  = 5.0,   // rounded to eighths
    parameter real    LEAD      = 0.0,   // as in lvdssim_xilinx7_clkout
    parameter real    FIRST_NS  = 0.0,   // the stated period of first_clk, or 0
    parameter real    SECOND_NS = 0.0    // the stated period of second_clk, or 0
) (
    input  wire         first_clk,     // a reference
    input  wire         second_clk,    // another reference
    input  wire         use_first,     // may change only during a reset
    input  wire         rst,           // active high
    input  wire         feedback_in,   // from feedback_out
    output wire         feedback_out,  // the reference over IN_DIVIDE
    output wire [159:0] vco,           // for lvdssim_xilinx7_clkout
    output wire         vco_clk,       // for lvdssim_xilinx7_clkout; x without LVDSSIM_IDEAL
    output wire         locked         // active high
);
`ifdef LVDSSIM_IDEAL
    localparam IDEAL = 1'b1;
`else
    localparam IDEAL = 1'b0;
`endif
    localparam real ROUNDED = $floor(MULTIPLY * 8.0 + 0.5) / 8.0;

    // If two different periods are stated, the parameters do not tell which input is used.
    localparam      AMBIGUOUS  = SECOND_NS > 0.0 && SECOND_NS != FIRST_NS;
    localparam real STATED_MHZ = AMBIGUOUS || FIRST_NS <= 0.0 ? 0.0 : 1000.0 / FIRST_NS;

    lvdssim_rule #("CLKIN1_PERIOD is not set, so there is no stated input")
        period_rule (!IDEAL && FIRST_NS <= 0.0 && use_first);
    lvdssim_rule #("the cell has no such divider: see DIVCLK_DIVIDE and CLKFBOUT_MULT") divider_rule (
        IN_DIVIDE < 1 || IN_DIVIDE > (MMCM ? 106 : 56) || MULTIPLY < 2.0 || MULTIPLY > 64.0 || MULTIPLY != ROUNDED
    );

    lvdssim_pll #(
        .IN_DIVIDE(IN_DIVIDE), .MULTIPLY(ROUNDED), .STATED_MHZ(STATED_MHZ), .RESET_MIN_PS(1500.0),
        .IN_MIN_MHZ(MMCM ? 10.0 : 19.0), .IN_MAX_MHZ(IDEAL ? 1066.0 : 800.0),
        .PFD_MIN_MHZ(MMCM ? 10.0 : 19.0), .PFD_MAX_MHZ(IDEAL ? 550.0 : 450.0),
        .VCO_MIN_MHZ(MMCM ? 600.0 : 800.0),
        .VCO_MAX_MHZ(MMCM ? (IDEAL ? 1600.0 : 1200.0) : (IDEAL ? 2133.0 : 1600.0))
    ) core (
        .clk_in(use_first ? first_clk : second_clk), .feedback(feedback_in), .rst(rst), .vco(vco), .locked(locked)
    );

    lvdssim_pll_output #(.DIVIDE(ROUNDED)) feedback (.vco(vco), .locked(locked), .clk(feedback_out));

    generate
        if (IDEAL) begin : undivided
            lvdssim_pll_output #(.PHASE(-45.0 * $floor(LEAD * 8.0 + 0.5))) core (
                .vco(vco), .locked(locked), .clk(vco_clk)
            );
        end else begin : unknown
            lvdssim_unknown model_unknown_CLKOUTn (vco_clk);
        end
    endgenerate

    // A divider in the feedback path, or feedback from another output, would change the VCO.
    reg other_feedback = 1'b0, switched = 1'b0;

    initial begin : measure
        real start_ps, ratio;
        wait (locked);
        wait (!feedback_in) wait (feedback_in) start_ps = $realtime;
        wait (!feedback_in) wait (feedback_in);
        ratio = ($realtime - start_ps) / ($bitstoreal(vco[63:0]) * IN_DIVIDE);
        other_feedback = locked && (ratio < 0.995 || ratio > 1.005);
    end

    always @(posedge use_first or negedge use_first) #1 switched <= locked;

    lvdssim_unmodeled #("a CLKFBIN with another frequency than CLKFBOUT") feedback_path (other_feedback);
    lvdssim_unmodeled #("a change of CLKINSEL without a reset") switch (switched);
endmodule

`default_nettype wire
