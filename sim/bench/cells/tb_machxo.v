// Checks the models of the MachXO2's and MachXO3's cells. Run it with LVDSSIM_IDEAL. The expected
// values are those of Lattice's models, except where a comment says otherwise.

`timescale 1ps / 1ps
`default_nettype none

/* verilator lint_off PINMISSING */
/* verilator lint_off PINCONNECTEMPTY */
module tb_machxo;
    localparam integer CLOCKS = 8, TRACES = 7;

    `include "lattice_bench.vh"

    reg stop = 1'b1;
    initial forever @(rst) stop = rst;

    GSR GSR_INST (.GSR(1'b1));
    PUR PUR_INST (.PUR(1'b1));

    CLKDIVC #(.DIV("3.5")) by_3_5 (.CLKI(fast_clk), .RST(rst), .ALIGNWD(1'b0), .CDIVX(traced[0]));
    CLKDIVC by_2 (.CLKI(fast_clk), .RST(rst), .ALIGNWD(1'b0), .CDIVX(traced[1]));
    ECLKSYNCA gate (.ECLKI(fast_clk), .STOP(stop), .ECLKO(traced[2]));
    ODDRXE ddr (.SCLK(fast_clk), .RST(rst), .D0(word[0]), .D1(word[3]), .Q(traced[3]));
    ODDRX71A serializer (
        .SCLK(traced[0]), .ECLK(fast_clk), .RST(rst), .Q(traced[4]),
        .D0(word[0]), .D1(word[1]), .D2(word[2]), .D3(word[3]), .D4(word[4]), .D5(word[5]), .D6(word[6])
    );

    // Lattice's CDIV1 is x where this trace is low during a reset.
    CLKDIVC #(.DIV("4.0")) by_4 (.CLKI(fast_clk), .RST(rst), .ALIGNWD(1'b0), .CDIVX(traced[5]), .CDIV1(traced[6]));

    // With open inputs, these cells must act as those above do until the second reset.
    wire [3:0] open;

    CLKDIVC #(.DIV("3.5")) open_divider (.CLKI(fast_clk), .RST(), .CDIVX(open[0]));
    ECLKSYNCA open_gate (.ECLKI(fast_clk), .ECLKO(open[1]));
    ODDRXE open_ddr (.SCLK(fast_clk), .D0(word[0]), .D1(word[3]), .Q(open[2]));
    ODDRX71A open_serializer (
        .SCLK(open[0]), .ECLK(fast_clk), .Q(open[3]),
        .D0(word[0]), .D1(word[1]), .D2(word[2]), .D3(word[3]), .D4(word[4]), .D5(word[5]), .D6(word[6])
    );

    initial #25_000 repeat (28) begin
        check("an open input", open === {traced[4:2], traced[0]});
        #2000;
    end

    // Each VCO is at 500 MHz.
    wire [1:0] locked;
    wire       loop_clk, is_standby;
    reg        pll_rst = 1'b0;

    assign clks[0] = ref_clk;

    // Phases of 0, 90 and 11.25 degrees, and an output that takes another output's divider.
    EHXPLLJ #(
        .CLKFB_DIV(5), .CLKOP_DIV(4), .CLKOP_CPHASE(3), .CLKOS_DIV(20), .CLKOS_CPHASE(24),
        .CLKOS2_DIV(4), .CLKOS2_CPHASE(3), .CLKOS2_FPHASE(1), .OUTDIVIDER_MUXD2("DIVB"), .MRST_ENA("ENABLED")
    ) external (
        .CLKI(ref_clk), .CLKFB(clks[1]), .RESETM(pll_rst), .RESETC(1'b0), .RESETD(1'b0), .LOCK(locked[0]),
        .CLKOP(clks[1]), .CLKOS(clks[2]), .CLKOS2(clks[3]), .CLKOS3(clks[4])
    );

    // Internal feedback that divides by 2.5. RST is ignored.
    EHXPLLJ #(
        .CLKFB_DIV(2), .FRACN_ENABLE("ENABLED"), .FRACN_DIV(32768), .FEEDBK_PATH("INT_DIVB"),
        .CLKOP_DIV(5), .CLKOP_CPHASE(4), .CLKOS_DIV(8), .CLKOS_CPHASE(7),
        .CLKOS2_ENABLE("DISABLED"), .CLKOS3_ENABLE("DISABLED")
    ) fractional (
        .CLKI(ref_clk), .CLKFB(loop_clk), .CLKINTFB(loop_clk), .RST(pll_rst), .LOCK(locked[1]), .CLKOP(clks[5])
    );

    OSCH #(.NOM_FREQ("53.2")) oscillator (.STDBY(pll_rst), .OSC(clks[6]), .SEDSTDBY(is_standby));
    OSCH slow_oscillator (.OSC(clks[7]));

    initial begin
        #8_000_700;
        check_trace(0, 64'h3c78f1e3c603c78f);
        check_trace(1, 64'h3333333332033333);
        check_trace(2, 64'h0aaaaaaaaa82aaaa);
        check_trace(3, 64'h12416d13640bc253);
        check_trace(4, 64'h00103054fc000f90);
        check_trace(5, 64'h3c3c3c3c3c03c3c3);
        check_trace(6, 64'h2aaaaaaaaa02aaaa);
        check("LOCK", locked === 2'b11);
        check_clock(1, 8000, 4000, 0, 0, 8000);
        check_clock(2, 40_000, 20_000, 1, 10_000, 8000);
        check_clock(3, 8000, 4000, 1, 250, 8000);
        check_clock(4, 40_000, 20_000, 2, 0, 40_000);
        check_clock(5, 10_000, 5000, 0, 0, 10_000);
        pll_rst = 1'b1;
        #100_000;
        check("the PLL's reset", locked === 2'b10 && $stime - rise_ps[1] > 50_000);
        check("STDBY", is_standby && $stime - rise_ps[6] > 50_000);
        // These are the nominal frequencies. Lattice's model rounds their periods to 10 ps or more.
        check_clock(6, 18_797, 9398, 6, 0, 1);
        check_clock(7, 480_769, 240_385, 7, 0, 1);
        $display("PASS");
        $finish;
    end
endmodule

`default_nettype wire
