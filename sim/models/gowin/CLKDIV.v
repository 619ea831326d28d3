// Gowin high-speed clock divider. The output first rises at the second rising edge after the reset.
//
// A falling edge of CALIB delays the output, by one cycle when dividing by 3.5. Gowin's model
// treats a CALIB that is low at the end of the reset as such an edge, and this model does the same.
// The other modes ignore the first edge. Later edges are not modeled.

`timescale 1ps / 1ps
`default_nettype none

module CLKDIV #(
    parameter [127:0] DIV_MODE = "2",     // "2", "3.5", "4", "5" or "8"
    /* verilator lint_off UNUSEDPARAM */
    parameter [127:0] GSREN    = "false"  // see GSR
    /* verilator lint_on UNUSEDPARAM */
) (
    output wire CLKOUT,  // the divided clock
    input  wire CALIB,   // tie high or low
    input  wire HCLKIN,  // the fast clock
    input  wire RESETN   // asynchronous, active low; an open input is high
);
`ifdef VERILATOR  // there, an open input is 0 and not z
    pullup (RESETN);
`endif

`ifndef SYNTHESIS  // a Yosys that is too old to know this cell reads only the ports from here
    localparam integer CYCLES = DIV_MODE == "4" ? 4 : DIV_MODE == "5" ? 5 : DIV_MODE == "8" ? 8 : 0;

    /* verilator lint_off SYNCASYNCNET */
    wire rst = RESETN === 1'b0;
    /* verilator lint_on SYNCASYNCNET */

    wire calib_high = CALIB === 1'b1;
    reg  calib_fell = 1'b0;
    always @(negedge calib_high) if ($time != 0 && !rst) calib_fell <= 1'b1;

    lvdssim_unmodeled #("a falling edge of CALIB") model_calib (calib_fell);
    lvdssim_unmodeled #("this DIV_MODE") model_mode (CYCLES == 0 && DIV_MODE != "2" && DIV_MODE != "3.5");

    generate
        if (CYCLES == 0) begin : model_fast
            lvdssim_divider #(.EDGES(DIV_MODE == "2" ? 4 : 7)) core (
                .clk_in(HCLKIN), .rst(rst), .slips(DIV_MODE == "3.5" && !calib_high), .clk_out(CLKOUT)
            );
        end else begin : model_slow
            // Division by 5 is high for three cycles.
            localparam [7:0] FIRST = CYCLES == 4 ? 8'b00110 : CYCLES == 5 ? 8'b01110 : 8'b11110;

            wire late_rst;
            lvdssim_route route (.sent(rst), .arrived(late_rst));

            reg [CYCLES-1:0] ring = 0;  // bit n is the output n cycles from now

            always @(posedge HCLKIN or posedge late_rst) begin
                if (late_rst) ring <= 0;
                else ring <= ring == 0 ? FIRST[CYCLES-1:0] : {ring[0], ring[CYCLES-1:1]};
            end

            assign CLKOUT = ring[0];
        end
    endgenerate
`endif
endmodule

`default_nettype wire
