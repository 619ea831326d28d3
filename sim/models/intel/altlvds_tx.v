// Intel's LVDS transmitter, with its own PLL or an external one. It has three circuits:
//
// - The dedicated serializer has a clock at the bit rate, and a load pulse for each word.
// - In logic cells, the fast clock is at half the bit rate, and each rising edge of the core clock
//   causes a load. With an odd factor and coreclock_divide_by = 2, the core clock is at half the
//   word rate, and both of its edges sample a word.
// - With an odd factor and coreclock_divide_by = 1, a counter loads two words in `factor` cycles.
//
// The phases are those of the netlists that Quartus generates. Intel's simulation model differs: it
// ignores the phase shifts unless the alignment is "UNUSED".

`timescale 1ps / 1ps
`default_nettype none

/* verilator lint_off UNUSEDPARAM */
module altlvds_tx #(
    parameter number_of_channels = 1, deserialization_factor = 4, registered_input = "ON", multi_clock = "OFF",
              inclock_period = 10000, outclock_divide_by = deserialization_factor,
              inclock_boost = deserialization_factor, center_align_msb = "OFF", intended_device_family = "Stratix",
              output_data_rate = 0, inclock_data_alignment = "EDGE_ALIGNED", outclock_alignment = "EDGE_ALIGNED",
              common_rx_tx_pll = "ON", outclock_resource = "AUTO", use_external_pll = "OFF",
              implement_in_les = "OFF", preemphasis_setting = 0, vod_setting = 0, differential_drive = 0,
              outclock_multiply_by = 1, coreclock_divide_by = 2, outclock_duty_cycle = 50, inclock_phase_shift = 0,
              outclock_phase_shift = 0, use_no_phase_shift = "ON", pll_self_reset_on_loss_lock = "OFF",
              refclk_frequency = "UNUSED", enable_clock_pin_mode = "UNUSED", data_rate = "UNUSED",
              lpm_type = "altlvds_tx", lpm_hint = "UNUSED", pll_compensation_mode = "AUTO", clk_src_is_pll = "off",
              enable_clk_latency = "OFF"
) (
    /* verilator lint_on UNUSEDPARAM */
    /* verilator lint_off UNUSEDSIGNAL */
    input  wire [number_of_channels*deserialization_factor-1:0] tx_in,  // a word's highest bit goes first
    input  wire tx_inclock,     // the reference, or the fast clock of an external PLL
    input  wire tx_syncclock,   // the core clock of an external PLL, for logic cells
    input  wire tx_enable,      // the load pulse of an external PLL, for the dedicated serializer
    input  wire sync_inclock,   // registers tx_in if multi_clock is "ON"
    input  wire tx_pll_enable,  // low stops the PLL
    input  wire pll_areset,     // active high
    input  wire tx_data_reset,  // active high; clears the serializer in logic cells
    /* verilator lint_on UNUSEDSIGNAL */
    output wire [number_of_channels-1:0] tx_out,
    output wire tx_outclock,    // with no phase shift, it rises with the first bit of a word
    output wire tx_coreclock,
    output wire tx_locked       // active high
);
`ifdef VERILATOR  // there, an open input is 0 and not z
    pullup (tx_enable);
    pullup (tx_pll_enable);
`endif

    `include "lvdssim_intel_text.vh"

    // True if the text starts with the prefix.
    function starts(input [255:0] text, input [255:0] prefix);
        integer at;
        begin
            starts = 1'b0;
            for (at = 0; at < 32; at = at + 1) if (text >> 8 * at == prefix) starts = 1'b1;
        end
    endfunction

    // An alignment in slots. "90_DEGREES" is a quarter of a slot.
    function real slots(input [255:0] alignment);
        slots = alignment == "CENTER_ALIGNED" ? 0.5 : number(alignment) / 360.0;
    endfunction

    // The parameters have no type, so that text of any length fits.
    /* verilator lint_off WIDTH */
    localparam [255:0] FAMILY = upper(intended_device_family), REGISTER = upper(registered_input);
    localparam [0:0]   EXTERNAL = upper(use_external_pll) == "ON", ASKS_LOGIC = upper(implement_in_les) == "ON",
        MULTI_CLOCK = upper(multi_clock) == "ON", ASKS_SHIFT = upper(use_no_phase_shift) == "OFF",
        CENTER_MSB = upper(center_align_msb) == "ON", CLOCK_PIN = upper(enable_clock_pin_mode) == "ON";
    localparam real    STATED_MBPS = number(data_rate), IN_ALIGN = slots(upper(inclock_data_alignment)),
        OUT_ALIGN = slots(upper(outclock_alignment));
    /* verilator lint_on WIDTH */

    localparam integer LANES = number_of_channels, FACTOR = deserialization_factor;

    localparam IN_LOGIC = ASKS_LOGIC || starts(FAMILY, "CYCLONEI") || starts(FAMILY, "CYCLONE10LP") ||
                          starts(FAMILY, "MAX10");
    localparam ODD      = FACTOR % 2 == 1;
    localparam COUNTED  = IN_LOGIC && ODD && coreclock_divide_by == 1;
    localparam PAIRED   = IN_LOGIC && ODD && !COUNTED && FACTOR > 2;

    localparam integer BITS  = PAIRED ? 2 * FACTOR : FACTOR;    // in one load
    localparam integer DELAY = COUNTED ? 6 : IN_LOGIC ? 2 : 1;  // slots from a load to its first bit

    // tx_outclock, in slots. In logic cells, it is divided from the fast clock at half the bit rate.
    localparam DOUBLED = outclock_multiply_by == 2 && outclock_divide_by == FACTOR && FACTOR % 4 != 0;

    localparam integer OUT_PERIOD = IN_LOGIC && !DOUBLED ? 2 * outclock_divide_by : outclock_divide_by;
    localparam integer OUT_HIGH   = (OUT_PERIOD + 1) / 2 +
                                    (IN_LOGIC && ODD && !DOUBLED && outclock_duty_cycle != 50 ? 1 : 0);
    // The dedicated serializer's patterns for 3, 5 and 9 slots do not start with their rising edge.
    localparam integer OUT_RISE   = !IN_LOGIC && ODD && OUT_PERIOD > 1 && FACTOR != 7 ? FACTOR / 2 + 1 + FACTOR / 9 : 0;

    lvdssim_unmodeled #("center_align_msb") model_center (CENTER_MSB);
    lvdssim_unmodeled #("enable_clock_pin_mode") model_clock_pin (CLOCK_PIN);
    lvdssim_unmodeled #("an intended_device_family of Stratix (the default), Stratix GX, Cyclone or MAX V")
        model_family (FACTOR > 2 && (!ASKS_LOGIC && (FAMILY == "STRATIX" || FAMILY == "STRATIXGX") ||
                                     FAMILY == "CYCLONE" || FAMILY == "MAXV"));
    lvdssim_unmodeled #("an outclock_divide_by that does not divide deserialization_factor")
        model_divide (FACTOR > 2 && FACTOR % outclock_divide_by != 0);
    lvdssim_rule #("deserialization_factor is above 10") model_factor (FACTOR > 10);

    /* verilator lint_off UNUSEDSIGNAL */
    wire fast, enable, load, load_late, rst;
    /* verilator lint_on UNUSEDSIGNAL */

    // The input register, and for PAIRED the two words that are loaded together.
    wire [LANES*BITS-1:0] sampled;
    reg  [LANES*BITS-1:0] registered = 0;
    wire [LANES*BITS-1:0] words = REGISTER == "OFF" ? sampled : registered;

    wire register_clk = FACTOR > 2 && !EXTERNAL ? (REGISTER == "TX_CLKIN" ? tx_inclock : tx_coreclock) :
                        REGISTER == "ON" && MULTI_CLOCK ? sync_inclock : tx_inclock;

    always @(posedge register_clk or posedge rst) registered <= rst ? 0 : sampled;

    genvar at;
    generate
        if (FACTOR <= 2) begin : model_no_pll
            assign {fast, enable, tx_outclock, tx_coreclock, tx_locked} = {tx_inclock, 1'b1, tx_inclock, 2'b01};
        end else if (EXTERNAL) begin : model_external_pll
            assign fast         = tx_inclock;
            assign enable       = tx_enable !== 1'b0;
            assign tx_coreclock = IN_LOGIC && tx_syncclock;
            assign tx_locked    = 1'b1;

            // tx_outclock is one more lane. Its pattern covers two words, so that any period fits.
            reg  [2*FACTOR-1:0] pattern;
            reg                 second = 1'b0, delayed = 1'b0;
            wire                serial;
            integer             slot;

            initial
                for (slot = 0; slot < 2 * FACTOR; slot = slot + 1)
                    pattern[2*FACTOR-1-slot] = (slot + OUT_PERIOD - OUT_RISE) % OUT_PERIOD < OUT_HIGH;

            always @(posedge fast) if (load) second <= !second;
            always @(negedge fast) delayed <= serial;

            lvdssim_intel_lane #(.BITS(2 * FACTOR), .DELAY(DELAY), .DOUBLE(IN_LOGIC)) model_lane (
                .clk(fast), .rst(rst), .load(load && (IN_LOGIC && ODD || !second)), .load_late(1'b0),
                .word(pattern), .serial(serial)
            );

            localparam HALF = !IN_LOGIC && OUT_ALIGN == 0.5;

            assign tx_outclock = OUT_PERIOD == 1 ? fast ^ HALF : HALF ? delayed : serial;

            lvdssim_unmodeled #("outclock_phase_shift or this outclock_alignment, with an external PLL,")
                model_phase (outclock_phase_shift != 0 || OUT_ALIGN != 0.0 && !HALF);
        end else begin : model_own_pll
            // The bit rate over the input frequency. The rate and the period are both rounded.
            localparam real MBPS  = STATED_MBPS > 0.0 ? STATED_MBPS : output_data_rate;
            localparam real ERROR = STATED_MBPS > 0.0 || MBPS == 0.0 ? 5.0e-4 : 1.0e-4 + 1.0 / MBPS;
            localparam real BOOST = MBPS > 0.0 ? fraction(MBPS * inclock_period / 1.0e6, ERROR) :
                                    inclock_boost == 0 ? FACTOR : inclock_boost;
            localparam real SLOT_PS = inclock_period / BOOST;

            // The wizard may give one shift both as a time and as an alignment.
            localparam real IN_PS  = inclock_phase_shift != 0 ? inclock_phase_shift : IN_ALIGN * SLOT_PS;
            localparam real OUT_PS = outclock_phase_shift != 0 ? outclock_phase_shift : OUT_ALIGN * SLOT_PS;

            // The clocks lead the input by half a slot, except in the logic cells of older families.
            localparam OLDER = FAMILY == "CYCLONEII" || FAMILY == "STRATIXII" || FAMILY == "STRATIXIIGX" ||
                               FAMILY == "ARRIAGX" || FAMILY == "STRATIX" || FAMILY == "STRATIXGX";

            localparam real LEAD_PS = IN_LOGIC && OLDER && !ASKS_SHIFT ? 0.0 : SLOT_PS / 2.0;
            localparam real CORE_PS = IN_PS - LEAD_PS;

            // Slots from the core clock's rising edge to the first bit of a word.
            localparam integer FIRST = COUNTED ? 1 + DELAY : IN_LOGIC ? 2 + DELAY : 0;

            wire [159:0] vco;

            lvdssim_pll #(
                .STATED_MHZ(inclock_period == 10000 && MBPS == 0.0 ? 0.0 : 1.0e6 / inclock_period)
            ) model_core (
                .clk_in(tx_inclock), .feedback(tx_inclock),
                .rst(tx_pll_enable === 1'b0 ? 1'b1 : pll_areset), .vco(vco), .locked(tx_locked)
            );
            lvdssim_intel_output #(
                .IN_PS(inclock_period), .FASTEST(BOOST), .RATIO(IN_LOGIC ? BOOST / 2.0 : BOOST), .SHIFT_PS(CORE_PS)
            ) model_fast (.vco(vco), .locked(tx_locked), .clk(fast));
            lvdssim_intel_output #(
                .IN_PS(inclock_period), .FASTEST(BOOST), .RATIO(BOOST / BITS), .SHIFT_PS(CORE_PS)
            ) model_slow (.vco(vco), .locked(tx_locked), .clk(tx_coreclock));
            lvdssim_intel_output #(
                .IN_PS(inclock_period), .FASTEST(BOOST), .RATIO(BOOST / OUT_PERIOD),
                .SHIFT_PS((IN_LOGIC ? -LEAD_PS : CORE_PS) + (FIRST + OUT_RISE) * SLOT_PS + OUT_PS),
                .DUTY(OUT_PERIOD == 1 ? 0.5 : 1.0 * OUT_HIGH / OUT_PERIOD)
            ) model_outclock (.vco(vco), .locked(tx_locked), .clk(tx_outclock));

            if (IN_LOGIC) begin : model_no_enable
                assign enable = 1'b0;
            end else begin : model_enable
                lvdssim_intel_output #(
                    .IN_PS(inclock_period), .FASTEST(BOOST), .RATIO(BOOST / FACTOR), .DUTY(1.0 / FACTOR),
                    .SHIFT_PS(CORE_PS - 1.5 * SLOT_PS)
                ) model_pulse (.vco(vco), .locked(tx_locked), .clk(enable));
            end
        end

        if (FACTOR <= 2 || !IN_LOGIC) begin : model_dedicated
            assign {load, load_late, rst} = {enable, 2'b00};
        end else begin : model_logic
            lvdssim_route model_route (.sent(pll_areset === 1'b1 || tx_data_reset === 1'b1), .arrived(rst));

            reg toggle = 1'b0, seen = 1'b0;
            always @(posedge tx_coreclock) toggle <= !toggle;

            if (COUNTED) begin : model_counted
                // Of two rising edges of the core clock, the one while `fast` is low starts the count.
                reg [FACTOR/2:0] started = 0;

                always @(negedge fast) seen <= toggle;
                always @(posedge fast) started <= {started[FACTOR/2-1:0], load};

                assign {load, load_late} = {toggle != seen, started[FACTOR/2]};
            end else begin : model_each_edge
                always @(posedge fast) seen <= toggle;

                assign {load, load_late} = {toggle != seen, 1'b0};
            end
        end

        for (at = 0; at < LANES; at = at + 1) begin : model_lanes
            wire [FACTOR-1:0] word = tx_in[FACTOR*at+:FACTOR];

            if (PAIRED) begin : model_pair
                reg [FACTOR-1:0] first = 0;
                reg [BITS-1:0]   pair  = 0;

                always @(posedge tx_coreclock or posedge rst) first <= rst ? 0 : word;
                always @(negedge tx_coreclock or posedge rst) pair <= rst ? 0 : {first, word};

                assign sampled[BITS*at+:BITS] = pair;
            end else begin : model_single
                assign sampled[BITS*at+:BITS] = word;
            end

            if (FACTOR == 1) begin : model_wire
                assign tx_out[at] = words[at];
            end else if (FACTOR == 2) begin : model_double
                lvdssim_ddr model_ddr (
                    .clk(fast), .enable(1'b1), .clear(1'b0), .preset(1'b0),
                    .first(words[2*at+1]), .second(words[2*at]), .q(tx_out[at])
                );
            end else begin : model_serial
                lvdssim_intel_lane #(.BITS(BITS), .DELAY(DELAY), .DOUBLE(IN_LOGIC)) model_lane (
                    .clk(fast), .rst(rst), .load(load), .load_late(load_late),
                    .word(words[BITS*at+:BITS]), .serial(tx_out[at])
                );
            end
        end
    endgenerate
endmodule

`default_nettype wire
