// Checks the models of the Xilinx 7-series cells. Run it with LVDSSIM_IDEAL. The traces and clocks are
// those of Xilinx's models. Xilinx does not publish the core of OSERDESE2, so the serializers'
// delays are those of its model of the older OSERDES, extended to 14 bits.

`timescale 1ps / 1ps
`default_nettype none

/* verilator lint_off PINMISSING */
/* verilator lint_off PINCONNECTEMPTY */
/* verilator lint_off SYNCASYNCNET */
/* verilator lint_off WAITCONST */
module tb_xilinx7;
    localparam integer TRACES = 18, CLOCKS = 11, LANES = 9;

    task check(input [8*24-1:0] what, input is_right);
        if (is_right !== 1'b1) $fatal(1, "%0s is wrong", what);
    endtask

    // The clocks start after the global reset of Xilinx's models. ref_clk is at 100 MHz.
    reg clk = 1'b0, ref_clk = 1'b0;
    initial #200_000 forever #2000 clk = !clk;
    initial #200_000 forever #5000 ref_clk = !ref_clk;

    // Pseudo-random inputs that change between any two edges of clk.
    reg [6:0] noise = 7'h35;
    reg       enable = 1'b1, rst = 1'b0, preset = 1'b0;
    wire      d1 = noise[0], d2 = noise[3];

    initial #200_500 forever #2000 noise = {noise[5:0], noise[6] ^ noise[5]};
    initial begin
        #228_500 enable = 1'b0;
        #12_000 enable = 1'b1;
        #16_000 rst = 1'b1;
        #8000 rst = 1'b0;
        #42_000 preset = 1'b1;
        #8000 preset = 1'b0;
    end

    wire [TRACES-1:0] traced;  // sampled in every half cycle of clk

    ODDR opposite (traced[0], clk, enable, d1, d2, rst, preset);
    ODDR #(.DDR_CLK_EDGE("SAME_EDGE"), .SRTYPE("ASYNC"), .INIT(1'b1), .IS_D1_INVERTED(1'b1))
        same (traced[1], clk, enable, d1, d2, rst, preset);
    BUFR #(.BUFR_DIVIDE("7")) by_7 (traced[2], enable, rst, clk);
    BUFR #(.BUFR_DIVIDE("4")) by_4 (traced[3], enable, rst, clk);
    BUFR #(.BUFR_DIVIDE("1")) by_1 (traced[4], enable, rst, clk);
    BUFR bypass (traced[5], enable, rst, clk);
    BUFGCE gate (traced[6], enable, clk);
    FD fd (traced[7], clk, d1);
    FDE fde (traced[8], clk, enable, d1);
    FDC fdc (traced[9], clk, rst, d1);
    FDP fdp (traced[10], clk, d1, preset);
    FDR fdr (traced[11], clk, d1, rst);
    FDS fds (traced[12], clk, d1, preset);
    FDCE fdce (traced[13], clk, enable, rst, d1);
    FDPE fdpe (traced[14], clk, enable, d1, preset);
    FDRE fdre (traced[15], clk, enable, d1, rst);
    FDSE fdse (traced[16], clk, enable, d1, preset);
    FDRE #(.IS_D_INVERTED(1'b1), .IS_R_INVERTED(1'b1)) inverted (traced[17], clk, enable, d1, !rst);

    reg [63:0] traces[0:TRACES-1];

    initial begin : trace
        integer half, n;
        #201_000;
        for (half = 63; half >= 0; half = half - 1) begin
            for (n = 0; n < TRACES; n = n + 1) traces[n][half] = traced[n];
            #2000;
        end
    end

    task check_trace(input integer n, input [63:0] expected);
        if (traces[n] !== expected) $fatal(1, "trace %0d is %h, not %h", n, traces[n], expected);
    endtask

    // With open inputs, these cells must act as those above do while they are enabled and not reset.
    wire [5:0] open;

    ODDR open_ddr (.C(clk), .CE(), .D1(d1), .D2(d2), .Q(open[0]));
    BUFR #(.BUFR_DIVIDE("7")) open_divider (.I(clk), .O(open[1]));
    BUFGCE open_gate (.I(clk), .O(open[2]));
    FDE open_fde (.C(clk), .D(d1), .Q(open[3]));
    FDCE open_fdce (.C(clk), .CE(), .CLR(), .D(d1), .Q(open[4]));
    OBUFT open_buffer (.I(d1), .O(open[5]));

    initial #201_000 repeat (14) begin
        check("an open input", open === {d1, traced[13], traced[8], traced[6], traced[2], traced[0]});
        #2000;
    end

    wire [10:0] copies;
    wire [1:0] inverses;
    tri1       pad, pad_p, pad_n;

    BUFG bufg (copies[0], d1);
    BUFGP #(.LOC("BUFGCTRL_X0Y0")) bufgp (copies[10], d1);
    BUFH bufh (copies[1], d1);
    BUFIO bufio (copies[2], d1);
    IBUF ibuf (copies[3], d1);
    IBUFG ibufg (copies[4], d1);
    IBUFDS ibufds (copies[5], d1, !d1);
    IBUFGDS ibufgds (copies[6], d1, !d1);
    OBUF obuf (copies[7], d1);
    OBUFDS obufds (copies[8], inverses[0], d1);
    INV inv (inverses[1], d1);
    INV inv_again (copies[9], inverses[1]);
    OBUFT obuft (pad, d1, d2);
    OBUFTDS obuftds (pad_p, pad_n, d1, d2);

    initial #201_000 repeat (32) begin
        check("a buffer", copies === {11{d1}} && inverses === {2{!d1}});
        check("a 3-state buffer", {pad, pad_p, pad_n} === (d2 ? 3'b111 : {d1, d1, !d1}));
        #2000;
    end

    // The first level of a clock is no edge.
    wire [1:0] initial_levels;

    FDRE #(.IS_C_INVERTED(1'b1)) early_flop (.Q(initial_levels[0]), .C(clk), .CE(1'b1), .D(1'b1), .R(1'b0));
    ODDR #(.INIT(1'b1)) early_ddr (.Q(initial_levels[1]), .C(clk), .CE(1'b1), .D1(1'b0), .D2(1'b0), .R(1'b0), .S(1'b0));

    initial #1000 check("an initial level", initial_levels === 2'b10);

    // Four widths at single data rate and five at double. Each has a master, a slave, and a cell with
    // only D1 connected. STREAM must appear DELAY slots after the edge that takes its first word.
    localparam [8*LANES-1:0] WIDTHS = {8'd14, 8'd10, 8'd8, 8'd6, 8'd4, 8'd8, 8'd7, 8'd4, 8'd2};
    localparam [8*LANES-1:0] DELAYS = {8'd10, 8'd8, 8'd8, 8'd6, 8'd2, 8'd6, 8'd5, 8'd4, 8'd1};
    localparam [63:0]        STREAM = 64'h9e37_79b9_7f4a_7c15;

    reg [LANES-1:0] is_checked = 0;

    genvar index;
    generate
        for (index = 0; index < LANES; index = index + 1) begin : lanes
            localparam integer WIDTH = {24'd0, WIDTHS[8*index+:8]}, DELAY = {24'd0, DELAYS[8*index+:8]};
            localparam         DDR = index >= 4;
            localparam [127:0] RATE = DDR ? "DDR" : "SDR";
            localparam integer SLOT_PS = DDR ? 2000 : 4000, WORD_PS = WIDTH * SLOT_PS;

            reg [63:0] d = STREAM;
            reg        word_clk = 1'b0, lane_rst = 1'b1;
            wire [1:0] shift;
            wire       serial, released, open_serial, open_released;

            // The reset ends at the first edge of word_clk, and the second edge takes the first word.
            // At 14:1, word_clk is 10 ps early, which must not separate the master from the slave.
            // Both then load one cycle sooner.
            initial #(WIDTH == 14 ? 201_990 : 202_000) repeat (40) begin
                word_clk = 1'b1;
                #(WORD_PS / 2) word_clk = 1'b0;
                #(WORD_PS / 2);
            end

            always @(posedge word_clk) begin
                lane_rst <= 1'b0;
                if (!lane_rst) d <= d >> WIDTH;
            end

            OSERDESE2 #(.DATA_RATE_OQ(RATE), .DATA_WIDTH(WIDTH), .DATA_RATE_TQ("BUF"), .TRISTATE_WIDTH(1)) master (
                .CLK(clk), .CLKDIV(word_clk), .RST(lane_rst), .OCE(1'b1), .T1(d2), .TQ(released), .OQ(serial),
                .D1(d[0]), .D2(d[1]), .D3(d[2]), .D4(d[3]), .D5(d[4]), .D6(d[5]), .D7(d[6]), .D8(d[7]),
                .SHIFTIN1(shift[0]), .SHIFTIN2(shift[1])
            );
            OSERDESE2 #(.DATA_RATE_OQ(RATE), .DATA_WIDTH(WIDTH), .TRISTATE_WIDTH(1), .SERDES_MODE("SLAVE")) slave (
                .CLK(clk), .CLKDIV(word_clk), .RST(lane_rst), .OCE(1'b1), .SHIFTOUT1(shift[0]), .SHIFTOUT2(shift[1]),
                .D3(d[8]), .D4(d[9]), .D5(d[10]), .D6(d[11]), .D7(d[12]), .D8(d[13])
            );
            OSERDESE2 #(.DATA_RATE_OQ(RATE), .DATA_WIDTH(WIDTH), .TRISTATE_WIDTH(1), .INIT_TQ(1'b1)) unreset (
                .CLK(clk), .CLKDIV(word_clk), .D1(d[0]), .OQ(open_serial), .TQ(open_released)
            );

            initial begin : compare
                integer slot;
                #(203_000 + WORD_PS + (DELAY + (WIDTH == 14 ? 2 : 4)) * SLOT_PS);  // at two cycles per word, the first word is lost
                for (slot = 4; slot < 60; slot = slot + 1) begin
                    if (serial !== STREAM[slot] || open_serial !== (STREAM[slot] && slot % WIDTH == 0))
                        $fatal(1, "%m: slot %0d is wrong", slot);
                    check("TQ", released === d2 && open_released === 1'b0);
                    #(SLOT_PS);
                end
                is_checked[index] = 1'b1;
            end
        end
    endgenerate

    wire [CLOCKS-1:0] clks;  // timed
    wire [3:0]        feedback, locked;
    reg               pll_rst = 1'b1;

    assign clks[0] = ref_clk;
    initial #300_100 pll_rst = 1'b0;

    MMCME2_BASE #(
        .CLKIN1_PERIOD(10.0), .CLKFBOUT_MULT_F(10.0), .CLKOUT0_DIVIDE_F(2.5),
        .CLKOUT1_DIVIDE(10), .CLKOUT1_PHASE(90.0), .CLKOUT2_DIVIDE(10), .CLKOUT2_DUTY_CYCLE(0.3),
        .CLKOUT3_DIVIDE(5), .CLKOUT3_PHASE(-45.0),
        .CLKOUT5_DIVIDE(10), .CLKOUT5_PHASE(10.0), .CLKOUT5_DUTY_CYCLE(0.571)
    ) mmcm_base (
        .CLKIN1(ref_clk), .RST(pll_rst), .CLKFBOUT(feedback[0]), .CLKFBIN(feedback[0]), .LOCKED(locked[0]),
        .CLKOUT0(clks[1]), .CLKOUT1B(clks[2]), .CLKOUT2(clks[3]), .CLKOUT3(clks[4]), .CLKOUT5(clks[5]),
        .CLKOUT6(clks[6])
    );

    // CLKINSEL and RST are open.
    MMCME2_ADV #(
        .CLKIN1_PERIOD(10.0), .DIVCLK_DIVIDE(2), .CLKFBOUT_MULT_F(20.0), .CLKFBOUT_PHASE(45.0), .CLKOUT0_DIVIDE_F(10.0)
    ) mmcm (.CLKIN1(ref_clk), .CLKFBOUT(feedback[1]), .CLKFBIN(feedback[1]), .LOCKED(locked[1]), .CLKOUT0(clks[7]));

    PLLE2_BASE #(
        .CLKIN1_PERIOD(10.0), .CLKFBOUT_MULT(14), .CLKOUT1_DIVIDE(14), .CLKOUT1_PHASE(-90.0),
        .CLKOUT2_DIVIDE(7), .CLKOUT2_DUTY_CYCLE(0.571)
    ) pll_base (
        .CLKIN1(ref_clk), .PWRDWN(pll_rst), .CLKFBOUT(feedback[2]), .CLKFBIN(feedback[2]), .LOCKED(locked[2]),
        .CLKOUT1(clks[8]), .CLKOUT2(clks[9])
    );

    PLLE2_ADV #(.CLKIN2_PERIOD(10.0), .CLKFBOUT_MULT(14), .CLKOUT3_DIVIDE(14), .CLKOUT3_PHASE(45.0)) pll (
        .CLKIN1(1'b0), .CLKIN2(ref_clk), .CLKINSEL(1'b0), .RST(pll_rst),
        .CLKFBOUT(feedback[3]), .CLKFBIN(feedback[3]), .LOCKED(locked[3]), .CLKOUT3(clks[10])
    );

    // A cell with constant inputs must compile and stay idle.
    wire [1:0] idle;

    PLLE2_BASE no_feedback (.CLKIN1(1'b0), .CLKFBIN(1'b0), .RST(1'b0), .LOCKED(idle[0]));
    OSERDESE2 no_clock (.CLK(1'b0), .CLKDIV(1'b0), .RST(1'b1), .OQ(idle[1]));

    integer rise_ps[0:CLOCKS-1], period_ps[0:CLOCKS-1], high_ps[0:CLOCKS-1];

    generate
        for (index = 0; index < CLOCKS; index = index + 1) begin : timers
            initial forever begin
                @(posedge clks[index]) period_ps[index] = $stime - rise_ps[index];
                rise_ps[index] = $stime;
                @(negedge clks[index]) high_ps[index] = $stime - rise_ps[index];
            end
        end
    endgenerate

    function is_near(input integer ps, input integer expected);
        is_near = ps >= expected - 2 && ps <= expected + 2;
    endfunction

    // Clock n must rise `delay` after ref_clk, give or take whole periods.
    task check_clock(input integer n, period, high, delay);
        integer error;
        begin
            error = (rise_ps[n] - rise_ps[0] - delay) % period;
            if ((is_near(period_ps[n], period) && is_near(high_ps[n], high) &&
                 (is_near(error, 0) || is_near(error, period) || is_near(error, -period))) !== 1'b1)
                $fatal(1, "clock %0d has period %0d, is high for %0d, and is %0d late",
                       n, period_ps[n], high_ps[n], error);
        end
    endtask

    initial begin
        #3_000_700;
        check_trace(0, 64'h6de8013037ffa3c4);
        check_trace(1, 64'h92b7fce04802f7f1);
        check_trace(2, 64'h7e0007e07e01f807);
        check_trace(3, 64'h787801e078787878);
        check_trace(4, 64'h5554055055555555);
        check_trace(5, 64'h5555555555555555);
        check_trace(6, 64'h5554055555555555);
        check_trace(7, 64'h67e1e1999fff8006);
        check_trace(8, 64'h67e001999fff8006);
        check_trace(9, 64'h67e1e1901fff8006);
        check_trace(10, 64'he7e1e1999fff87e6);
        check_trace(11, 64'h67e1e1981fff8006);
        check_trace(12, 64'he7e1e1999fff81e6);
        check_trace(13, 64'h67e001901fff8006);
        check_trace(14, 64'he7e001999fff87e6);
        check_trace(15, 64'h67e001981fff8006);
        check_trace(16, 64'he7e001999fff81e6);
        check_trace(17, 64'h181ffe6060007ff9);
        check("a serializer", &is_checked);
        check("an idle cell", idle === 2'b00);
        check("LOCKED", locked === 4'b1111);
        check_clock(1, 2500, 1250, 0);
        check_clock(2, 10_000, 5000, 7500);
        check_clock(3, 10_000, 3000, 0);
        check_clock(4, 5000, 2500, 4375);
        check_clock(5, 10_000, 5500, 250);
        check_clock(6, 1000, 500, 0);
        check_clock(7, 10_000, 5000, 7500);
        check_clock(8, 10_000, 5000, 7500);
        check_clock(9, 5000, 2857, 0);
        check_clock(10, 10_000, 5000, 1250);
        pll_rst = 1'b1;
        #100_000;
        check("the PLL's reset", locked === 4'b0010 && $stime - rise_ps[1] > 50_000);
        $display("PASS");
        $finish;
    end
endmodule

`default_nettype wire
