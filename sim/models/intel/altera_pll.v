// Intel's PLL for Cyclone V, Arria V and Stratix V. The outputs follow the frequencies and phases
// that are given as text. The counter settings, which the wizard derives from those, are not read.

`timescale 1ps / 1ps
`default_nettype none

/* verilator lint_off UNUSEDPARAM */
module altera_pll #(
    parameter reference_clock_frequency = "0 ps", fractional_vco_multiplier = "false", pll_type = "General",
              pll_subtype = "General", number_of_clocks = 1, operation_mode = "internal feedback",
              deserialization_factor = 4, data_rate = 0, sim_additional_refclk_cycles_to_lock = 0,
              output_clock_frequency0 = "0 ps", phase_shift0 = "0 ps", duty_cycle0 = 50,
              output_clock_frequency1 = "0 ps", phase_shift1 = "0 ps", duty_cycle1 = 50,
              output_clock_frequency2 = "0 ps", phase_shift2 = "0 ps", duty_cycle2 = 50,
              output_clock_frequency3 = "0 ps", phase_shift3 = "0 ps", duty_cycle3 = 50,
              output_clock_frequency4 = "0 ps", phase_shift4 = "0 ps", duty_cycle4 = 50,
              output_clock_frequency5 = "0 ps", phase_shift5 = "0 ps", duty_cycle5 = 50,
              output_clock_frequency6 = "0 ps", phase_shift6 = "0 ps", duty_cycle6 = 50,
              output_clock_frequency7 = "0 ps", phase_shift7 = "0 ps", duty_cycle7 = 50,
              output_clock_frequency8 = "0 ps", phase_shift8 = "0 ps", duty_cycle8 = 50,
              output_clock_frequency9 = "0 ps", phase_shift9 = "0 ps", duty_cycle9 = 50,
              output_clock_frequency10 = "0 ps", phase_shift10 = "0 ps", duty_cycle10 = 50,
              output_clock_frequency11 = "0 ps", phase_shift11 = "0 ps", duty_cycle11 = 50,
              output_clock_frequency12 = "0 ps", phase_shift12 = "0 ps", duty_cycle12 = 50,
              output_clock_frequency13 = "0 ps", phase_shift13 = "0 ps", duty_cycle13 = 50,
              output_clock_frequency14 = "0 ps", phase_shift14 = "0 ps", duty_cycle14 = 50,
              output_clock_frequency15 = "0 ps", phase_shift15 = "0 ps", duty_cycle15 = 50,
              output_clock_frequency16 = "0 ps", phase_shift16 = "0 ps", duty_cycle16 = 50,
              output_clock_frequency17 = "0 ps", phase_shift17 = "0 ps", duty_cycle17 = 50, clock_name_0 = "",
              clock_name_1 = "", clock_name_2 = "", clock_name_3 = "", clock_name_4 = "", clock_name_5 = "",
              clock_name_6 = "", clock_name_7 = "", clock_name_8 = "", clock_name_global_0 = "false",
              clock_name_global_1 = "false", clock_name_global_2 = "false", clock_name_global_3 = "false",
              clock_name_global_4 = "false", clock_name_global_5 = "false", clock_name_global_6 = "false",
              clock_name_global_7 = "false", clock_name_global_8 = "false", m_cnt_hi_div = 1, m_cnt_lo_div = 1,
              m_cnt_bypass_en = "false", m_cnt_odd_div_duty_en = "false", n_cnt_hi_div = 1, n_cnt_lo_div = 1,
              n_cnt_bypass_en = "false", n_cnt_odd_div_duty_en = "false", c_cnt_hi_div0 = 1, c_cnt_lo_div0 = 1,
              c_cnt_bypass_en0 = "false", c_cnt_in_src0 = "ph_mux_clk", c_cnt_odd_div_duty_en0 = "false",
              c_cnt_prst0 = 1, c_cnt_ph_mux_prst0 = 0, c_cnt_hi_div1 = 1, c_cnt_lo_div1 = 1,
              c_cnt_bypass_en1 = "false", c_cnt_in_src1 = "ph_mux_clk", c_cnt_odd_div_duty_en1 = "false",
              c_cnt_prst1 = 1, c_cnt_ph_mux_prst1 = 0, c_cnt_hi_div2 = 1, c_cnt_lo_div2 = 1,
              c_cnt_bypass_en2 = "false", c_cnt_in_src2 = "ph_mux_clk", c_cnt_odd_div_duty_en2 = "false",
              c_cnt_prst2 = 1, c_cnt_ph_mux_prst2 = 0, c_cnt_hi_div3 = 1, c_cnt_lo_div3 = 1,
              c_cnt_bypass_en3 = "false", c_cnt_in_src3 = "ph_mux_clk", c_cnt_odd_div_duty_en3 = "false",
              c_cnt_prst3 = 1, c_cnt_ph_mux_prst3 = 0, c_cnt_hi_div4 = 1, c_cnt_lo_div4 = 1,
              c_cnt_bypass_en4 = "false", c_cnt_in_src4 = "ph_mux_clk", c_cnt_odd_div_duty_en4 = "false",
              c_cnt_prst4 = 1, c_cnt_ph_mux_prst4 = 0, c_cnt_hi_div5 = 1, c_cnt_lo_div5 = 1,
              c_cnt_bypass_en5 = "false", c_cnt_in_src5 = "ph_mux_clk", c_cnt_odd_div_duty_en5 = "false",
              c_cnt_prst5 = 1, c_cnt_ph_mux_prst5 = 0, c_cnt_hi_div6 = 1, c_cnt_lo_div6 = 1,
              c_cnt_bypass_en6 = "false", c_cnt_in_src6 = "ph_mux_clk", c_cnt_odd_div_duty_en6 = "false",
              c_cnt_prst6 = 1, c_cnt_ph_mux_prst6 = 0, c_cnt_hi_div7 = 1, c_cnt_lo_div7 = 1,
              c_cnt_bypass_en7 = "false", c_cnt_in_src7 = "ph_mux_clk", c_cnt_odd_div_duty_en7 = "false",
              c_cnt_prst7 = 1, c_cnt_ph_mux_prst7 = 0, c_cnt_hi_div8 = 1, c_cnt_lo_div8 = 1,
              c_cnt_bypass_en8 = "false", c_cnt_in_src8 = "ph_mux_clk", c_cnt_odd_div_duty_en8 = "false",
              c_cnt_prst8 = 1, c_cnt_ph_mux_prst8 = 0, c_cnt_hi_div9 = 1, c_cnt_lo_div9 = 1,
              c_cnt_bypass_en9 = "false", c_cnt_in_src9 = "ph_mux_clk", c_cnt_odd_div_duty_en9 = "false",
              c_cnt_prst9 = 1, c_cnt_ph_mux_prst9 = 0, c_cnt_hi_div10 = 1, c_cnt_lo_div10 = 1,
              c_cnt_bypass_en10 = "false", c_cnt_in_src10 = "ph_mux_clk", c_cnt_odd_div_duty_en10 = "false",
              c_cnt_prst10 = 1, c_cnt_ph_mux_prst10 = 0, c_cnt_hi_div11 = 1, c_cnt_lo_div11 = 1,
              c_cnt_bypass_en11 = "false", c_cnt_in_src11 = "ph_mux_clk", c_cnt_odd_div_duty_en11 = "false",
              c_cnt_prst11 = 1, c_cnt_ph_mux_prst11 = 0, c_cnt_hi_div12 = 1, c_cnt_lo_div12 = 1,
              c_cnt_bypass_en12 = "false", c_cnt_in_src12 = "ph_mux_clk", c_cnt_odd_div_duty_en12 = "false",
              c_cnt_prst12 = 1, c_cnt_ph_mux_prst12 = 0, c_cnt_hi_div13 = 1, c_cnt_lo_div13 = 1,
              c_cnt_bypass_en13 = "false", c_cnt_in_src13 = "ph_mux_clk", c_cnt_odd_div_duty_en13 = "false",
              c_cnt_prst13 = 1, c_cnt_ph_mux_prst13 = 0, c_cnt_hi_div14 = 1, c_cnt_lo_div14 = 1,
              c_cnt_bypass_en14 = "false", c_cnt_in_src14 = "ph_mux_clk", c_cnt_odd_div_duty_en14 = "false",
              c_cnt_prst14 = 1, c_cnt_ph_mux_prst14 = 0, c_cnt_hi_div15 = 1, c_cnt_lo_div15 = 1,
              c_cnt_bypass_en15 = "false", c_cnt_in_src15 = "ph_mux_clk", c_cnt_odd_div_duty_en15 = "false",
              c_cnt_prst15 = 1, c_cnt_ph_mux_prst15 = 0, c_cnt_hi_div16 = 1, c_cnt_lo_div16 = 1,
              c_cnt_bypass_en16 = "false", c_cnt_in_src16 = "ph_mux_clk", c_cnt_odd_div_duty_en16 = "false",
              c_cnt_prst16 = 1, c_cnt_ph_mux_prst16 = 0, c_cnt_hi_div17 = 1, c_cnt_lo_div17 = 1,
              c_cnt_bypass_en17 = "false", c_cnt_in_src17 = "ph_mux_clk", c_cnt_odd_div_duty_en17 = "false",
              c_cnt_prst17 = 1, c_cnt_ph_mux_prst17 = 0, pll_vco_div = 1, pll_slf_rst = "false", pll_bw_sel = "low",
              pll_output_clk_frequency = "0 MHz", pll_cp_current = 0, pll_bwctrl = 0, pll_fractional_division = 1,
              pll_fractional_cout = 24, pll_dsm_out_sel = "1st_order", mimic_fbclk_type = "gclk",
              pll_fbclk_mux_1 = "glb", pll_fbclk_mux_2 = "fb_1", pll_m_cnt_in_src = "ph_mux_clk", pll_vcoph_div = 1,
              refclk1_frequency = "0 MHz", pll_clkin_0_src = "clk_0", pll_clkin_1_src = "clk_0",
              pll_clk_loss_sw_en = "false", pll_auto_clk_sw_en = "false", pll_manu_clk_sw_en = "false",
              pll_clk_sw_dly = 0, pll_extclk_0_cnt_src = "pll_extclk_cnt_src_vss",
              pll_extclk_1_cnt_src = "pll_extclk_cnt_src_vss"
) (
    /* verilator lint_on UNUSEDPARAM */
    /* verilator lint_off UNUSEDSIGNAL */
    input  wire        refclk,  // the reference
    input  wire        refclk1,
    input  wire        fbclk,   // only for external feedback
    input  wire        rst,     // active high
    input  wire        phase_en, updn,
    input  wire [2:0]  num_phase_shifts,
    input  wire        scanclk,
    input  wire [4:0]  cntsel,
    input  wire [63:0] reconfig_to_pll,
    input  wire        extswitch, adjpllin, cclk,
    output wire [number_of_clocks-1:0] outclk,
    output wire        fboutclk,
    output wire        locked,  // active high
    output wire        phase_done,
    output wire [63:0] reconfig_from_pll,
    output wire        activeclk,
    output wire [1:0]  clkbad,
    output wire [7:0]  phout,                         // not modeled: x
    output wire [1:0]  lvds_clk, loaden, extclk_out,  // not modeled: x
    output wire [number_of_clocks-1:0] cascade_out,
    inout  wire        zdbfbclk
    /* verilator lint_on UNUSEDSIGNAL */
);
    `include "lvdssim_intel_text.vh"

    // The parameters have no type, so that text of any length fits.
    /* verilator lint_off WIDTH */
    localparam [256*18-1:0] FREQUENCY = {
        upper(output_clock_frequency17), upper(output_clock_frequency16), upper(output_clock_frequency15),
        upper(output_clock_frequency14), upper(output_clock_frequency13), upper(output_clock_frequency12),
        upper(output_clock_frequency11), upper(output_clock_frequency10), upper(output_clock_frequency9),
        upper(output_clock_frequency8), upper(output_clock_frequency7), upper(output_clock_frequency6),
        upper(output_clock_frequency5), upper(output_clock_frequency4), upper(output_clock_frequency3),
        upper(output_clock_frequency2), upper(output_clock_frequency1), upper(output_clock_frequency0)};
    localparam [256*18-1:0] PHASE = {
        upper(phase_shift17), upper(phase_shift16), upper(phase_shift15), upper(phase_shift14),
        upper(phase_shift13), upper(phase_shift12), upper(phase_shift11), upper(phase_shift10), upper(phase_shift9),
        upper(phase_shift8), upper(phase_shift7), upper(phase_shift6), upper(phase_shift5), upper(phase_shift4),
        upper(phase_shift3), upper(phase_shift2), upper(phase_shift1), upper(phase_shift0)};
    localparam [32*18-1:0] DUTY = {
        int32(duty_cycle17), int32(duty_cycle16), int32(duty_cycle15), int32(duty_cycle14), int32(duty_cycle13),
        int32(duty_cycle12), int32(duty_cycle11), int32(duty_cycle10), int32(duty_cycle9), int32(duty_cycle8),
        int32(duty_cycle7), int32(duty_cycle6), int32(duty_cycle5), int32(duty_cycle4), int32(duty_cycle3),
        int32(duty_cycle2), int32(duty_cycle1), int32(duty_cycle0)};

    localparam [255:0] REFERENCE = upper(reference_clock_frequency);

    localparam [0:0] EXTERNAL = upper(operation_mode) == "EXTERNALFEEDBACK",
        SWITCHES = upper(pll_manu_clk_sw_en) == "TRUE" || upper(pll_auto_clk_sw_en) == "TRUE",
        CASCADED = upper(pll_clkin_0_src) == "ADJ_PLL_CLK" || upper(pll_clkin_0_src) == "FPLL";
    /* verilator lint_on WIDTH */

    // The frequency in MHz that the text gives, as a frequency or as a period. 0 if there is none.
    function real mhz(input [255:0] text);
        if (number(text) == 0.0) mhz = 0.0;
        else if (text[23:0] == "GHZ") mhz = number(text) * 1.0e3;
        else if (text[23:0] == "MHZ") mhz = number(text);
        else if (text[23:0] == "KHZ") mhz = number(text) / 1.0e3;
        else if (text[15:0] == "HZ") mhz = number(text) / 1.0e6;
        else if (text[15:0] == "NS") mhz = 1.0e3 / number(text);
        else if (text[15:0] == "PS") mhz = 1.0e6 / number(text);
        else mhz = 0.0;
    endfunction

    function real fastest_mhz(input integer count);
        integer n;
        begin
            fastest_mhz = 0.0;
            for (n = 0; n < count; n = n + 1)
                if (mhz(FREQUENCY[256*n+:256]) > fastest_mhz) fastest_mhz = mhz(FREQUENCY[256*n+:256]);
        end
    endfunction

    // The text is rounded, but the outputs share one VCO and must not drift apart. So each ratio is
    // taken as a fraction. Periods in whole picoseconds are rounded much more than frequencies.
    localparam real TOLERANCE = FREQUENCY[7:0] == "S" || REFERENCE[7:0] == "S" ? 1.0e-3 : 1.0e-5;
    localparam real IN_MHZ    = mhz(REFERENCE);
    localparam real MOST_MHZ  = fastest_mhz(number_of_clocks);
    localparam real FASTEST   = IN_MHZ == 0.0 ? 0.0 : fraction(MOST_MHZ / IN_MHZ, TOLERANCE);

    reg stepped = 1'b0, written = 1'b0;
    always @(posedge scanclk) if (phase_en) stepped <= 1'b1;
    always @(posedge reconfig_to_pll[0]) if (reconfig_to_pll[2]) written <= 1'b1;

    lvdssim_unmodeled #("dynamic phase shift (phase_en)") model_step (stepped);
    lvdssim_unmodeled #("reconfiguration (reconfig_to_pll)") model_write (written);
    lvdssim_unmodeled #("clock switchover (pll_manu_clk_sw_en, pll_auto_clk_sw_en)") model_switch (SWITCHES);
    lvdssim_unmodeled #("a cascade input (pll_clkin_0_src)") model_cascade (CASCADED);
    lvdssim_unmodeled #("a PLL without a reference_clock_frequency or an output_clock_frequency")
        model_frequency (FASTEST == 0.0);

    /* verilator lint_off UNUSEDSIGNAL */
    wire [159:0] vco;
    /* verilator lint_on UNUSEDSIGNAL */

    lvdssim_pll #(.STATED_MHZ(IN_MHZ)) model_core (
        .clk_in(refclk), .feedback(EXTERNAL ? fbclk : refclk), .rst(rst), .vco(vco), .locked(locked)
    );

    genvar at;
    generate
        for (at = 0; at < number_of_clocks; at = at + 1) begin : model_output
            localparam real MHZ = mhz(FREQUENCY[256*at+:256]);

            if (MHZ == 0.0 || FASTEST == 0.0) begin : model_off
                assign outclk[at] = 1'b0;
            end else begin : model_on
                lvdssim_intel_output #(
                    .IN_PS(1.0e6 / IN_MHZ), .RATIO(FASTEST / fraction(MOST_MHZ / MHZ, TOLERANCE)), .FASTEST(FASTEST),
                    .PHASE(PHASE[256*at+:256]), .DUTY(DUTY[32*at+:32] / 100.0)
                ) model_clock (.vco(vco), .locked(locked), .clk(outclk[at]));
            end
        end
    endgenerate

    assign fboutclk          = refclk;
    assign cascade_out       = outclk;
    assign phase_done        = 1'b1;
    assign reconfig_from_pll = {46'd0, phase_done, locked, 16'd0};
    assign {activeclk, clkbad} = 3'd0;

    lvdssim_unknown #(8) model_unknown_phout (phout);
    lvdssim_unknown #(2) model_unknown_lvds_clk (lvds_clk);
    lvdssim_unknown #(2) model_unknown_loaden (loaden);
    lvdssim_unknown #(2) model_unknown_extclk_out (extclk_out);
endmodule

`default_nettype wire
