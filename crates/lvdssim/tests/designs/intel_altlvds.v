// A Cyclone IV transmitter made of one altlvds_tx with its own PLL. tx_outclock is the clock lane.
`timescale 1ps / 1ps

module intel_altlvds (
    input  wire       clk,  // 25 MHz
    input  wire       rst_n,
    output wire       lvds_clk,
    output wire [2:0] lvds_data
);
    wire        pixel_clk;
    wire [20:0] words;

    picture picture (.clk(pixel_clk), .words(words));

    altlvds_tx serializer (
        .pll_areset(!rst_n),
        .tx_in(words),
        .tx_inclock(clk),
        .tx_coreclock(pixel_clk),
        .tx_out(lvds_data),
        .tx_outclock(lvds_clk),
        .tx_locked(),
        .sync_inclock(1'b0),
        .tx_data_reset(1'b0),
        .tx_enable(1'b1),
        .tx_pll_enable(1'b1),
        .tx_syncclock(1'b0)
    );

    // tx_outclock is 1111000 by itself. A delay of five slots makes it 1100011.
    /* verilator lint_off DEFPARAM */
    defparam
        serializer.coreclock_divide_by = 1,
        serializer.data_rate = "350.0 Mbps",
        serializer.deserialization_factor = 7,
        serializer.implement_in_les = "ON",
        serializer.inclock_boost = 0,
        serializer.inclock_data_alignment = "EDGE_ALIGNED",
        serializer.inclock_period = 40000,
        serializer.intended_device_family = "Cyclone IV E",
        serializer.number_of_channels = 3,
        serializer.outclock_alignment = "EDGE_ALIGNED",
        serializer.outclock_divide_by = 7,
        serializer.outclock_duty_cycle = 57,
        serializer.outclock_multiply_by = 2,
        serializer.outclock_phase_shift = 14286,
        serializer.output_data_rate = 350,
        serializer.registered_input = "TX_CORECLK",
        serializer.use_external_pll = "OFF";
endmodule
