// A MAX 10 transmitter made of altpll, shift registers and altddio_out.
`timescale 1ps / 1ps

module intel_ddio (
    input  wire       clk,  // 50 MHz
    input  wire       rst_n,
    output wire       lvds_clk,
    output wire [2:0] lvds_data
);
    /* verilator lint_off UNUSEDSIGNAL */
    wire [4:0] clocks;
    /* verilator lint_on UNUSEDSIGNAL */
    wire       pixel_clk = clocks[0], fast_clk = clocks[1];
    wire       locked;

    reg pll_rst = 1'b1;
    always @(posedge clk) pll_rst <= !rst_n;

    altpll pll (.inclk({1'b0, clk}), .areset(pll_rst), .clk(clocks), .locked(locked));
    /* verilator lint_off DEFPARAM */
    defparam
        pll.intended_device_family = "MAX 10",
        pll.inclk0_input_frequency = 20000,
        pll.width_clock = 5,
        pll.clk0_multiply_by = 1,
        pll.clk0_divide_by = 1,
        pll.clk1_multiply_by = 7,
        pll.clk1_divide_by = 2,
        pll.clk1_phase_shift = "-1429",
        pll.port_clk0 = "PORT_USED",
        pll.port_clk1 = "PORT_USED",
        pll.port_clk2 = "PORT_UNUSED",
        pll.port_clk3 = "PORT_UNUSED",
        pll.port_clk4 = "PORT_UNUSED";

    wire [20:0] words;
    picture picture (.clk(pixel_clk), .words(words));

    // Seven cycles of the fast clock send two words.
    reg       odd = 1'b0;
    reg [1:0] odd_fast = 2'b00;
    always @(posedge pixel_clk) odd <= !odd;
    always @(posedge fast_clk) odd_fast <= {odd_fast[0], odd};

    wire [27:0] lanes = {7'b1100011, words};
    wire [3:0]  rising, falling;

    genvar lane;
    generate
        for (lane = 0; lane < 4; lane = lane + 1) begin : gearbox
            reg [6:0]  first = 7'd0;
            reg [13:0] pair = 14'd0, shift = 14'd0;

            always @(posedge pixel_clk)
                if (odd) pair <= {first, lanes[7*lane+:7]};
                else first <= lanes[7*lane+:7];
            always @(posedge fast_clk) shift <= odd_fast == 2'b10 ? pair : shift << 2;

            assign {rising[lane], falling[lane]} = shift[13:12];
        end
    endgenerate

    altddio_out #(.width(4), .intended_device_family("MAX 10")) pads (
        .datain_h(rising), .datain_l(falling), .outclock(fast_clk), .aclr(!locked), .dataout({lvds_clk, lvds_data})
    );
endmodule
