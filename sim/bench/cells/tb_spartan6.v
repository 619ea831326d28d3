// Checks the Spartan-6 models. Run it with LVDSSIM_IDEAL. The expected values are those that the
// models of Xilinx's ISE 12.2 give.

`timescale 1ps / 1ps
`default_nettype none

// Many ports are left out on purpose, as in real designs.
/* verilator lint_off PINMISSING */
/* verilator lint_off DECLFILENAME */

module tb_spartan6;
    reg clk = 1'b0, rst = 1'b0;
    initial forever #10_000 clk = !clk;

    task check(input [8*40-1:0] what, input is_right);
        if (is_right !== 1'b1) $fatal(1, "at %0d ps, wrong: %0s", $time, what);
    endtask

    // PLLs. The first has its input and its feedback through the I/O clock buffers.
    wire       buffered, base_out, base_in, adv_loop;
    wire [5:0] base;
    wire [2:0] adv;
    wire [5:0] locks;

    BUFIO2 input_buffer (.I(clk), .DIVCLK(buffered));
    BUFIO2FB feedback_buffer (base_in, base_out);

    PLL_BASE #(
        .CLKIN_PERIOD(20.0), .CLKFBOUT_MULT(16), .CLKOUT0_DIVIDE(2), .CLKOUT1_DIVIDE(8), .CLKOUT1_PHASE(90.0),
        .CLKOUT2_DIVIDE(16), .CLKOUT2_DUTY_CYCLE(0.3), .CLKOUT3_DIVIDE(4), .CLKOUT3_PHASE(-45.0)
    ) pll_base (base_out, base[0], base[1], base[2], base[3], base[4], base[5], locks[0], base_in, buffered, rst);

    tb_spartan6_clock #(20000, 10000, 0)   base_feedback (base_out);
    tb_spartan6_clock #(2500, 1250, 0)     base_0 (base[0]);
    tb_spartan6_clock #(10000, 5000, 2500) base_1 (base[1]);
    tb_spartan6_clock #(20000, 5625, 0)    base_2 (base[2]);
    tb_spartan6_clock #(5000, 2500, 4375)  base_3 (base[3]);
    tb_spartan6_clock #(1250, 625, 0)      base_4 (base[4]);
`ifdef LVDSSIM_IDEAL
    tb_spartan6_clock #(1250, 625, 0)      base_5 (base[5]);
`endif

    PLL_ADV #(
        .CLKIN1_PERIOD(20.0), .CLKFBOUT_MULT(20), .DIVCLK_DIVIDE(2), .CLKFBOUT_PHASE(45.0),
        .CLKOUT0_DIVIDE(5), .CLKOUT2_DIVIDE(10), .CLKOUT2_PHASE(53.0), .SIM_DEVICE("SPARTAN6")
    ) pll_adv (.CLKIN1(clk), .CLKFBDCM(adv_loop), .CLKFBIN(adv_loop), .CLKOUT0(adv[0]), .CLKOUTDCM2(adv[1]),
               .LOCKED(locks[1]));

    tb_spartan6_clock #(10000, 5000, 5000)   adv_0 (adv[0]);
    tb_spartan6_clock #(20000, 10000, 17750) adv_2 (adv[1]);

    wire fast_loop;

    PLL_BASE #(
        .CLKIN_PERIOD(20.0), .CLK_FEEDBACK("CLKOUT0"), .CLKFBOUT_MULT(7), .CLKOUT0_DIVIDE(2), .CLKOUT0_PHASE(90.0),
        .CLKOUT1_DIVIDE(14)
    ) pll_from_output (.CLKIN(clk), .CLKOUT0(fast_loop), .CLKFBIN(fast_loop), .CLKOUT1(adv[2]), .LOCKED(locks[2]));

    tb_spartan6_clock #(20000, 10000, 19286) from_output (adv[2]);

    // Clock managers.
    wire [8:0] sp;
    wire [1:0] old;
    wire [2:0] made;

    DCM_SP #(.CLKIN_PERIOD(20.0), .CLKFX_MULTIPLY(5), .CLKFX_DIVIDE(2), .CLKDV_DIVIDE(2.5)) dcm_sp (
        .CLKIN(clk), .CLKFB(sp[0]), .RST(rst), .LOCKED(locks[3]), .CLK0(sp[0]), .CLK90(sp[1]), .CLK180(sp[2]),
        .CLK270(sp[3]), .CLK2X(sp[4]), .CLK2X180(sp[5]), .CLKDV(sp[6]), .CLKFX(sp[7]), .CLKFX180(sp[8])
    );

    tb_spartan6_clock #(20000, 10000, 0)     sp_0 (sp[0]);
    tb_spartan6_clock #(20000, 10000, 5000)  sp_90 (sp[1]);
    tb_spartan6_clock #(20000, 10000, 10000) sp_180 (sp[2]);
    tb_spartan6_clock #(20000, 10000, 15000) sp_270 (sp[3]);
    tb_spartan6_clock #(10000, 5000, 0)      sp_2x (sp[4]);
    tb_spartan6_clock #(10000, 5000, 5000)   sp_2x_180 (sp[5]);
    tb_spartan6_clock #(50000, 25000, 0)     sp_divided (sp[6]);
    tb_spartan6_clock #(8000, 4000, 0)       sp_fx (sp[7]);
    tb_spartan6_clock #(8000, 4000, 0)       sp_fx_180 (sp[8]);

    initial begin
        @(posedge locks[3]) #500;
        check("the phase of LOCKED", {sp[0], sp[6], sp[7]} == 3'b111);
        #3000 check("the phase of LOCKED", {sp[0], sp[6], sp[7]} == 3'b111);
    end

    DCM #(.CLKIN_DIVIDE_BY_2("true"), .CLKOUT_PHASE_SHIFT("fixed"), .PHASE_SHIFT(-40), .CLK_FEEDBACK("1x")) dcm (
        .CLKIN(clk), .CLKFB(old[0]), .CLK0(old[0]), .CLKFX(old[1]), .LOCKED(locks[4])
    );

    tb_spartan6_clock #(40000, 20000, 13750) old_0 (old[0]);
    tb_spartan6_clock #(10000, 5000, 3750)   old_fx (old[1]);

    DCM_CLKGEN #(.CLKFX_MULTIPLY(40), .CLKFX_DIVIDE(10), .CLKFXDV_DIVIDE(8)) clkgen (
        .CLKIN(clk), .CLKFX(made[0]), .CLKFX180(made[1]), .CLKFXDV(made[2]), .LOCKED(locks[5])
    );

    tb_spartan6_clock #(5000, 2500, 0)    made_fx (made[0]);
    tb_spartan6_clock #(5000, 2500, 2500) made_fx_180 (made[1]);
    tb_spartan6_clock #(40000, 20000, 0)  made_divided (made[2]);

    // Serializers of each width, at both rates.
    genvar width;
    generate
        for (width = 2; width <= 8; width = width + 1) begin : widths
            tb_spartan6_lane #(width, 0) single ();
            tb_spartan6_lane #(width, 1) double ();
        end
    endgenerate

    // Output registers. The second has its enable, reset and set left out.
    reg        c = 1'b0, enable = 1'b1, clear = 1'b0, preset = 1'b0;
    reg  [1:0] d = 2'b00;
    wire [2:0] q;

    ODDR2 unaligned (q[2], c, !c, enable, d[1], d[0], clear, preset);
    ODDR2 #(.DDR_ALIGNMENT("C0"), .INIT(1)) on_c0 (.Q(q[1]), .C0(c), .C1(!c), .D0(d[1]), .D1(d[0]));
    ODDR2 #("C1", 1'b0, "ASYNC") on_c1 (q[0], c, !c, enable, d[1], d[0], clear, preset);

    // A single serializer that has its other inputs. It sends the pattern 1, 0, 1, 1 when it trains.
    reg  slot_clk = 1'b0, load = 1'b0, serial_enable = 1'b1, serial_rst = 1'b0, train = 1'b0;
    wire serial, released;

    OSERDES2 #("TRUE", "SDR", "BUF", 4, "SINGLE_ENDED", "NONE", 13) alone (
        .CLK0(slot_clk), .IOCE(load), .OCE(serial_enable), .RST(serial_rst), .TRAIN(train), .D2(1'b1), .T1(train),
        .OQ(serial), .TQ(released)
    );

    task send(input [3:0] expected);
        integer slot;
        for (slot = 3; slot >= 0; slot = slot - 1) begin
            load = slot == 0;
            #100 slot_clk = 1'b1;
            #100 slot_clk = 1'b0;
            check("OSERDES2 alone", {serial, released} == {expected[slot], train});
        end
    endtask

    task step(input [1:0] d0_d1, input [2:0] expected);
        begin
            d = d0_d1;
            #100 c = !c;
            #100 check("ODDR2 at an edge", q == expected);
        end
    endtask

    initial begin
        #100 check("INIT of ODDR2", q == 3'b010);
        step(2'b10, 3'b110);
        step(2'b01, 3'b100);
        step(2'b01, 3'b001);
        step(2'b10, 3'b011);
        step(2'b11, 3'b110);
        enable = 1'b0;
        step(2'b00, 3'b110);
        preset = 1'b1;
        #100 check("set of ODDR2", q == 3'b111);
        clear = 1'b1;
        #100 check("reset of ODDR2", q == 3'b110);
        step(2'b11, 3'b010);
        clear = 1'b0;
        step(2'b11, 3'b111);

        send(4'b0000);
        send(4'b0100);
        train = 1'b1;
        send(4'b1011);
        serial_enable = 1'b0;
        send(4'b1111);
        serial_rst = 1'b1;
        #100 check("reset of OSERDES2", !serial);

        check("LOCKED at the start", locks == 6'd0);
        #6_000_000 check("LOCKED", &locks);
        rst = 1'b1;
        #100_000 check("outputs in reset", {locks[0], locks[3], base, sp} == 17'd0);
        rst = 1'b0;
        #3_000_000 check("LOCKED after a reset", &locks);
        $display("PASS");
        $finish;
    end
endmodule

// Checks a clock from 5 us to 5.5 us. PHASE_PS is the shortest time from a rising edge of the bench's
// oscillator to one of this clock.
module tb_spartan6_clock #(
    parameter real PERIOD_PS = 1.0,
    parameter real HIGH_PS   = 1.0,
    parameter real PHASE_PS  = 0.0
) (
    input wire clk
);
    real rose = 0.0, period = 0.0, high = 0.0, phase = 1.0e9, offset;

    function differs(input real one, input real other);
        differs = one > other + 2.0 || one < other - 2.0;
    endfunction

    initial #5_000_001 forever begin
        @(posedge clk) period = $realtime - rose;
        rose   = $realtime;
        offset = rose - 10000.0 - 20000.0 * $floor((rose - 10000.0) / 20000.0);
        if (offset < phase) phase = offset;
        @(negedge clk) high = $realtime - rose;
    end

    initial #5_500_001
        if (differs(period, PERIOD_PS) || differs(high, HIGH_PS) || differs(phase, PHASE_PS))
            $fatal(1, "%m: period %0.0f, high %0.0f, phase %0.0f", period, high, phase);
endmodule

// Sends changing words and checks each slot. At single rate the clocks come from a BUFPLL, and at
// double rate from two BUFIO2. The serializers are never reset, and their enables are left out.
module tb_spartan6_lane #(
    parameter integer WIDTH = 7,
    parameter integer DDR   = 0
);
    localparam RATE = DDR != 0 ? "DDR" : "SDR";

    // Slots from the edge of CLKDIV that registers a word to that word's first slot.
    localparam integer LATENCY = DDR != 0 ? 2 : (WIDTH - 1) / 2 + 2;
    localparam integer SLOT_PS = 2000, WORDS = 40;

    reg  source = 1'b0;
    wire fast, fast_n, word_clk, strobe;

    initial repeat (2 * WIDTH * (WORDS + 8)) #(DDR != 0 ? SLOT_PS : SLOT_PS / 2) source = !source;

    generate
        if (DDR != 0) begin : double
            BUFIO2 #("FALSE", WIDTH, "FALSE", "TRUE") divider (word_clk, fast, strobe, source);
            BUFIO2 #(.I_INVERT("TRUE")) inverter (.I(source), .IOCLK(fast_n));
        end else begin : single
            reg divided = 1'b0;
            initial #(SLOT_PS / 2) repeat (2 * (WORDS + 8)) begin
                divided = !divided;
                #(WIDTH * SLOT_PS / 2);
            end

            BUFPLL #(.DIVIDE(WIDTH)) buffer (
                .PLLIN(source), .GCLK(word_clk), .LOCKED(1'b1), .IOCLK(fast), .SERDESSTROBE(strobe)
            );
            assign word_clk = divided, fast_n = 1'b0;
        end
    endgenerate

    // The 3-state word is the inverse of the data word.
    reg  [7:0] word = 8'd1;
    wire [3:0] upper = WIDTH > 4 ? word[7:4] : word[3:0];
    wire [3:0] links;
    wire       serial, released;

    always @(posedge word_clk) word <= word * 8'd77 + 8'd55;

    OSERDES2 #(
        .DATA_WIDTH(WIDTH), .DATA_RATE_OQ(RATE), .DATA_RATE_OT(RATE), .SERDES_MODE("MASTER")
    ) master (
        .CLK0(fast), .CLK1(fast_n), .CLKDIV(word_clk), .IOCE(strobe), .OQ(serial), .TQ(released),
        .D1(upper[0]), .D2(upper[1]), .D3(upper[2]), .D4(upper[3]),
        .T1(!upper[0]), .T2(!upper[1]), .T3(!upper[2]), .T4(!upper[3]),
        .SHIFTOUT1(links[0]), .SHIFTOUT2(links[1]), .SHIFTIN3(links[2]), .SHIFTIN4(links[3])
    );

    OSERDES2 #(
        .DATA_WIDTH(WIDTH), .DATA_RATE_OQ(RATE), .DATA_RATE_OT(RATE), .SERDES_MODE("SLAVE")
    ) slave (
        .CLK0(fast), .CLK1(fast_n), .CLKDIV(word_clk), .IOCE(strobe),
        .D1(word[0]), .D2(word[1]), .D3(word[2]), .D4(word[3]),
        .T1(!word[0]), .T2(!word[1]), .T3(!word[2]), .T4(!word[3]),
        .SHIFTIN1(links[0]), .SHIFTIN2(links[1]), .SHIFTOUT3(links[2]), .SHIFTOUT4(links[3])
    );

    reg [7:0] expected;
    integer   slot, checked = 0;

    initial begin
        repeat (3) @(posedge word_clk);
        #1 expected = word;
        @(posedge word_clk) #(LATENCY * SLOT_PS + SLOT_PS / 2);
        repeat (WORDS) begin
            for (slot = 0; slot < WIDTH; slot = slot + 1) begin
                if ({serial, released} !== {expected[slot], !expected[slot]})
                    $fatal(1, "%m: slot %0d of word %0d is wrong", slot, checked);
                #(SLOT_PS);
            end
            expected = expected * 8'd77 + 8'd55;
            checked  = checked + 1;
        end
    end

    initial #2_000_000 if (checked != WORDS) $fatal(1, "%m: only %0d words were sent", checked);
endmodule

`default_nettype wire
