// Checks the models of Gowin's cells. Run it with -DLVDSSIM_IDEAL.
//
// The expected values are what Gowin's models give. For an open input or a cell that is never
// reset, they are what those models give with the input tied off, or after a reset.

`timescale 1ps / 1ps
`default_nettype none

/* verilator lint_off PINCONNECTEMPTY */
/* verilator lint_off PINMISSING */
/* verilator lint_off SYNCASYNCNET */
module tb_gowin;
    // The cells without a PLL. Those with all ports are connected by position.
    reg        fast = 1'b0, slow = 1'b0, rst = 1'b1, clear = 1'b0;
    reg [13:0] d = 14'h2b5d;

    localparam integer OUTPUTS = 60;
    wire [OUTPUTS-1:0] q;

    GSR GSR (1'b1);
    GSR open_gsr (.GSRI());

    CLKDIV #("2") by_2 (q[0], 1'b0, fast, !rst);
    CLKDIV #("3.5") by_3_5 (q[1], 1'b0, fast, !rst);
    CLKDIV #("4") by_4 (q[2], 1'b0, fast, !rst);
    CLKDIV #("5") by_5 (q[3], 1'b0, fast, !rst);
    CLKDIV #("8") by_8 (q[4], 1'b0, fast, !rst);
    CLKDIV #("3.5") without_slip (q[5], 1'b1, fast, !rst);
    CLKDIV #("3.5") open_divider (.CLKOUT(q[6]), .HCLKIN(fast), .RESETN());
    CLKDIV #("5") omitted_divider (.CLKOUT(q[7]), .HCLKIN(fast));
    DHCEN gate (q[8], fast, rst);

    OVIDEO video (q[9], d[0], d[1], d[2], d[3], d[4], d[5], d[6], slow, fast, clear || rst);
    OVIDEO #("true", "false") without_reset (q[10], d[0], d[1], d[2], d[3], d[4], d[5], d[6], slow, fast, 1'b1);
    OVIDEO open_video (.Q(q[11]), .D0(d[0]), .D1(), .PCLK(slow), .FCLK(fast));
    OSER4 four (q[12], q[13], d[0], d[1], d[2], d[3], d[4], d[5], slow, fast, rst);
    OSER4 #("false", "true", "true", 1'b1) late_four (
        q[14], q[15], d[0], d[1], d[2], d[3], d[4], d[5], slow, fast, clear || rst
    );
    OSER4 open_four (.Q0(q[16]), .Q1(q[17]), .D0(d[0]), .TX0(), .PCLK(slow), .FCLK(fast));
    OSER8 eight (
        q[18], q[19], d[0], d[1], d[2], d[3], d[4], d[5], d[6], d[7], d[8], d[9], d[10], d[11],
        slow, fast, rst
    );
    OSER8 #(.HWL("true"), .TXCLK_POL(1'b1)) late_eight (
        q[20], q[21], d[0], d[1], d[2], d[3], d[4], d[5], d[6], d[7], d[8], d[9], d[10], d[11],
        slow, fast, rst
    );
    OSER10 ten (q[22], d[0], d[1], d[2], d[3], d[4], d[5], d[6], d[7], d[8], d[9], slow, fast, rst);

    ODDR ddr (q[23], q[24], d[0], d[3], d[6], fast);
    ODDR #(1'b1, 1'b1) early_ddr (q[25], q[26], d[0], d[3], d[6], fast);
    ODDR open_ddr (.Q0(q[27]), .Q1(q[28]), .D0(d[0]), .CLK(fast));
    ODDRC cleared_ddr (q[29], q[30], d[0], d[3], d[6], fast, clear);

    DFF dff (q[31], d[0], fast);
    DFFE dffe (q[32], d[0], fast, d[5]);
    DFFR dffr (q[33], d[0], fast, d[9]);
    DFFRE dffre (q[34], d[0], fast, d[5], d[9]);
    DFFS dffs (q[35], d[0], fast, d[9]);
    DFFSE dffse (q[36], d[0], fast, d[5], d[9]);
    DFFC dffc (q[37], d[0], fast, d[9]);
    DFFCE dffce (q[38], d[0], fast, d[5], d[9]);
    DFFP dffp (q[39], d[0], fast, d[9]);
    DFFPE dffpe (q[40], d[0], fast, d[5], d[9]);
    DFFRE open_dff (.Q(q[41]), .D(d[0]), .CLK(fast), .CE(), .RESET());
    DFFPE omitted_dff (.Q(q[42]), .D(d[0]), .CLK(fast));
    DFFE #(1'b1) preset_dff (q[43], 1'b0, fast, 1'b0);

    IBUF ibuf (q[44], d[0]);
    OBUF obuf (q[45], d[0]);
    BUFG bufg (q[46], d[0]);
    INV inv (q[47], d[0]);
    VCC vcc (q[48]);
    GND gnd (q[49]);
    TBUF tbuf (q[50], d[0], 1'b0);
    TBUF open_tbuf (.O(q[51]), .I(d[0]));
    TLVDS_OBUF tlvds_obuf (q[52], q[53], d[0]);
    TLVDS_TBUF tlvds_tbuf (q[54], q[55], d[0], 1'b0);
    ELVDS_OBUF elvds_obuf (q[56], q[57], d[0]);
    ELVDS_TBUF elvds_tbuf (q[58], q[59], d[0], 1'b0);

    // Each output in the middle of every half cycle, with the first one in the highest bit.
    reg [47:0] seen [0:OUTPUTS-1];
    reg        cells_done = 1'b0;

    task expect_bits(input integer index, input [47:0] bits);
        if (seen[index] !== bits) $fatal(1, "q[%0d] is %h, not %h", index, seen[index], bits);
    endtask

    initial begin : cells
        integer half, index;
        #1000 rst = 1'b0;
        for (half = 47; half >= 0; half = half - 1) begin
            #500 fast = !fast;
            #500 for (index = 0; index < OUTPUTS; index = index + 1) seen[index][half] = q[index];
            slow = !fast;
            #500 d = {d[12:0], ^(d & 14'h3802)};
            #250 clear = half == 21 || half == 10;
            #250 clear = half == 21;
        end
        expect_bits(0, 48'h333333333333);   // by_2
        expect_bits(1, 48'h3f1e3c78f1e3);   // by_3_5
        expect_bits(2, 48'h3c3c3c3c3c3c);   // by_4
        expect_bits(3, 48'h3f0fc3f0fc3f);   // by_5
        expect_bits(4, 48'h3fc03fc03fc0);   // by_8
        expect_bits(5, 48'h3c78f1e3c78f);   // without_slip
        expect_bits(6, 48'h3f1e3c78f1e3);   // open_divider
        expect_bits(7, 48'h3f0fc3f0fc3f);   // omitted_divider
        expect_bits(8, 48'h00aaaaaaaaaa);   // gate
        expect_bits(9, 48'h000174800000);   // video
        expect_bits(10, 48'h000174803dd4);  // without_reset
        expect_bits(11, 48'h000040800004);  // open_video
        expect_bits(12, 48'h0018e1874d19);  // four
        expect_bits(13, 48'h0030cf0c33f0);  // four
        expect_bits(14, 48'h000638600000);  // late_four
        expect_bits(15, 48'h001867800000);  // late_four
        expect_bits(16, 48'h000880800808);  // open_four
        expect_bits(17, 48'h000000000000);  // open_four
        expect_bits(18, 48'h000015eb8145);  // eight
        expect_bits(19, 48'h0003cc00fff0);  // eight
        expect_bits(20, 48'h0000057ae051);  // late_eight
        expect_bits(21, 48'h0001e6007ff8);  // late_eight
        expect_bits(22, 48'h000008141e47);  // ten
        expect_bits(23, 48'h0c03d0b6a981);  // ddr
        expect_bits(24, 48'h0ff00f03cff3);  // ddr
        expect_bits(25, 48'hfc03d0b6a981);  // early_ddr
        expect_bits(26, 48'hffe01e079fe6);  // early_ddr
        expect_bits(27, 48'h080280a2a880);  // open_ddr
        expect_bits(28, 48'h000000000000);  // open_ddr
        expect_bits(29, 48'h0c03d0a0a801);  // cleared_ddr
        expect_bits(30, 48'h0ff00f00cc33);  // cleared_ddr
        expect_bits(31, 48'hc03c0f3fcc0c);  // dff
        expect_bits(32, 48'h000c003fffff);  // dffe
        expect_bits(33, 48'h003c0330cc0c);  // dffr
        expect_bits(34, 48'h000c00300f0f);  // dffre
        expect_bits(35, 48'hc33cff3fcccc);  // dffs
        expect_bits(36, 48'hc3fcff3fffff);  // dffse
        expect_bits(37, 48'h003c0330c808);  // dffc
        expect_bits(38, 48'h000c00300808);  // dffce
        expect_bits(39, 48'hd77cff3fddcc);  // dffp
        expect_bits(40, 48'hdffcff3fffff);  // dffpe
        expect_bits(41, 48'hc03c0f3fcc0c);  // open_dff
        expect_bits(42, 48'hc03c0f3fcc0c);  // omitted_dff
        expect_bits(43, 48'hffffffffffff);  // preset_dff
        expect_bits(44, 48'h81781e2b8908);  // ibuf
        expect_bits(45, 48'h81781e2b8908);  // obuf
        expect_bits(46, 48'h81781e2b8908);  // bufg
        expect_bits(47, 48'h7e87e1d476f7);  // inv
        expect_bits(48, 48'hffffffffffff);  // vcc
        expect_bits(49, 48'h000000000000);  // gnd
        expect_bits(50, 48'h81781e2b8908);  // tbuf
        expect_bits(51, 48'h81781e2b8908);  // open_tbuf
        expect_bits(52, 48'h81781e2b8908);  // tlvds_obuf
        expect_bits(53, 48'h7e87e1d476f7);  // tlvds_obuf
        expect_bits(54, 48'h81781e2b8908);  // tlvds_tbuf
        expect_bits(55, 48'h7e87e1d476f7);  // tlvds_tbuf
        expect_bits(56, 48'h81781e2b8908);  // elvds_obuf
        expect_bits(57, 48'h7e87e1d476f7);  // elvds_obuf
        expect_bits(58, 48'h81781e2b8908);  // elvds_tbuf
        expect_bits(59, 48'h7e87e1d476f7);  // elvds_tbuf
        cells_done = 1'b1;
    end

    // A TBUF that is released lets a pull-up or a pull-down set the level.
    tri1 [2:0] pulled_up;
    tri0 [1:0] pulled_down;

    TBUF       released_single (pulled_up[0], 1'b0, 1'b1);
    TLVDS_TBUF released_true (pulled_up[1], pulled_down[0], 1'b0, 1'b1);
    ELVDS_TBUF released_emulated (pulled_up[2], pulled_down[1], 1'b0, 1'b1);

    // The PLLs make 125 MHz from 25 MHz. Each vector is {CLKOUTD3, CLKOUTD, CLKOUTP, CLKOUT}.
    reg clk = 1'b0, pll_rst = 1'b0;
    initial forever #20_000 clk = !clk;

    wire [3:0] plain, shifted, moved, bypassed, lock;

    rPLL #(.FCLKIN("25"), .FBDIV_SEL(4), .ODIV_SEL(4), .DYN_DA_EN("true")) plain_pll (
        .CLKIN(clk), .LOCK(lock[0]), .RESET(pll_rst), .RESET_P(),
        .CLKOUT(plain[0]), .CLKOUTP(plain[1]), .CLKOUTD(plain[2]), .CLKOUTD3(plain[3])
    );
    PLLVR #(
        .FCLKIN("25.000"), .IDIV_SEL(1), .FBDIV_SEL(9), .ODIV_SEL(4), .PSDA_SEL("1101"), .DUTYDA_SEL("0110"),
        .DYN_SDIV_SEL(4), .CLKOUTD_SRC("CLKOUTP"), .CLKOUTD3_SRC("CLKOUTP")
    ) shifted_pll (
        shifted[0], shifted[1], shifted[2], shifted[3], lock[1], clk, 1'b0,
        6'd0, 6'd0, 6'd0, 4'd0, 4'd0, 4'd0, 1'b0, 1'b0, 1'b1
    );
    PLL #(
        .FCLKIN("25"), .FBDIV_SEL(4), .ODIV_SEL(8), .DYN_DA_EN("true"), .DYN_SDIV_SEL(10), .DEVICE("GW2A-18")
    ) moved_pll (
        moved[0], moved[1], moved[2], moved[3], lock[2], clk, 1'b0,
        6'd0, 6'd0, 6'd0, 4'd2, 4'd12, 4'hf, 1'b0, 1'b0, 1'b0, 1'b0
    );
    PLLVR #(
        .FCLKIN("25"), .FBDIV_SEL(4), .ODIV_SEL(4), .CLKFB_SEL("external"),
        .CLKOUTP_BYPASS("true"), .CLKOUTD_BYPASS("TRUE")
    ) bypassed_pll (
        .CLKIN(clk), .CLKFB(bypassed[0]), .LOCK(lock[3]),
        .CLKOUT(bypassed[0]), .CLKOUTP(bypassed[1]), .CLKOUTD(bypassed[2]), .CLKOUTD3(bypassed[3])
    );

    wire [15:0] clocks = {bypassed, moved, shifted, plain};
    reg  [63:0] start_ps = 64'd0;  // all PLLs start together
    initial @(posedge plain[0]) start_ps = $time;

    task expect_clock(input [3:0] index, input [63:0] period_ps, high_ps, delay_ps);
        reg [63:0] rose, fell;
        begin
            while (clocks[index] !== 1'b0) @(clocks);
            while (clocks[index] !== 1'b1) @(clocks);
            rose = $time;
            while (clocks[index] !== 1'b0) @(clocks);
            fell = $time;
            while (clocks[index] !== 1'b1) @(clocks);
            if ($time - rose != period_ps || fell - rose != high_ps || (rose - start_ps) % period_ps != delay_ps)
                $fatal(1, "clock %0d rises at %0d, falls at %0d and rises at %0d", index, rose, fell, $time);
        end
    endtask

    // Gowin's own 7:1 transmitter uses the PLL's input as PCLK. An OVIDEO loses every second word
    // if it starts at the wrong slot, so this checks when LOCK rises.
    wire link_fast, link_lock, link_serial;
    reg  toggle = 1'b0;
    always @(posedge clk) toggle <= !toggle;

    rPLL #(.FCLKIN("25"), .IDIV_SEL(1), .FBDIV_SEL(6)) link_pll (.CLKIN(clk), .CLKOUT(link_fast), .LOCK(link_lock));
    OVIDEO link (link_serial, toggle, 1'b0, 1'b0, 1'b0, 1'b0, 1'b0, 1'b0, clk, link_fast, !link_lock);

    initial begin : plls
        reg [63:0] rose;
        wait (lock === 4'hf && cells_done) #200_000;
        if ({pulled_up, pulled_down} !== 5'b11100) $fatal(1, "a released buffer drives its pad");

        expect_clock(0, 8000, 4000, 0);
        expect_clock(1, 8000, 4000, 0);
        expect_clock(2, 16000, 8000, 0);
        expect_clock(3, 24000, 12000, 4000);
        expect_clock(4, 8000, 4000, 0);
        expect_clock(5, 8000, 3000, 6500);
        expect_clock(6, 32000, 16000, 14500);
        expect_clock(7, 24000, 13000, 9500);
        expect_clock(8, 8000, 4000, 0);
        expect_clock(9, 8000, 3000, 6000);
        expect_clock(10, 80000, 40000, 32000);
        expect_clock(12, 8000, 4000, 0);
        expect_clock(13, 40000, 20000, 0);
        expect_clock(14, 40000, 20000, 0);

        @(posedge link_serial) rose = $time;
        @(posedge link_serial) if ($time - rose != 80_000) $fatal(1, "the OVIDEO loses words");

        pll_rst = 1'b1;
        #200_000 if ({lock[0], plain} !== 5'd0) $fatal(1, "the PLL runs during its reset");
        pll_rst = 1'b0;
        wait (lock[0]) $display("PASS");
        $finish;
    end

    initial #20_000_000 $fatal(1, "a clock or a lock is missing");
endmodule
/* verilator lint_on SYNCASYNCNET */
/* verilator lint_on PINMISSING */
/* verilator lint_on PINCONNECTEMPTY */

`default_nettype wire
