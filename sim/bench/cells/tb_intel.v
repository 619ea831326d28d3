// Checks the models of Intel's cells. Run it with LVDSSIM_IDEAL defined.
//
// The expected values are from Intel's simulation models. The phases of altlvds_tx are from netlists
// that Quartus generated, and those of altera_pll follow from its parameters.

`timescale 1ps / 1ps
`default_nettype none

/* verilator lint_off PINMISSING */
/* verilator lint_off PINCONNECTEMPTY */
module tb_intel;
    localparam integer SLOT = 2000, WORD = 7 * SLOT;

    // `clk` rises at every multiple of WORD.
    reg clk = 1'b0, rst = 1'b1;
    initial #(WORD / 2) forever #(WORD / 2) clk = !clk;

    task check(input ok, input [8*40-1:0] what);
        if (ok !== 1'b1) $fatal(1, "%0s is wrong at %0d ps", what, $time);
    endtask

    // PLLs.

    wire [5:0] pll_clk;
    wire [2:0] text_clk;
    wire [1:0] locked;

    altpll #(
        .intended_device_family("Cyclone IV E"), .inclk0_input_frequency(WORD), .port_clk2("PORT_UNUSED"),
        .clk0_multiply_by(7), .clk0_divide_by(2), .clk0_phase_shift("-1000"),
        .clk1_divide_by(2), .clk1_duty_cycle(25), .clk1_phase_shift("3001"),
        .port_phasestep("PORT_UNUSED")
    ) pll (
        .inclk({1'b0, clk}), .areset(rst), .scanclk(clk), .phasestep(1'b1), .pfdena(), .clk(pll_clk), .locked(locked[0])
    );

    altera_pll #(
        .reference_clock_frequency("71.428571 MHz"), .number_of_clocks(3),
        .output_clock_frequency0("500.000000 MHz"), .phase_shift0("1000 ps"),
        .output_clock_frequency1("71.428571 MHz"), .phase_shift1("10000 ps"), .duty_cycle1(14),
        .output_clock_frequency2("71.428571MHz"), .phase_shift2("-1.0 ns")
    ) text_pll (.refclk(clk), .rst(rst), .outclk(text_clk), .locked(locked[1]));

    wire [8:0] clocks = {text_clk, pll_clk};

    // Checks a clock's period and high time, and the time of its rising edge modulo `grid`.
    task check_clock(input [3:0] index, input [63:0] period, high, grid, phase);
        reg [63:0] rose;
        begin
            while (clocks[index]) @(clocks);
            while (!clocks[index]) @(clocks);
            rose = $time;
            check(rose % grid == phase, "a PLL's phase");
            while (clocks[index]) @(clocks);
            check($time - rose == high, "a PLL's duty cycle");
            while (!clocks[index]) @(clocks);
            check($time - rose == period, "a PLL's period");
        end
    endtask

    // Transmitters. Word n is on tx_in from 600 ps after `clk` rises for the nth time.

    function [6:0] word(input integer index);
        reg [31:0] hash;
        begin
            hash = index * 32'h9e37_79b1;
            word = hash[31:25] ^ hash[24:18] ^ hash[17:11] ^ hash[10:4] ^ {3'd0, hash[3:0]};
        end
    endfunction

    integer count = 0;
    initial forever @(posedge clk) #600 count = count + 1;

    wire [13:0] tx_in = {~word(count), word(count)};
    wire [1:0]  paired, counted, dedicated, external;
    wire [3:0]  outclock;
    wire [1:0]  coreclock;

    altlvds_tx #(
        .intended_device_family("Cyclone IV E"), .number_of_channels(2), .deserialization_factor(7),
        .inclock_period(WORD), .output_data_rate(500), .registered_input("OFF"),
        .outclock_multiply_by(2), .outclock_duty_cycle(57), .outclock_phase_shift(SLOT)
    ) paired_tx (.tx_in(tx_in), .tx_inclock(clk), .tx_out(paired), .tx_outclock(outclock[0]));

    altlvds_tx #(
        .intended_device_family("max 10"), .number_of_channels(2), .deserialization_factor(7),
        .inclock_period(WORD), .data_rate("500.0 Mbps"), .registered_input("TX_CORECLK"),
        .coreclock_divide_by(1), .outclock_multiply_by(2)
    ) counted_tx (
        .tx_in(tx_in), .tx_inclock(clk), .pll_areset(rst), .tx_pll_enable(),
        .tx_out(counted), .tx_outclock(outclock[1]), .tx_coreclock(coreclock[0])
    );

    altlvds_tx #(
        .intended_device_family("Cyclone V"), .number_of_channels(2), .deserialization_factor(7),
        .inclock_period(WORD), .registered_input("TX_CLKIN"), .outclock_phase_shift(5 * SLOT)
    ) dedicated_tx (
        .tx_in(tx_in), .tx_inclock(clk), .tx_out(dedicated), .tx_outclock(outclock[2]), .tx_coreclock(coreclock[1])
    );

    altlvds_tx #(
        .intended_device_family("Cyclone V"), .number_of_channels(2), .deserialization_factor(7),
        .use_external_pll("ON"), .registered_input("OFF")
    ) external_tx (
        .tx_in(tx_in), .tx_inclock(text_clk[0]), .tx_enable(text_clk[1]), .tx_out(external), .tx_outclock(outclock[3])
    );

    // Checks two lanes and their clock lane in one slot. Slot 7 * n is centered on the nth rising edge of
    // `clk`, and word n starts in slot 7 * n + latency.
    task check_slot(input integer slot, latency, input [1:0] lanes, input clock_lane, input [6:0] clock_word);
        reg [6:0] sent;
        integer   place;
        begin
            sent  = word((slot - latency) / 7);
            place = 6 - (slot - latency) % 7;
            check(lanes === {!sent[place], sent[place]} && place < 7, "tx_out");
            check(clock_lane === clock_word[place], "tx_outclock");
        end
    endtask

    // Registers and buffers, with a clock of their own.

    reg tick = 1'b0, high = 1'b0, low = 1'b0, enable = 1'b1, oe = 1'b1;
    reg aclr = 1'b0, aset = 1'b0, sclr = 1'b0, sset = 1'b0;

    wire plain, full, full_drives, inverted, drives, flop, plain_flop, gated, passed, pad_p, pad_n;

    altddio_out plain_ddr (.datain_h(high), .datain_l(low), .outclock(tick), .oe(), .aclr(), .dataout(plain));
    altddio_out full_ddr (high, low, tick, enable, aset, aclr, sset, sclr, 1'b1, full, full_drives);
    altddio_out #(.power_up_high("ON"), .invert_output("ON"), .oe_reg("REGISTERED")) inverted_ddr (
        .datain_h(high), .datain_l(low), .outclock(tick), .oe(oe), .dataout(inverted), .oe_out(drives)
    );
    dffeas full_flop (
        .d(high), .clk(tick), .ena(enable), .clrn(!aclr), .prn(!aset), .sclr(sclr), .sload(sset), .asdata(1'b1),
        .q(flop)
    );
    dffeas #(.power_up("high")) open_flop (.d(high), .clk(tick), .clrn(), .q(plain_flop));
    altclkctrl gate (.clkselect(2'd2), .ena(enable), .inclk({1'b0, tick, 2'b00}), .outclk(gated));
    altclkctrl buffer (.inclk({3'd0, tick}), .outclk(passed));
    ALT_OUTBUF_DIFF pad (.i(tick), .o(pad_p), .obar(pad_n));

    // One cycle of `tick`. The data inputs are inverted after the rising edge, which must have no effect.
    task cycle(input [1:0] data, want_full, input want_flop, want_gated);
        begin
            {high, low} = data;
            #100 tick = 1'b1;
            #100 check({plain, full} === {data[1], want_full[1]}, "altddio_out after a rising edge");
            check(full_drives && drives === oe && (!oe || inverted === !data[1]), "the inverted altddio_out");
            check({flop, plain_flop} === {want_flop, data[1]}, "dffeas");
            check({gated, passed, pad_p, pad_n} === {want_gated, 3'b110}, "a buffer");
            {high, low} = ~data;
            #100 tick = 1'b0;
            #100 check({plain, full} === {data[0], want_full[0]}, "altddio_out after a falling edge");
            check({gated, passed, pad_p, pad_n} === 4'b0001, "a buffer");
        end
    endtask

    initial begin : run
        integer slot;

        #100 check({plain, inverted, flop, plain_flop} === 4'b0101, "a power-up level");
        cycle(2'b01, 2'b01, 1'b0, 1'b1);
        cycle(2'b10, 2'b10, 1'b1, 1'b1);
        {enable, oe} = 2'b00;
        cycle(2'b01, 2'b10, 1'b1, 1'b1);
        cycle(2'b00, 2'b10, 1'b1, 1'b0);
        {enable, oe, sclr, sset} = 4'b1111;
        cycle(2'b11, 2'b00, 1'b0, 1'b0);
        sclr = 1'b0;
        cycle(2'b00, 2'b11, 1'b1, 1'b1);
        {sset, aclr} = 2'b01;
        #100 check({full, flop} === 2'b00, "an asynchronous clear");
        cycle(2'b11, 2'b00, 1'b0, 1'b1);
        aclr = 1'b0;
        #100 aset = 1'b1;
        #100 check({full, flop} === 2'b11, "an asynchronous set");

        repeat (140) @(posedge clk);
        check(locked === 2'b00 && clocks === 9'd0, "a PLL in reset");
        #100 rst = 1'b0;
        repeat (140) @(posedge clk);
        check(locked === 2'b11, "locked");

        check_clock(0, 4000, 2000, 2000, 1000);
        check_clock(1, 28000, 7000, 14000, 3000);
        check_clock(3, 14000, 7000, 14000, 0);
        check_clock(5, 14000, 7000, 14000, 0);
        check_clock(6, 2000, 1000, 2000, 1000);
        check_clock(7, 14000, 2000, 14000, 10000);
        check_clock(8, 14000, 7000, 14000, 13000);

        @(posedge clk) #100 slot = 7 * (count + 1);
        repeat (7 * 20) begin
            check_slot(slot, 25, paired, outclock[0], 7'b0111100);
            check_slot(slot, 14, counted, outclock[1], 7'b1111000);
            check_slot(slot, 14, dedicated, outclock[2], 7'b1100011);
            check_slot(slot, 7, external, outclock[3], 7'b1111000);
            check(coreclock === {2{slot % 7 < 3}}, "tx_coreclock");
            check(pll_clk[2] === 1'b0, "an unused output");
            #SLOT slot = slot + 1;
        end

        $display("PASS");
        $finish;
    end
endmodule

`default_nettype wire
