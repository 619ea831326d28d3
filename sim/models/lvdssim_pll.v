// The common core of the models of all vendors' PLLs. It measures its input, checks the vendor's
// limits, and gives lvdssim_pll_output the timing of a VCO that runs at the input frequency times
// MULTIPLY / IN_DIVIDE, with no jitter.
//
// Like a real PLL, it starts to run before `locked` rises. Without LVDSSIM_IDEAL, it first runs at a
// wrong frequency. With LVDSSIM_IDEAL, it tells `lvdssim sim` why it is not locked.

`timescale 1ps / 1ps
`default_nettype none

module lvdssim_pll #(
    parameter real IN_DIVIDE    = 1.0,
    parameter real MULTIPLY     = 1.0,  // from the phase detector to the VCO
    parameter real STATED_MHZ   = 0.0,  // the input frequency that the design states, or 0
    parameter real IN_MIN_MHZ   = 0.0,
    parameter real IN_MAX_MHZ   = 1.0e4,
    parameter real PFD_MIN_MHZ  = 0.0,
    parameter real PFD_MAX_MHZ  = 1.0e4,
    parameter real VCO_MIN_MHZ  = 0.0,
    parameter real VCO_MAX_MHZ  = 1.0e4,
    /* verilator lint_off UNUSEDPARAM */
    parameter real RESET_MIN_PS = 0.0   // not checked with LVDSSIM_IDEAL
    /* verilator lint_on UNUSEDPARAM */
) (
    input  wire         clk_in,        // the reference
    input  wire         feedback,      // must toggle for a lock; use clk_in for internal feedback
    input  wire         rst,           // active high; an open input is low
    output wire [159:0] vco,           // for lvdssim_pll_output
    output reg          locked = 1'b0  // active high
);
    // Times in cycles of clk_in after the reset. The outputs follow every edge of the input, so the
    // measured period only places the edges within one cycle. The outputs run for an odd number of
    // cycles before the lock, as in Gowin's model; Gowin's own transmitter depends on that.
    localparam integer MEASURED = 64;
    localparam integer SETTLES  = MEASURED + 32;
    localparam integer LOCKS    = SETTLES + 32;

    reg [31:0] cycles    = 32'd0;  // stops mattering at lock, and may then wrap
    reg [63:0] in_period = 64'd0;  // $realtobits of the input's period in ps, or 0 while stopped
    reg [63:0] ratio     = 64'd0;  // $realtobits of the VCO's period over the input's
    reg [63:0] in_mhz    = 64'd0;  // $realtobits of the input frequency, once it is locked
    reg        has_feedback = 1'b0;
    real       start_ps  = 0.0;

    assign vco = {cycles, ratio, in_period};

    wire is_reset = rst === 1'b1 || rst === 1'bx;

    /* verilator lint_off UNUSEDSIGNAL */
    task report(input [8*11-1:0] state);
    /* verilator lint_on UNUSEDSIGNAL */
        begin
`ifdef LVDSSIM_IDEAL
            $display("lvdssim:state %m %0s", state);
            $fflush;
`endif
        end
    endtask

    task start;
        begin
            in_period = $realtobits(($realtime - start_ps) / MEASURED);
`ifdef LVDSSIM_IDEAL
            ratio = $realtobits(IN_DIVIDE / MULTIPLY);
            if (STATED_MHZ > 0.0)
                $display("lvdssim:stated %m %0.6f %0.6f", STATED_MHZ, 1.0e6 / $bitstoreal(in_period));
`else
            ratio = $realtobits(1.37 * IN_DIVIDE / MULTIPLY);
`endif
            report("no-feedback");
        end
    endtask

    // This never falls. It is in the event list because a list of constants crashes Verilator 5.006.
    reg is_started = 1'b0;

    initial #1 begin
        is_started = 1'b1;
        report("no-input");
        forever begin
            if (!is_reset) @(posedge clk_in or posedge is_reset or negedge is_started);
            if (is_reset) begin
                report("pll-reset");
                {cycles, in_period, locked} = 97'd0;
                @(negedge is_reset or negedge is_started) report("no-input");
            end else begin
                if (!locked) begin
                    if (cycles == 0) start_ps = $realtime;
                    if (cycles == MEASURED) start;
                    if (cycles == SETTLES) ratio = $realtobits(IN_DIVIDE / MULTIPLY);
                    if (cycles >= LOCKS && has_feedback) begin
                        locked = 1'b1;
                        in_mhz = $realtobits(1.0e6 / $bitstoreal(in_period));
                        report("running");
                    end
                end
                cycles = cycles + 32'd1;
            end
        end
    end

    /* verilator lint_off SYNCASYNCNET */
    always @(posedge feedback or posedge is_reset) has_feedback <= !is_reset && in_period != 64'd0;
    /* verilator lint_on SYNCASYNCNET */

    wire [63:0] pfd_mhz = $realtobits($bitstoreal(in_mhz) / IN_DIVIDE);
    wire [63:0] vco_mhz = $realtobits($bitstoreal(in_mhz) / IN_DIVIDE * MULTIPLY);

    lvdssim_range #("the PLL's input", IN_MIN_MHZ, IN_MAX_MHZ) input_range (in_mhz);
    lvdssim_range #("the PLL's phase detector", PFD_MIN_MHZ, PFD_MAX_MHZ) detector_range (pfd_mhz);
    lvdssim_range #("the PLL's VCO", VCO_MIN_MHZ, VCO_MAX_MHZ) vco_range (vco_mhz);
    lvdssim_range #("the PLL's input, unlike its stated input,", STATED_MHZ * 0.999,
                    STATED_MHZ == 0.0 ? 1.0e9 : STATED_MHZ * 1.001) stated_range (in_mhz);

`ifndef LVDSSIM_IDEAL
    real reset_ps = -1.0e12;  // when the last reset began

    always @(posedge rst) reset_ps <= $realtime;
    always @(negedge rst)
        if ($realtime - reset_ps < RESET_MIN_PS)
            $fatal(1, "%m: the PLL's reset lasts %0.0f ps, not %0.0f", $realtime - reset_ps, RESET_MIN_PS);
`endif
endmodule

`default_nettype wire
