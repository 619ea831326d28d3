// Checks the models of the ECP5's cells. Run it with LVDSSIM_IDEAL. The expected values are those of
// Lattice's models, except where a comment says otherwise.

`timescale 1ps / 1ps
`default_nettype none

/* verilator lint_off PINMISSING */
/* verilator lint_off PINCONNECTEMPTY */
module tb_ecp5;
    localparam integer CLOCKS = 10, TRACES = 7;

    `include "lattice_bench.vh"

    reg stop = 1'b1;
    initial forever @(rst) stop = rst;

    GSR GSR_INST (.GSR(1'b1));
    PUR PUR_INST (.PUR(1'b1));

    CLKDIVF #(.DIV("3.5")) by_3_5 (.CLKI(fast_clk), .RST(rst), .ALIGNWD(1'b0), .CDIVX(traced[0]));
    CLKDIVF by_2 (.CLKI(fast_clk), .RST(rst), .ALIGNWD(1'b0), .CDIVX(traced[1]));
    ECLKSYNCB gate (.ECLKI(fast_clk), .STOP(stop), .ECLKO(traced[2]));
    DCCA buffer (.CLKI(fast_clk), .CE(word[0]), .CLKO(traced[3]));
    ODDRX1F ddr (.SCLK(fast_clk), .RST(rst), .D0(word[0]), .D1(word[3]), .Q(traced[4]));
    ODDRX2F serializer_4 (
        .SCLK(traced[1]), .ECLK(fast_clk), .RST(rst), .Q(traced[5]),
        .D0(word[0]), .D1(word[1]), .D2(word[2]), .D3(word[3])
    );
    ODDR71B serializer_7 (
        .SCLK(traced[0]), .ECLK(fast_clk), .RST(rst), .Q(traced[6]),
        .D0(word[0]), .D1(word[1]), .D2(word[2]), .D3(word[3]), .D4(word[4]), .D5(word[5]), .D6(word[6])
    );

    // With open inputs, these cells must act as those above do until the second reset.
    wire [3:0] open;

    CLKDIVF #(.DIV("3.5")) open_divider (.CLKI(fast_clk), .RST(), .CDIVX(open[0]));
    ECLKSYNCB open_gate (.ECLKI(fast_clk), .ECLKO(open[1]));
    DCCA open_buffer (.CLKI(fast_clk), .CLKO(open[2]));
    ODDR71B open_serializer (
        .SCLK(open[0]), .ECLK(fast_clk), .Q(open[3]),
        .D0(word[0]), .D1(word[1]), .D2(word[2]), .D3(word[3]), .D4(word[4]), .D5(word[5]), .D6(word[6])
    );

    initial #25_000 repeat (28) begin
        check("an open input", open === {traced[6], fast_clk, traced[2], traced[0]});
        #2000;
    end

    wire zero, one, level, pad, pad_p, pad_n;
    tri1 released;

    VLO constant_low (.Z(zero));
    VHI constant_high (.Z(one));
    IB input_buffer (.I(word[0]), .O(level));
    OB output_buffer (.I(level), .O(pad));
    OBZ tristate_buffer (.I(level), .T(word[1]), .O(released));
    OLVDS pair (.A(level), .Z(pad_p), .ZN(pad_n));

    initial #1000 repeat (20) #2000
        check("a buffer", {zero, one, pad, pad_p, pad_n, released} ===
                          {2'b01, word[0], word[0], !word[0], word[0] || word[1]});

    // Each VCO is at 500 MHz.
    wire [2:0] locked;
    wire       loop_clk;
    reg        pll_rst = 1'b0, enable = 1'b1;

    assign clks[0] = ref_clk;

    // Phases as Diamond writes them: 0, 90 and 11.25 degrees, and a bypassed output.
    EHXPLLL #(
        .CLKFB_DIV(5), .CLKOP_DIV(4), .CLKOP_CPHASE(3), .PLLRST_ENA("ENABLED"),
        .CLKOS_ENABLE("ENABLED"), .CLKOS_DIV(20), .CLKOS_CPHASE(24),
        .CLKOS2_ENABLE("ENABLED"), .CLKOS2_DIV(4), .CLKOS2_CPHASE(3), .CLKOS2_FPHASE(1),
        .CLKOS3_ENABLE("ENABLED"), .OUTDIVIDER_MUXD("REFCLK")
    ) diamond (
        .CLKI(ref_clk), .CLKFB(clks[1]), .RST(pll_rst), .STDBY(1'b0), .LOCK(locked[0]),
        .CLKOP(clks[1]), .CLKOS(clks[2]), .CLKOS2(clks[3]), .CLKOS3(clks[4])
    );

    // Phases as ecppll writes them: 0 and 90 degrees from CLKOP. RST is ignored.
    EHXPLLL #(
        .CLKFB_DIV(5), .CLKOP_DIV(4), .CLKOP_CPHASE(2),
        .CLKOS_ENABLE("ENABLED"), .CLKOS_DIV(10), .CLKOS_CPHASE(2),
        .CLKOS2_DIV(4), .CLKOS2_CPHASE(3)
    ) ecppll (
        .CLKI(ref_clk), .CLKFB(clks[5]), .RST(pll_rst), .LOCK(locked[1]),
        .CLKOP(clks[5]), .CLKOS(clks[6]), .CLKOS2(clks[7])
    );

    // Internal feedback from another divider, and an output with an enable input.
    EHXPLLL #(
        .CLKI_DIV(2), .CLKFB_DIV(4), .FEEDBK_PATH("INT_OS2"), .CLKOP_DIV(5), .CLKOP_CPHASE(4),
        .CLKOS_ENABLE("DISABLED"), .CLKOS_DIV(2), .CLKOS_CPHASE(1),
        .CLKOS2_ENABLE("ENABLED"), .CLKOS2_DIV(10), .CLKOS2_CPHASE(9)
    ) internal (
        .CLKI(ref_clk), .CLKFB(loop_clk), .CLKINTFB(loop_clk), .ENCLKOS(enable), .LOCK(locked[2]),
        .CLKOP(clks[8]), .CLKOS(clks[9])
    );

    initial begin
        #8_000_700;
        check_trace(0, 64'h3c78f1e3c603c78f);
        check_trace(1, 64'h3333333332033333);
        check_trace(2, 64'h00aaaaaaaaaa2aaa);
        check_trace(3, 64'h02002802202a8202);
        check_trace(4, 64'h012416d13600bc25);
        check_trace(5, 64'h0001c05c300000f2);
        check_trace(6, 64'h00040c153e0003e4);
        check("LOCK", locked === 3'b111);
        check_clock(1, 8000, 4000, 0, 0, 8000);
        check_clock(2, 40_000, 20_000, 1, 10_000, 8000);
        check_clock(3, 8000, 4000, 1, 250, 8000);
        check_clock(4, 40_000, 20_000, 0, 0, 40_000);
        check_clock(6, 20_000, 10_000, 5, 0, 4000);
        check_clock(7, 8000, 4000, 5, 2000, 8000);
        check_clock(8, 10_000, 5000, 0, 0, 10_000);
        check_clock(9, 4000, 2000, 0, 0, 4000);
        {pll_rst, enable} = 2'b10;
        #100_000;
        check("the PLL's reset", locked === 3'b110 && $stime - rise_ps[1] > 50_000);
        check("ENCLKOS", $stime - rise_ps[9] > 50_000);
        // Lattice's model does not align a feedback that has a phase shift, but a real loop must.
        check_clock(5, 8000, 4000, 0, 0, 8000);
        $display("PASS");
        $finish;
    end
endmodule

`default_nettype wire
