// A reset synchronizer for one clock domain. The reset is asserted immediately, even if the clock
// is stopped, and is released on a clock edge. It is also asserted after the FPGA is configured.

`timescale 1ps / 1ps
`default_nettype none

module lvds_reset (
    input  wire clk,        // the domain's clock
    input  wire async_rst,  // active high, from any domain
    output wire rst         // active high; ends on the third edge of clk after async_rst
);
    // The last stage may be another domain's asynchronous reset.
    /* verilator lint_off SYNCASYNCNET */
    (* ASYNC_REG = "TRUE" *) reg [2:0] stages = 3'b111;
    /* verilator lint_on SYNCASYNCNET */

    always @(posedge clk or posedge async_rst) begin
        if (async_rst) stages <= 3'b111;
        else stages <= stages << 1;
    end

    assign rst = stages[2];
endmodule

`default_nettype wire
