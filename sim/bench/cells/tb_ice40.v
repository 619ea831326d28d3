// Checks the models of the iCE40's cells. Run it with LVDSSIM_IDEAL. The expected values are those of
// Lattice's models, except where a comment says otherwise.

`timescale 1ps / 1ps
`default_nettype none

/* verilator lint_off PINMISSING */
/* verilator lint_off PINCONNECTEMPTY */
module tb_ice40;
    localparam integer CLOCKS = 10, TRACES = 12;

    `include "lattice_bench.vh"

    tri1 [7:0] pads;  // a released pad is high
    wire       in_pad = word[2];
    wire       global_pad, global_clk;

    assign traced[7:0] = pads;

    SB_IO #(.PIN_TYPE(6'b010000)) ddr (
        .PACKAGE_PIN(pads[0]), .OUTPUT_CLK(fast_clk), .D_OUT_0(word[0]), .D_OUT_1(word[3])
    );
    SB_IO #(.PIN_TYPE(6'b010000), .NEG_TRIGGER(1'b1)) inverted_ddr (
        .PACKAGE_PIN(pads[1]), .OUTPUT_CLK(fast_clk), .D_OUT_0(word[0]), .D_OUT_1(word[3])
    );
    SB_IO #(.PIN_TYPE(6'b010000)) enabled_ddr (
        .PACKAGE_PIN(pads[2]), .OUTPUT_CLK(fast_clk), .D_OUT_0(word[0]), .D_OUT_1(word[3]), .CLOCK_ENABLE(word[5])
    );
    SB_IO #(.PIN_TYPE(6'b010101)) registered (
        .PACKAGE_PIN(pads[3]), .OUTPUT_CLK(fast_clk), .D_OUT_0(word[0]), .CLOCK_ENABLE()
    );
    SB_IO #(.PIN_TYPE(6'b011101)) inverted (
        .PACKAGE_PIN(pads[4]), .OUTPUT_CLK(fast_clk), .D_OUT_0(word[0]), .CLOCK_ENABLE(word[5])
    );
    SB_IO #(.PIN_TYPE(6'b101001)) direct (
        .PACKAGE_PIN(pads[5]), .OUTPUT_CLK(fast_clk), .D_OUT_0(word[0]), .OUTPUT_ENABLE(word[4])
    );
    SB_IO #(.PIN_TYPE(6'b110101)) registered_enable (
        .PACKAGE_PIN(pads[6]), .OUTPUT_CLK(fast_clk), .D_OUT_0(word[0]), .OUTPUT_ENABLE(word[4])
    );
    SB_GB_IO #(.PIN_TYPE(6'b010001)) global_ddr (
        .PACKAGE_PIN(pads[7]), .GLOBAL_BUFFER_OUTPUT(global_pad), .OUTPUT_CLK(fast_clk),
        .D_OUT_0(word[0]), .D_OUT_1(word[3])
    );
    SB_IO ddr_input (.PACKAGE_PIN(in_pad), .INPUT_CLK(fast_clk), .D_IN_0(traced[8]), .D_IN_1(traced[9]));
    SB_IO #(.PIN_TYPE(6'b000011)) latched_input (.PACKAGE_PIN(in_pad), .LATCH_INPUT_VALUE(rst), .D_IN_0(traced[10]));
    SB_GB buffer (.USER_SIGNAL_TO_GLOBAL_BUFFER(fast_clk), .GLOBAL_BUFFER_OUTPUT(global_clk));
    SB_DFF flip_flop (.C(global_clk), .D(word[2]), .Q(traced[11]));

    wire open_pad, pulled_up;
    SB_IO #(.PIN_TYPE(6'b000001), .PULLUP(1'b1)) open_input (.PACKAGE_PIN(open_pad), .D_IN_0(pulled_up));

    wire [4:0] locked;
    reg        pll_rst_n = 1'b0, bypass = 1'b0, halved = 1'b0;

    initial #1_100_000 pll_rst_n = 1'b1;
    always @(posedge clks[9]) halved <= !halved;

    assign clks[0] = ref_clk;

    SB_PLL40_CORE #(.DIVR(4'd1), .DIVF(7'd63), .DIVQ(3'd3), .FILTER_RANGE(3'd1)) simple (
        .REFERENCECLK(ref_clk), .RESETB(pll_rst_n), .BYPASS(bypass), .PLLOUTGLOBAL(clks[1]), .LOCK(locked[0])
    );

    // The clocks of a 7:1 link.
    SB_PLL40_2F_CORE #(
        .FEEDBACK_PATH("PHASE_AND_DELAY"), .SHIFTREG_DIV_MODE(1'b1), .DIVQ(3'd2), .FILTER_RANGE(3'd2),
        .PLLOUT_SELECT_PORTA("GENCLK_HALF"), .PLLOUT_SELECT_PORTB("SHIFTREG_0deg")
    ) by_7 (
        .REFERENCECLK(ref_clk), .RESETB(pll_rst_n), .BYPASS(1'b0), .LOCK(locked[1]),
        .PLLOUTCOREA(clks[2]), .PLLOUTGLOBALB(clks[3])
    );
    SB_PLL40_2F_PAD #(
        .FEEDBACK_PATH("PHASE_AND_DELAY"), .DIVF(7'd1), .DIVQ(3'd2), .FILTER_RANGE(3'd2), .FDA_RELATIVE(4'd3),
        .PLLOUT_SELECT_PORTA("SHIFTREG_90deg"), .PLLOUT_SELECT_PORTB("SHIFTREG_0deg")
    ) by_4 (
        .PACKAGEPIN(clks[0]), .RESETB(pll_rst_n), .BYPASS(1'b0), .LOCK(locked[2]),
        .PLLOUTGLOBALA(clks[4]), .PLLOUTCOREB(clks[5])
    );
    SB_PLL40_2_PAD #(.FEEDBACK_PATH("DELAY"), .DIVF(7'd3), .DIVQ(3'd3), .FILTER_RANGE(3'd2)) delayed (
        .PACKAGEPIN(clks[0]), .RESETB(pll_rst_n), .BYPASS(1'b0), .LOCK(locked[3]),
        .PLLOUTGLOBALA(clks[6]), .PLLOUTGLOBALB(clks[7])
    );
    SB_PLL40_PAD #(
        .FEEDBACK_PATH("EXTERNAL"), .EXTERNAL_DIVIDE_FACTOR(2), .DIVF(7'd1), .DIVQ(3'd3), .FILTER_RANGE(3'd2)
    ) external (
        .PACKAGEPIN(clks[0]), .EXTFEEDBACK(halved), .RESETB(pll_rst_n), .BYPASS(1'b0), .LOCK(locked[4]),
        .PLLOUTCORE(clks[9])
    );

    SB_HFOSC #(.CLKHF_DIV("0b10")) oscillator (.CLKHFPU(1'b1), .CLKHFEN(pll_rst_n), .CLKHF(clks[8]));

    initial begin
        #12_000_700;
        check_trace(0, 64'h02402d02642fd242);
        check_trace(1, 64'h2496db36dfb685b2);
        check_trace(2, 64'h00002100602fdfc0);
        check_trace(3, 64'h03003c03303fc303);
        check_trace(4, 64'hffffc3ffc3c03fff);
        check_trace(5, 64'hdf3df2fdfb7d2f3d);
        check_trace(6, 64'hffcffc3ffcffc3cf);
        check_trace(7, 64'h02402d02642fd242);
        check_trace(8, 64'h00c00f00cc0ff0c0);
        check_trace(9, 64'h61879e679fe781e6);
        check_trace(10, 64'h830a3c8b3bff4389);
        check_trace(11, 64'h00c00f00cc0ff0c0);
        check("LOCK", locked === 5'b11111);
        check_clock(1, 10_000, 5000, 1, 0, 1);
        check_clock(3, 40_000, 22_857, 3, 0, 1);
        check_clock(5, 20_000, 10_000, 5, 0, 1);
        check_clock(6, 40_000, 20_000, 0, 0, 40_000);
        check_clock(7, 10_000, 5000, 7, 0, 1);
        check_clock(9, 10_000, 5000, 9, 0, 1);
        // In Lattice's model, port A is another 150 ps later.
        check_clock(2, 11_429, 5714, 3, 0, 5714);
        check_clock(4, 20_000, 10_000, 5, 5450, 20_000);
        // This is the nominal frequency.
        check_clock(8, 83_333, 41_667, 8, 0, 1);
        check("the global buffer", global_pad === pads[7]);
        // Lattice's model has no resistor.
        check("PULLUP", pulled_up === 1'b1);
        {pll_rst_n, bypass} = 2'b01;
        #200_000;
        check_clock(1, 40_000, 20_000, 0, 0, 40_000);
        check("the PLL's reset", locked === 5'd0 && $stime - rise_ps[3] > 100_000);
        check("CLKHFEN", $stime - rise_ps[8] > 100_000);
        $display("PASS");
        $finish;
    end
endmodule

`default_nettype wire
