// A player that is wired to a probe, and ports that a test drives, which have probes too.

`timescale 1ps / 1ps

module bench (
    input wire [1:0]  clk,             // pins
    input wire [5:0]  lanes,           // pins
    /* verilator lint_off LITENDIAN */
    input wire [0:5]  ascending,       // pins, with lane 0 at the left
    input wire        word_clk,        // clocks the words and the pixel bus
    input wire [41:0] words,           // two channels
    input wire        de, hs, vs,      // a pixel bus
    input wire [5:0]  red, green, blue // the pixel bus's colors
);
    wire [1:0] clk_p, clk_n;
    wire [5:0] data_p, data_n;
    wire [5:0] unused_in_order = {
        ascending[5], ascending[4], ascending[3], ascending[2], ascending[1], ascending[0]
    };

    lvdssim_player #(.TAP("pairs"), .CLOCK_BITS(4), .DATA_BITS(12)) player (
        .clock({clk_n, clk_p}), .data({data_n, data_p})
    );
    lvdssim_probe #(.TAP("pairs"), .CLOCK_BITS(4), .DATA_BITS(12)) pairs (
        .clock({clk_n, clk_p}), .data({data_n, data_p})
    );
    lvdssim_probe #(.CLOCK_BITS(2), .DATA_BITS(6)) pins (.clock(clk), .data(lanes));
    lvdssim_probe #(.TAP("words"), .DATA_BITS(42)) word_probe (.clock(word_clk), .data(words));
    lvdssim_probe #(.TAP("pixels"), .DATA_BITS(21)) pixel_probe (
        .clock(word_clk), .data({vs, hs, de, red, green, blue})
    );

    initial if ($test$plusargs("dump")) begin
        $dumpfile("sim.fst");
        $dumpvars(0, clk_p, clk_n, data_p, data_n);
    end
endmodule
