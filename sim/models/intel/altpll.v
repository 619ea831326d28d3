// Intel's PLL for Cyclone II to Cyclone 10 LP and MAX 10. Each output is set by its own multiplier,
// divider, phase and duty cycle. Quartus chooses the VCO, so the VCO's limits are not checked.

`timescale 1ps / 1ps
`default_nettype none

/* verilator lint_off UNUSEDPARAM */
module altpll #(
    parameter intended_device_family = "Stratix", operation_mode = "NORMAL", pll_type = "AUTO",
              qualify_conf_done = "OFF", compensate_clock = "CLK0", scan_chain = "LONG", primary_clock = "inclk0",
              inclk0_input_frequency = 1000, inclk1_input_frequency = 0, gate_lock_signal = "NO",
              gate_lock_counter = 0, lock_high = 1, lock_low = 0, valid_lock_multiplier = 1,
              invalid_lock_multiplier = 5, switch_over_type = "AUTO", switch_over_on_lossclk = "OFF",
              switch_over_on_gated_lock = "OFF", enable_switch_over_counter = "OFF", switch_over_counter = 0,
              feedback_source = "EXTCLK0", bandwidth = 0, bandwidth_type = "UNUSED", lpm_hint = "UNUSED",
              spread_frequency = 0, down_spread = "0.0", self_reset_on_gated_loss_lock = "OFF",
              self_reset_on_loss_lock = "OFF", lock_window_ui = "0.05", width_clock = 6,
              width_phasecounterselect = 4, charge_pump_current_bits = 9999, loop_filter_c_bits = 9999,
              loop_filter_r_bits = 9999, scan_chain_mif_file = "UNUSED", simulation_type = "functional",
              source_is_pll = "off", skip_vco = "off", clk9_multiply_by = 1, clk8_multiply_by = 1,
              clk7_multiply_by = 1, clk6_multiply_by = 1, clk5_multiply_by = 1, clk4_multiply_by = 1,
              clk3_multiply_by = 1, clk2_multiply_by = 1, clk1_multiply_by = 1, clk0_multiply_by = 1,
              clk9_divide_by = 1, clk8_divide_by = 1, clk7_divide_by = 1, clk6_divide_by = 1, clk5_divide_by = 1,
              clk4_divide_by = 1, clk3_divide_by = 1, clk2_divide_by = 1, clk1_divide_by = 1, clk0_divide_by = 1,
              clk9_phase_shift = "0", clk8_phase_shift = "0", clk7_phase_shift = "0", clk6_phase_shift = "0",
              clk5_phase_shift = "0", clk4_phase_shift = "0", clk3_phase_shift = "0", clk2_phase_shift = "0",
              clk1_phase_shift = "0", clk0_phase_shift = "0", clk5_time_delay = "0", clk4_time_delay = "0",
              clk3_time_delay = "0", clk2_time_delay = "0", clk1_time_delay = "0", clk0_time_delay = "0",
              clk9_duty_cycle = 50, clk8_duty_cycle = 50, clk7_duty_cycle = 50, clk6_duty_cycle = 50,
              clk5_duty_cycle = 50, clk4_duty_cycle = 50, clk3_duty_cycle = 50, clk2_duty_cycle = 50,
              clk1_duty_cycle = 50, clk0_duty_cycle = 50, clk9_use_even_counter_mode = "OFF",
              clk8_use_even_counter_mode = "OFF", clk7_use_even_counter_mode = "OFF",
              clk6_use_even_counter_mode = "OFF", clk5_use_even_counter_mode = "OFF",
              clk4_use_even_counter_mode = "OFF", clk3_use_even_counter_mode = "OFF",
              clk2_use_even_counter_mode = "OFF", clk1_use_even_counter_mode = "OFF",
              clk0_use_even_counter_mode = "OFF", clk9_use_even_counter_value = "OFF",
              clk8_use_even_counter_value = "OFF", clk7_use_even_counter_value = "OFF",
              clk6_use_even_counter_value = "OFF", clk5_use_even_counter_value = "OFF",
              clk4_use_even_counter_value = "OFF", clk3_use_even_counter_value = "OFF",
              clk2_use_even_counter_value = "OFF", clk1_use_even_counter_value = "OFF",
              clk0_use_even_counter_value = "OFF", clk2_output_frequency = 0, clk1_output_frequency = 0,
              clk0_output_frequency = 0, extclk3_multiply_by = 1, extclk2_multiply_by = 1, extclk1_multiply_by = 1,
              extclk0_multiply_by = 1, extclk3_divide_by = 1, extclk2_divide_by = 1, extclk1_divide_by = 1,
              extclk0_divide_by = 1, extclk3_phase_shift = "0", extclk2_phase_shift = "0",
              extclk1_phase_shift = "0", extclk0_phase_shift = "0", extclk3_time_delay = "0",
              extclk2_time_delay = "0", extclk1_time_delay = "0", extclk0_time_delay = "0", extclk3_duty_cycle = 50,
              extclk2_duty_cycle = 50, extclk1_duty_cycle = 50, extclk0_duty_cycle = 50, vco_multiply_by = 0,
              vco_divide_by = 0, sclkout0_phase_shift = "0", sclkout1_phase_shift = "0", dpa_multiply_by = 0,
              dpa_divide_by = 0, dpa_divider = 0, vco_min = 0, vco_max = 0, vco_center = 0, pfd_min = 0,
              pfd_max = 0, m_initial = 1, m = 0, n = 1, m2 = 1, n2 = 1, ss = 0, l0_high = 1, l1_high = 1,
              g0_high = 1, g1_high = 1, g2_high = 1, g3_high = 1, e0_high = 1, e1_high = 1, e2_high = 1,
              e3_high = 1, l0_low = 1, l1_low = 1, g0_low = 1, g1_low = 1, g2_low = 1, g3_low = 1, e0_low = 1,
              e1_low = 1, e2_low = 1, e3_low = 1, l0_initial = 1, l1_initial = 1, g0_initial = 1, g1_initial = 1,
              g2_initial = 1, g3_initial = 1, e0_initial = 1, e1_initial = 1, e2_initial = 1, e3_initial = 1,
              l0_mode = "bypass", l1_mode = "bypass", g0_mode = "bypass", g1_mode = "bypass", g2_mode = "bypass",
              g3_mode = "bypass", e0_mode = "bypass", e1_mode = "bypass", e2_mode = "bypass", e3_mode = "bypass",
              l0_ph = 0, l1_ph = 0, g0_ph = 0, g1_ph = 0, g2_ph = 0, g3_ph = 0, e0_ph = 0, e1_ph = 0, e2_ph = 0,
              e3_ph = 0, m_ph = 0, l0_time_delay = 0, l1_time_delay = 0, g0_time_delay = 0, g1_time_delay = 0,
              g2_time_delay = 0, g3_time_delay = 0, e0_time_delay = 0, e1_time_delay = 0, e2_time_delay = 0,
              e3_time_delay = 0, m_time_delay = 0, n_time_delay = 0, extclk3_counter = "e3", extclk2_counter = "e2",
              extclk1_counter = "e1", extclk0_counter = "e0", clk9_counter = "c9", clk8_counter = "c8",
              clk7_counter = "c7", clk6_counter = "c6", clk5_counter = "l1", clk4_counter = "l0",
              clk3_counter = "g3", clk2_counter = "g2", clk1_counter = "g1", clk0_counter = "g0",
              enable0_counter = "l0", enable1_counter = "l0", charge_pump_current = 2, loop_filter_r = "1.0",
              loop_filter_c = 5, vco_post_scale = 0, vco_frequency_control = "AUTO", vco_phase_shift_step = 0,
              lpm_type = "altpll", port_clkena0 = "PORT_CONNECTIVITY", port_clkena1 = "PORT_CONNECTIVITY",
              port_clkena2 = "PORT_CONNECTIVITY", port_clkena3 = "PORT_CONNECTIVITY",
              port_clkena4 = "PORT_CONNECTIVITY", port_clkena5 = "PORT_CONNECTIVITY",
              port_extclkena0 = "PORT_CONNECTIVITY", port_extclkena1 = "PORT_CONNECTIVITY",
              port_extclkena2 = "PORT_CONNECTIVITY", port_extclkena3 = "PORT_CONNECTIVITY",
              port_extclk0 = "PORT_CONNECTIVITY", port_extclk1 = "PORT_CONNECTIVITY",
              port_extclk2 = "PORT_CONNECTIVITY", port_extclk3 = "PORT_CONNECTIVITY",
              port_clk0 = "PORT_CONNECTIVITY", port_clk1 = "PORT_CONNECTIVITY", port_clk2 = "PORT_CONNECTIVITY",
              port_clk3 = "PORT_CONNECTIVITY", port_clk4 = "PORT_CONNECTIVITY", port_clk5 = "PORT_CONNECTIVITY",
              port_clk6 = "PORT_CONNECTIVITY", port_clk7 = "PORT_CONNECTIVITY", port_clk8 = "PORT_CONNECTIVITY",
              port_clk9 = "PORT_CONNECTIVITY", port_scandata = "PORT_CONNECTIVITY",
              port_scandataout = "PORT_CONNECTIVITY", port_scandone = "PORT_CONNECTIVITY",
              port_sclkout1 = "PORT_CONNECTIVITY", port_sclkout0 = "PORT_CONNECTIVITY",
              port_clkbad0 = "PORT_CONNECTIVITY", port_clkbad1 = "PORT_CONNECTIVITY",
              port_activeclock = "PORT_CONNECTIVITY", port_clkloss = "PORT_CONNECTIVITY",
              port_inclk1 = "PORT_CONNECTIVITY", port_inclk0 = "PORT_CONNECTIVITY", port_fbin = "PORT_CONNECTIVITY",
              port_fbout = "PORT_CONNECTIVITY", port_pllena = "PORT_CONNECTIVITY",
              port_clkswitch = "PORT_CONNECTIVITY", port_areset = "PORT_CONNECTIVITY",
              port_pfdena = "PORT_CONNECTIVITY", port_scanclk = "PORT_CONNECTIVITY",
              port_scanaclr = "PORT_CONNECTIVITY", port_scanread = "PORT_CONNECTIVITY",
              port_scanwrite = "PORT_CONNECTIVITY", port_enable0 = "PORT_CONNECTIVITY",
              port_enable1 = "PORT_CONNECTIVITY", port_locked = "PORT_CONNECTIVITY",
              port_configupdate = "PORT_CONNECTIVITY", port_phasecounterselect = "PORT_CONNECTIVITY",
              port_phasedone = "PORT_CONNECTIVITY", port_phasestep = "PORT_CONNECTIVITY",
              port_phaseupdown = "PORT_CONNECTIVITY", port_vcooverrange = "PORT_CONNECTIVITY",
              port_vcounderrange = "PORT_CONNECTIVITY", port_scanclkena = "PORT_CONNECTIVITY",
              using_fbmimicbidir_port = "ON", c0_high = 1, c1_high = 1, c2_high = 1, c3_high = 1, c4_high = 1,
              c5_high = 1, c6_high = 1, c7_high = 1, c8_high = 1, c9_high = 1, c0_low = 1, c1_low = 1, c2_low = 1,
              c3_low = 1, c4_low = 1, c5_low = 1, c6_low = 1, c7_low = 1, c8_low = 1, c9_low = 1, c0_initial = 1,
              c1_initial = 1, c2_initial = 1, c3_initial = 1, c4_initial = 1, c5_initial = 1, c6_initial = 1,
              c7_initial = 1, c8_initial = 1, c9_initial = 1, c0_mode = "bypass", c1_mode = "bypass",
              c2_mode = "bypass", c3_mode = "bypass", c4_mode = "bypass", c5_mode = "bypass", c6_mode = "bypass",
              c7_mode = "bypass", c8_mode = "bypass", c9_mode = "bypass", c0_ph = 0, c1_ph = 0, c2_ph = 0,
              c3_ph = 0, c4_ph = 0, c5_ph = 0, c6_ph = 0, c7_ph = 0, c8_ph = 0, c9_ph = 0, c1_use_casc_in = "off",
              c2_use_casc_in = "off", c3_use_casc_in = "off", c4_use_casc_in = "off", c5_use_casc_in = "off",
              c6_use_casc_in = "off", c7_use_casc_in = "off", c8_use_casc_in = "off", c9_use_casc_in = "off",
              m_test_source = 5, c0_test_source = 5, c1_test_source = 5, c2_test_source = 5, c3_test_source = 5,
              c4_test_source = 5, c5_test_source = 5, c6_test_source = 5, c7_test_source = 5, c8_test_source = 5,
              c9_test_source = 5, sim_gate_lock_device_behavior = "OFF"
) (
    /* verilator lint_on UNUSEDPARAM */
    /* verilator lint_off UNUSEDSIGNAL */
    input  wire [1:0] inclk,   // bit 0 is the reference
    input  wire       fbin,    // only for external feedback
    input  wire pllena,  // low stops the PLL
    input  wire       clkswitch,
    input  wire       areset,  // active high
    input  wire pfdena,
    input  wire [5:0] clkena,
    input  wire [3:0] extclkena,
    input  wire       scanclk, scanaclr, scanclkena, scanread, scanwrite, scandata,
    input  wire [width_phasecounterselect-1:0] phasecounterselect,
    input  wire       phaseupdown, phasestep, configupdate,
    inout  wire       fbmimicbidir,
    /* verilator lint_on UNUSEDSIGNAL */
    output wire [width_clock-1:0] clk,
    output wire [3:0] extclk,
    output wire [1:0] clkbad,
    output wire       enable0, enable1, activeclock, clkloss,
    output wire       locked,  // active high
    output wire       scandataout, scandone, sclkout0, sclkout1, phasedone, vcooverrange, vcounderrange,
    output wire       fbout, fref, icdrclk
);
`ifdef VERILATOR  // there, an open input is 0 and not z
    pullup (pllena);
    pullup (pfdena);
    pullup model_pull_clkena[5:0] (clkena);
`endif

    `include "lvdssim_intel_text.vh"

    // False for a port that the MegaWizard has tied off.
    function on(input [255:0] port);
        on = upper(port) != "PORT_UNUSED";
    endfunction

    // True for a port that is known to be in use.
    function used(input [255:0] port);
        used = upper(port) == "PORT_USED";
    endfunction

    // The parameters have no type, so that text of any length fits.
    /* verilator lint_off WIDTH */
    localparam [9:0] ON = {
        on(port_clk9), on(port_clk8), on(port_clk7), on(port_clk6), on(port_clk5), on(port_clk4), on(port_clk3),
        on(port_clk2), on(port_clk1), on(port_clk0)};
    localparam [9:0] USED = {
        used(port_clk9), used(port_clk8), used(port_clk7), used(port_clk6), used(port_clk5), used(port_clk4),
        used(port_clk3), used(port_clk2), used(port_clk1), used(port_clk0)};
    localparam [5:0] HAS_ENABLE = {
        on(port_clkena5), on(port_clkena4), on(port_clkena3), on(port_clkena2), on(port_clkena1), on(port_clkena0)};
    localparam [319:0] MULTIPLY = {
        int32(clk9_multiply_by), int32(clk8_multiply_by), int32(clk7_multiply_by), int32(clk6_multiply_by),
        int32(clk5_multiply_by), int32(clk4_multiply_by), int32(clk3_multiply_by), int32(clk2_multiply_by),
        int32(clk1_multiply_by), int32(clk0_multiply_by)};
    localparam [319:0] DIVIDE = {
        int32(clk9_divide_by), int32(clk8_divide_by), int32(clk7_divide_by), int32(clk6_divide_by),
        int32(clk5_divide_by), int32(clk4_divide_by), int32(clk3_divide_by), int32(clk2_divide_by),
        int32(clk1_divide_by), int32(clk0_divide_by)};
    localparam [319:0] DUTY = {
        int32(clk9_duty_cycle), int32(clk8_duty_cycle), int32(clk7_duty_cycle), int32(clk6_duty_cycle),
        int32(clk5_duty_cycle), int32(clk4_duty_cycle), int32(clk3_duty_cycle), int32(clk2_duty_cycle),
        int32(clk1_duty_cycle), int32(clk0_duty_cycle)};
    localparam [2559:0] PHASE = {
        upper(clk9_phase_shift), upper(clk8_phase_shift), upper(clk7_phase_shift), upper(clk6_phase_shift),
        upper(clk5_phase_shift), upper(clk4_phase_shift), upper(clk3_phase_shift), upper(clk2_phase_shift),
        upper(clk1_phase_shift), upper(clk0_phase_shift)};

    localparam [255:0] FAMILY = upper(intended_device_family);

    localparam [0:0] HAS_RESET = on(port_areset), HAS_PLLENA = on(port_pllena), HAS_PFDENA = on(port_pfdena),
        HAS_SWITCH = on(port_clkswitch), HAS_STEP = on(port_phasestep), HAS_UPDATE = on(port_configupdate),
        HAS_WRITE = on(port_scanwrite), HAS_CLEAR = on(port_scanaclr), HAS_LOCKED = on(port_locked),
        EXTERNAL = upper(operation_mode) == "EXTERNAL_FEEDBACK",
        SECOND_INPUT = upper(primary_clock) != "INCLK0" || used(port_clkbad0) || used(port_clkbad1),
        SPREAD = spread_frequency != 0,
        TIME_DELAY = clk0_time_delay != "0" || clk1_time_delay != "0" || clk2_time_delay != "0" ||
            clk3_time_delay != "0" || clk4_time_delay != "0" || clk5_time_delay != "0",
        STRATIX_OUTPUT = used(port_extclk0) || used(port_extclk1) || used(port_extclk2) || used(port_extclk3) ||
            used(port_enable0) || used(port_enable1) || used(port_sclkout0) || used(port_sclkout1);
    /* verilator lint_on WIDTH */

    localparam HAS_LIMITS = FAMILY == "CYCLONEIVE" || FAMILY == "MAX10";

    function real ratio(input integer index);
        ratio = 1.0 * MULTIPLY[32*index+:32] / DIVIDE[32*index+:32];
    endfunction

    function real fastest(input integer count);
        integer index;
        begin
            fastest = 0.0;
            for (index = 0; index < count; index = index + 1)
                if (ON[index] && ratio(index) > fastest) fastest = ratio(index);
        end
    endfunction

    // True for an output that has its default settings, and so is probably not connected.
    function is_default(input integer index);
        is_default = ON[index] && !USED[index] && ratio(index) == 1.0 &&
                     PHASE[256*index+:256] == "0" && DUTY[32*index+:32] == 50;
    endfunction

    // The output whose generator this one shares, or the output itself.
    function integer source(input integer index);
        integer other;
        begin
            source = index;
            for (other = index; other >= 0; other = other - 1)
                if (is_default(index) && is_default(other)) source = other;
        end
    endfunction

    reg stepped = 1'b0, written = 1'b0;
    always @(posedge scanclk) begin
        if (HAS_STEP && phasestep) stepped <= 1'b1;
        if (HAS_UPDATE && configupdate || HAS_WRITE && scanwrite || HAS_CLEAR && scanaclr) written <= 1'b1;
    end

    lvdssim_unmodeled #("dynamic phase shift (phasestep)") model_step (stepped);
    lvdssim_unmodeled #("reconfiguration (configupdate, scanwrite, scanaclr)") model_scan (written);
    lvdssim_unmodeled #("clock switchover (clkswitch, clkbad, primary_clock)")
        model_switch (SECOND_INPUT || HAS_SWITCH && clkswitch);
    lvdssim_unmodeled #("a low pfdena") model_pfdena (HAS_PFDENA && !pfdena);
    lvdssim_unmodeled #("a low clkena") model_clkena (|(HAS_ENABLE & ON[5:0] & ~clkena));
    lvdssim_unmodeled #("setting the counters directly (m)") model_advanced (m != 0);
    lvdssim_unmodeled #("clkN_output_frequency")
        model_frequency (clk0_output_frequency != 0 || clk1_output_frequency != 0 || clk2_output_frequency != 0);
    lvdssim_unmodeled #("clkN_time_delay") model_delay (TIME_DELAY);
    lvdssim_unmodeled #("spread_frequency") model_spread (SPREAD);
    lvdssim_unmodeled #("an output of the Stratix PLL (extclk, sclkout, enable0, enable1)")
        model_stratix (STRATIX_OUTPUT);

    /* verilator lint_off UNUSEDSIGNAL */
    wire [159:0] vco;
    /* verilator lint_on UNUSEDSIGNAL */
    wire         is_locked;

    lvdssim_pll #(
        .STATED_MHZ(inclk0_input_frequency == 1000 ? 0.0 : 1.0e6 / inclk0_input_frequency),
        .IN_MIN_MHZ(HAS_LIMITS ? 5.0 : 0.0), .IN_MAX_MHZ(HAS_LIMITS ? 472.5 : 1.0e4)
    ) model_core (
        .clk_in(inclk[0]), .feedback(EXTERNAL ? fbin : inclk[0]),
        .rst(HAS_PLLENA && pllena === 1'b0 ? 1'b1 : HAS_RESET ? areset : 1'b0),
        .vco(vco), .locked(is_locked)
    );

    genvar at;
    generate
        for (at = 0; at < width_clock; at = at + 1) begin : model_output
            localparam integer SOURCE = source(at);

            wire out;
            assign clk[at] = out;

            if (!ON[at]) begin : model_off
                assign out = 1'b0;
            end else if (SOURCE != at) begin : model_shared
`ifdef LVDSSIM_IDEAL
                assign out = model_output[SOURCE].out;
`else
                lvdssim_unknown model_unknown_clk (out);
`endif
            end else begin : model_on
                lvdssim_intel_output #(
                    .IN_PS(inclk0_input_frequency), .RATIO(ratio(at)), .FASTEST(fastest(width_clock)),
                    .PHASE(PHASE[256*at+:256]), .DUTY(DUTY[32*at+:32] / 100.0), .MAX_MHZ(HAS_LIMITS ? 472.5 : 1.0e4)
                ) model_clock (.vco(vco), .locked(is_locked), .clk(out));
            end
        end
    endgenerate

    assign locked    = HAS_LOCKED && is_locked;
    assign fbout     = inclk[0];
    assign phasedone = 1'b1;
    assign {clkbad, activeclock, clkloss, scandataout, scandone, vcooverrange, vcounderrange} = 0;

    lvdssim_unknown #(4) model_unknown_extclk (extclk);
    lvdssim_unknown model_unknown_enable0 (enable0);
    lvdssim_unknown model_unknown_enable1 (enable1);
    lvdssim_unknown model_unknown_sclkout0 (sclkout0);
    lvdssim_unknown model_unknown_sclkout1 (sclkout1);
    lvdssim_unknown model_unknown_fref (fref);
    lvdssim_unknown model_unknown_icdrclk (icdrclk);
endmodule

`default_nettype wire
