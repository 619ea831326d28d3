// baseline.v for cocotb, with its clocks in Verilog, which is the fastest that a bench can be.

`timescale 1ps / 1ps
`default_nettype none

module tb_baseline (
    output wire odd_clk, odd_d0, odd_d1, odd_d2,     // the pins
    output wire even_clk, even_d0, even_d1, even_d2  // the same
);
    localparam integer HALF_SLOT_PS = 1299;

    reg link_clk, link_rst, bit_clk;

    initial begin
        {link_clk, link_rst, bit_clk} = 3'b010;
        #(30 * HALF_SLOT_PS) link_rst = 0;
    end
    initial forever #HALF_SLOT_PS bit_clk = !bit_clk;
    initial forever #(7 * HALF_SLOT_PS) link_clk = !link_clk;

    baseline dut (.*);
endmodule

`default_nettype wire
