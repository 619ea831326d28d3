// Xilinx regional clock buffer. With an odd divider above 1, the output is low for one more cycle than
// it is high.

`timescale 1ps / 1ps
`default_nettype none

module BUFR #(
    parameter [127:0] BUFR_DIVIDE = "BYPASS",
    parameter [127:0] SIM_DEVICE = "7SERIES",
    /* verilator lint_off UNUSEDPARAM */
    parameter LOC = "UNPLACED"
    /* verilator lint_on UNUSEDPARAM */
) (
    output wire O,    // rises with the first I after CLR
    input  wire CE,   // low stops the divider; no effect in BYPASS
    input  wire CLR,  // asynchronous, active high; no effect in BYPASS
    input  wire I     // the fast clock
);
`ifdef VERILATOR  // there, an open input is 0 and not z
    pullup (CE);
`endif

    localparam       DIVIDES = BUFR_DIVIDE >= "1" && BUFR_DIVIDE <= "8";
    localparam [3:0] DIVIDE  = BUFR_DIVIDE[3:0];  // the value of the ASCII digit

    wire enable = CE !== 1'b0;

    lvdssim_unmodeled #("a BUFR_DIVIDE other than the strings BYPASS and 1 to 8")
        model_divide (!DIVIDES && BUFR_DIVIDE != "BYPASS");
    lvdssim_unmodeled #("CE with SIM_DEVICE VIRTEX4") model_device (DIVIDES && SIM_DEVICE == "VIRTEX4" && !enable);

    wire late_clr;
    lvdssim_route model_route (.sent(DIVIDES && CLR === 1'b1), .arrived(late_clr));

    generate
        if (DIVIDES) begin : model_divider
            reg [3:0] count = 4'd0;
            reg       high  = 1'b0;

            // With blocking assignments, O rises before any register that I clocks has changed. So
            // data can pass between O and other clocks of the same PLL without a race.
            initial forever begin
                @(posedge I or posedge late_clr);
                if (late_clr !== 1'b0) {high, count} = 5'd0;
                else if (enable) begin
                    count = count == DIVIDE ? 4'd1 : count + 4'd1;
                    high  = count <= DIVIDE / 4'd2;
                end
                if (DIVIDE == 4'd1 && late_clr === 1'b0 && enable) begin
                    high = 1'b1;
                    @(negedge I or posedge late_clr) high = 1'b0;
                end
            end

            assign O = high;
        end else begin : model_bypass
            wire unused = late_clr;
            assign O = I;
        end
    endgenerate
endmodule

`default_nettype wire
