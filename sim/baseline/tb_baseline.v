// baseline.v for cocotb, with its clocks in Verilog, which is the fastest that a bench can be.

`timescale 1ps / 1ps
`default_nettype none

module tb_baseline (
    output wire [7:0] pins  // each channel's clock lane and data lanes
);
    localparam integer HALF_SLOT_PS = 1299;

    reg link_clk, link_rst, bit_clk;

    initial begin
        {link_clk, link_rst, bit_clk} = 3'b010;
        #(30 * HALF_SLOT_PS) link_rst = 0;
    end
    initial forever #HALF_SLOT_PS bit_clk = !bit_clk;
    initial forever #(7 * HALF_SLOT_PS) link_clk = !link_clk;

    baseline dut (
        .link_clk(link_clk), .link_rst(link_rst), .bit_clk(bit_clk),
        .odd_clk(pins[0]), .odd_d0(pins[1]), .odd_d1(pins[2]), .odd_d2(pins[3]),
        .even_clk(pins[4]), .even_d0(pins[5]), .even_d1(pins[6]), .even_d2(pins[7])
    );
endmodule

`default_nettype wire
