// The common core of the models of all vendors' PLLs. It measures its input, and stops the
// simulation if a frequency or the length of a reset is outside the given limits. The VCO then runs
// at the input frequency times MULTIPLY / IN_DIVIDE, with no jitter and no fixed phase relative to
// the input.
//
// Like a real PLL, it starts to run before `locked` rises, at first at a wrong frequency.

`timescale 1ps / 1ps
`default_nettype none

module pll_core #(
    parameter real IN_DIVIDE    = 1.0,
    parameter real MULTIPLY     = 1.0,  // from the phase detector to the VCO
    parameter real STATED_MHZ   = 0.0,  // the input frequency that the design states, or 0
    parameter real IN_MIN_MHZ   = 0.0,
    parameter real IN_MAX_MHZ   = 1.0e4,
    parameter real PFD_MIN_MHZ  = 0.0,
    parameter real PFD_MAX_MHZ  = 1.0e4,
    parameter real VCO_MIN_MHZ  = 400.0,
    parameter real VCO_MAX_MHZ  = 1.0e4,
    parameter real RESET_MIN_PS = 0.0
) (
    input  wire        clk_in,          // the reference
    input  wire        rst,             // active high
    output reg  [63:0] vco    = 64'd0,  // for pll_output: $realtobits of the VCO's period in ps, or 0
    output reg         locked = 1'b0    // active high
);
    // Times in cycles of clk_in after the reset. MEASURED gives an accuracy of one part per
    // million.
    localparam integer STARTS   = 2032;
    localparam integer MEASURED = 2048;
    localparam integer LOCKS    = 2080;

    integer cycles   = 0;
    real    start_ps = 0.0;

    task hold(input [8*14-1:0] what, input real mhz, input real least, input real most);
        if (mhz < least * 0.99999 || mhz > most * 1.00001)
            $fatal(1, "%m: the PLL's %0s is at %f MHz, outside %f to %f", what, mhz, least, most);
    endtask

    task settle(input real in_mhz);
        begin
            hold("input", in_mhz, IN_MIN_MHZ, IN_MAX_MHZ);
            if (STATED_MHZ != 0.0) hold("stated input", STATED_MHZ, in_mhz * 0.999, in_mhz * 1.001);
            hold("phase detector", in_mhz / IN_DIVIDE, PFD_MIN_MHZ, PFD_MAX_MHZ);
            hold("VCO", in_mhz / IN_DIVIDE * MULTIPLY, VCO_MIN_MHZ, VCO_MAX_MHZ);
            vco = $realtobits(1.0e6 * IN_DIVIDE / (in_mhz * MULTIPLY));
        end
    endtask

    initial forever begin
        @(posedge clk_in or posedge rst);
        if (rst !== 1'b0) {cycles, vco, locked} = 97'd0;
        else if (!locked) begin
            case (cycles)
                0:        start_ps = $realtime;
                STARTS:   vco = $realtobits(1.1e6 / VCO_MIN_MHZ);
                MEASURED: settle(1.0e6 * MEASURED / ($realtime - start_ps));
                LOCKS:    locked = 1'b1;
                default:  ;
            endcase
            cycles = cycles + 1;
        end
    end

    real reset_ps = -1.0e12;  // when the last reset began

    always @(posedge rst) reset_ps <= $realtime;
    always @(negedge rst)
        if ($realtime - reset_ps < RESET_MIN_PS)
            $fatal(1, "%m: the PLL's reset lasts %0.0f ps, not %0.0f", $realtime - reset_ps, RESET_MIN_PS);
endmodule

`default_nettype wire
