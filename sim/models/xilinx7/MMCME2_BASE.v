// Xilinx 7-series clock manager, speed grade -1. Only outputs 0 to 2 are modeled. Outputs 1 and 2
// stay low if their dividers are left at 1.

`timescale 1ps / 1ps
`default_nettype none

module MMCME2_BASE #(
    parameter real    CLKIN1_PERIOD    = 0.0,  // in ns; must match the real input period
    parameter integer DIVCLK_DIVIDE    = 1,
    parameter real    CLKFBOUT_MULT_F  = 5.0,
    parameter real    CLKOUT0_DIVIDE_F = 1.0,
    parameter integer CLKOUT1_DIVIDE   = 1,
    parameter integer CLKOUT2_DIVIDE   = 1
) (
    input  wire CLKIN1,                     // the reference
    input  wire CLKFBIN,                    // from CLKFBOUT
    input  wire RST,                        // active high
    input  wire PWRDWN,                     // tie low
    output wire CLKFBOUT,                   // constant 1 here, to check the feedback wire
    output wire CLKOUT0, CLKOUT1, CLKOUT2,  // the outputs
    output wire LOCKED                      // active high
);
    assign CLKFBOUT = 1'b1;

    function in_eighths(input real divider, input real most);
        in_eighths = divider >= 2.0 && divider <= most && divider * 8.0 == $floor(divider * 8.0);
    endfunction

    initial #1 begin
        if (CLKFBIN !== 1'b1 || PWRDWN !== 1'b0) $fatal(1, "%m: this use is not modeled");
        if (DIVCLK_DIVIDE < 1 || DIVCLK_DIVIDE > 106 || !in_eighths(CLKFBOUT_MULT_F, 64.0) ||
            (CLKOUT0_DIVIDE_F != 1.0 && !in_eighths(CLKOUT0_DIVIDE_F, 128.0)) ||
            CLKOUT1_DIVIDE < 1 || CLKOUT1_DIVIDE > 128 || CLKOUT2_DIVIDE < 1 || CLKOUT2_DIVIDE > 128)
            $fatal(1, "%m: the MMCM has no such divider");
    end

    wire [63:0] vco;

    lvdssim_pll #(
        .IN_DIVIDE(DIVCLK_DIVIDE), .MULTIPLY(CLKFBOUT_MULT_F), .RESET_MIN_PS(1500.0),
        .STATED_MHZ(CLKIN1_PERIOD > 0.0 ? 1000.0 / CLKIN1_PERIOD : -1.0),
        .IN_MIN_MHZ(10.0), .IN_MAX_MHZ(800.0), .PFD_MIN_MHZ(10.0), .PFD_MAX_MHZ(450.0),
        .VCO_MIN_MHZ(600.0), .VCO_MAX_MHZ(1200.0)
    ) core (.clk_in(CLKIN1), .rst(RST), .vco(vco), .locked(LOCKED));

    wire [2:0] outputs;
    assign {CLKOUT2, CLKOUT1, CLKOUT0} = outputs;

    genvar n;
    generate
        for (n = 0; n < 3; n = n + 1) begin : clkout
            localparam real DIVIDE = n == 0 ? CLKOUT0_DIVIDE_F : n == 1 ? CLKOUT1_DIVIDE : CLKOUT2_DIVIDE;
            if (n == 0 || DIVIDE != 1.0) begin : used
                lvdssim_pll_output #(.DIVIDE(DIVIDE), .MIN_MHZ(4.6875), .MAX_MHZ(800.0)) core (
                    .vco(vco), .locked(LOCKED), .clk(outputs[n])
                );
            end else begin : still
                assign outputs[n] = 1'b0;
            end
        end
    endgenerate
endmodule

`default_nettype wire
