//! Designs whose last stage is words or a pixel bus.

use super::*;

#[test]
fn a_spare_lane_that_is_tied_high() {
    score(|design, _| {
        let dump = pins(design, "tb.lvds").with(|dump| dump.add("tb.lvds_d4", b"1"));
        Row { needs_options: true, ..correct(with_pins(design, dump), "tb.lvds_d0") }
    });
}

#[test]
fn earlier_stages_of_the_pixel_pipeline() {
    score(|design, _| {
        design.pixel = smooth;
        let mut bench = design.bench();
        bench.add_pixels(design, |name| format!("tb.dvi_{name}"));
        bench.add_delayed(-1, |bench| {
            bench.add_pixels(design, |name| format!("tb.dut.display_{name}"))
        });
        let color_in_blanking = Design { color_in_blanking: true, ..design.clone() };
        bench.add_delayed(-1, |bench| {
            bench.add_pixels(&color_in_blanking, |name| format!("tb.dut.paint_{name}"))
        });
        correct(bench, "tb.dvi_r")
    });
}

#[test]
fn constant_color_inputs_and_a_divided_clock() {
    score(|design, _| {
        design.pixel = bars;
        let mut bench = transmitter(design);
        bench.clocks.push(("tb.dut.toggle".into(), 2.0));
        for color in ["r", "g", "b"] {
            bench.add(&format!("tb.dut.single_{color}"), 8, vec![0x80; bench.len()]);
        }
        correct(bench, "tb.lvds_d0")
    });
}

#[test]
fn a_de_that_is_asserted_during_reset() {
    score(|design, _| {
        design.syncs = Some([true, true]);
        let mut bench = design.bench();
        bench.add_pixels(design, |name| format!("tb.dut.{name}"));
        bench.signal("de").values[..design.word_of(0, 0)].fill(1);
        bench.add_words(design, "tb.dut.w");
        correct(bench, "tb.dut.w0")
    });
}

#[test]
fn words_on_a_clock_with_spread_spectrum() {
    score(|design, _| {
        design.across[0] = 300;
        correct(Bench { spread: 0.025, ..design.word_bench() }, "tb.w0")
    });
}

#[test]
fn pixels_on_a_clock_with_spread_spectrum() {
    score(|design, _| {
        design.across[0] = 300;
        correct(Bench { spread: 0.025, ..design.pixel_bench() }, "tb.r")
    });
}

#[test]
fn a_clock_with_another_rate_before_lock() {
    score(|design, dice| {
        let (mut bench, place) =
            dice.pick(&[(design.word_bench(), "tb.w0"), (design.pixel_bench(), "tb.r")]);
        let reset = design.frame_words() * (1 + dice.below(4));
        bench.signals.iter_mut().for_each(|signal| drop(signal.values.splice(..0, vec![0; reset])));
        correct(Bench { slow_start: (reset - 20, 2.6), ..bench }, place)
    });
}

#[test]
fn words_with_neutral_names_that_die() {
    score(|design, dice| {
        let mut bench = design.pixel_bench();
        bench.add_words(design, "tb.q");
        let level = dice.pick(&[0, X]);
        let words = bench.signals.iter_mut().filter(|signal| signal.width == 7);
        words.for_each(|word| word.values[design.frame_words()..].fill(level));
        broken(bench, "tb.q0")
    });
}

/// A pixel bus inside `tb.dut`, and a later port whose DE is named `en`, `active` or `valid`.
fn port_with_an_enable(design: &Design, dice: &mut Dice) -> Bench {
    let mut bench = design.bench();
    bench.add_delayed(-1, |bench| bench.add_pixels(design, |name| format!("tb.dut.{name}")));
    let (scope, de) = (dice.pick(&["tb", "tb.dut"]), dice.pick(&["en", "active", "valid", "dv"]));
    add_packed_port(&mut bench, design, &format!("{scope}.lcd"), de);
    bench
}

#[test]
fn a_port_whose_de_is_called_enable() {
    score(|design, dice| correct(port_with_an_enable(design, dice), "tb."));
}

#[test]
fn a_dead_port_whose_de_is_called_enable() {
    score(|design, dice| {
        let (bench, level) = (port_with_an_enable(design, dice), dice.pick(&[0, X]));
        broken(bench.with(|bench| bench.map("lcd_data", |_| level)), "tb.")
    });
}

#[test]
fn an_enable_for_the_panel_s_supply_beside_its_de() {
    score(|design, _| {
        let mut bench = design.bench();
        add_packed_port(&mut bench, design, "tb.lcd", "de");
        bench.add("tb.lcd_en", 1, vec![1; bench.len()]);
        bench.add_delayed(-2, |bench| bench.add("tb.lcd_valid", 1, design.bit(0, "DE")));
        correct(bench, "tb.lcd_data")
    });
}

#[test]
fn a_port_whose_lines_are_one_clock_short() {
    score(|design, _| {
        let mut bench = design.bench();
        bench.add_delayed(-1, |bench| bench.add_pixels(design, |name| format!("tb.dut.{name}")));
        bench.add_pixels(design, |name| format!("tb.lcd_{name}"));
        let de = &mut bench.signal("lcd_de").values;
        *de = de.windows(2).map(|pair| pair[0] & pair[1]).chain([0]).collect();
        Row { needs_options: true, ..broken(bench, "tb.lcd_r") }
    });
}

#[test]
fn a_bench_that_delays_the_input_for_its_scoreboard() {
    for mask in [0, 0x3f] {
        score(|design, _| {
            let mut bench = design.bench();
            bench.add_pixels(design, |name| format!("tb.dut.in_{name}"));
            bench.add_delayed(2, |bench| {
                bench.add_pixels(design, |name| format!("tb.dut.out_{name}"))
            });
            bench.add_delayed(3, |bench| bench.add_pixels(design, |name| format!("tb.{name}_d3")));
            bench.map("out_g", |green| green ^ mask);
            if mask == 0 { correct(bench, "tb.") } else { ambiguous(bench) }
        });
    }
}

/// Words named `word0` and so on, and a later stage named `tx_lane0` and so on.
fn two_stages_of_words(design: &Design) -> Bench {
    let mut bench = design.bench();
    bench.add_words(design, "tb.dut.word");
    bench.add_delayed(1, |bench| bench.add_words(design, "tb.dut.tx_lane"));
    bench
}

#[test]
fn later_words_that_are_mirrored_for_the_serializers() {
    score(|design, _| {
        let mut bench = two_stages_of_words(design);
        for lane in 0..4 {
            bench.map(&format!("tx_lane{lane}"), |word| in_order(word, [0, 1, 2, 3, 4, 5, 6]));
        }
        correct(bench, "tb.dut.tx_lane0")
    });
}

#[test]
fn later_words_that_have_no_de() {
    score(|design, _| {
        let mut bench = two_stages_of_words(design);
        bench.map("tx_lane2", |word| word & 0x3f);
        broken(bench, "tb.dut.tx_lane0")
    });
}

#[test]
fn later_words_that_never_change() {
    score(|design, _| {
        let mut bench = two_stages_of_words(design);
        (0..4).for_each(|lane| bench.map(&format!("tx_lane{lane}"), |_| 0));
        broken(bench, "tb.dut.")
    });
}

#[test]
fn later_words_in_one_bus_that_has_no_de() {
    score(|design, _| {
        let mut bench = design.bench();
        bench.add_words(design, "tb.dut.word");
        let words = joined(&design.words(), 7).iter().map(|all| all & !(1 << 20)).collect();
        bench.add_delayed(1, |bench| bench.add("tb.dut.tx_data", 28, words));
        ambiguous(bench)
    });
}

#[test]
fn dead_words_beside_a_model_of_them() {
    score(|design, dice| {
        let (mut bench, level) = (design.bench(), dice.pick(&[0, X]));
        bench.add_words(design, "tb.ref");
        bench.add_words(design, "tb.ch");
        (0..4).for_each(|lane| bench.map(&format!("ch{lane}"), |_| level));
        broken(bench, "tb.")
    });
}

#[test]
fn a_dead_port_whose_colors_are_called_data() {
    score(|design, _| {
        let mut bench = design.bench();
        bench.add_delayed(-1, |bench| add_packed_port(bench, design, "tb.dut.s1", "de"));
        add_packed_port(&mut bench, design, "tb.dut.out", "de");
        for name in ["out_de", "out_data"] {
            bench.map(name, |_| 0);
        }
        broken(bench, "tb.dut.out_data")
    });
}

#[test]
fn constant_switches_beside_an_idle_jtag_clock() {
    score(|design, _| {
        let mut bench = design.bench();
        bench.add_words(design, "tb.dut.word");
        for (path, width) in [("tb.sw", 4), ("tb.gpio", 8), ("tb.sd_dat", 4), ("tb.tck", 1)] {
            bench.add(path, width, vec![0; bench.len()]);
        }
        correct(bench, "tb.dut.word0")
    });
}

#[test]
fn five_lanes_and_a_clock_word_in_one_bus_are_not_two_channels() {
    let design = Design { mapping: "jeida-30", ..Design::default() };
    let mut words = design.words();
    words.push(vec![0b110_0011; words[0].len()]);
    for _ in 0..2 {
        let bench = design.bench().with(|bench| bench.add("tb.q", 42, joined(&words, 7)));
        finds(&check_with_defaults(&bench), &[], "");
        words.reverse();
    }
}

#[test]
fn busy_buses_beside_neutral_words_are_not_a_second_channel() {
    let design = Design { mapping: "vesa-24", ..Design::default() };
    let mut bench = design.bench();
    for (name, words) in ["jq", "zw", "uf", "mm"].into_iter().zip(design.words()) {
        bench.add(&format!("tb.{name}"), 7, words);
    }
    for (seed, name) in [(1, "tb.qqq"), (2, "tb.wzw")] {
        let values = (0..bench.len() as u64).map(|word| u128::from(hash(seed << 20 | word) & 0x7f));
        bench.add(name, 7, values.collect());
    }
    let report = check_with_defaults(&bench);
    finds(&report, &[], "");
    assert_eq!(report.pins.unwrap().lanes.len(), 4);
}

#[test]
fn later_words_that_have_no_de_beside_a_faster_clock() {
    score(|design, _| {
        let mut bench = design.bench();
        bench.clocks = vec![("tb.ck".into(), 1.0), ("tb.dut.mem_clk".into(), 0.5)];
        bench.add_words(design, "tb.dut.word");
        let words = joined(&design.words(), 7).iter().map(|all| all & !(7 << 18)).collect();
        bench.add_delayed(1, |bench| bench.add("tb.dut.tx_data", 28, words));
        ambiguous(bench)
    });
}

#[test]
fn a_port_in_reset_after_two_good_copies() {
    score(|design, _| {
        let mut bench = design.bench();
        bench.add_pixels(design, |name| format!("tb.lcd_{name}"));
        bench.signals.iter_mut().for_each(|signal| signal.values.fill(0));
        bench.add_pixels(design, |name| format!("tb.dut.{name}"));
        bench.add_delayed(1, |bench| bench.add_pixels(design, |name| format!("tb.dut.{name}1")));
        broken(bench, "tb.lcd_r")
    });
}

#[test]
fn an_undriven_port_whose_colors_are_called_d() {
    score(|design, _| {
        let mut bench = design.bench();
        add_packed_port(&mut bench, design, "tb.disp", "en");
        let good = bench.take(&["disp_data"]).remove(0);
        bench.add("tb.disp_d", 24, vec![X; good.len()]);
        bench.add("tb.dut.d", 24, good);
        broken(bench, "tb.disp_d")
    });
}

#[test]
fn dead_words_outside_a_design_whose_packed_words_are_good() {
    score(|design, _| {
        let mut bench = design.bench();
        bench.add("tb.dut.pair", 28, joined(&design.words(), 7));
        (0..4).for_each(|lane| bench.add(&format!("tb.odd_w{lane}"), 7, vec![0; bench.len()]));
        broken(bench, "tb.")
    });
}

#[test]
fn a_bus_whose_name_differs_from_a_color_s_only_in_case() {
    score(|design, _| {
        let mut bench = design.bench();
        bench.add_pixels(design, |name| format!("tb.{}", name.to_uppercase()));
        bench.add("tb.b", 7, (0..bench.len() as u128).map(|count| count % 128).collect());
        correct(bench, "tb.R")
    });
}

#[test]
fn words_in_reset_beside_their_clock_word() {
    score(|design, _| {
        let mut bench = design.pixel_bench();
        for (name, word) in [("ja", 0), ("qb", 0), ("zc", 0x30), ("k", 0b110_0011)] {
            bench.add(&format!("tb.u.{name}"), 7, vec![word; bench.len()]);
        }
        ambiguous(bench)
    });
}

#[test]
fn a_port_with_no_syncs_after_a_stage_that_has_them() {
    score(|design, _| {
        design.syncs = Some([true, false]);
        let mut bench = design.pixel_bench();
        let de_only = Design { syncs: None, ..design.clone() };
        bench.add_delayed(1, |bench| add_packed_port(bench, &de_only, "tb.tft", "den"));
        Row { needs_options: true, ..correct(bench, "tb.tft_data") }
    });
}

#[test]
fn a_port_of_two_pixels_that_is_named_for_the_panel() {
    score(|design, _| {
        design.channels = 2;
        let mut bench = design.bench();
        bench.add_pixels(design, |name| format!("tb.dut.{name}"));
        bench.add_delayed(1, |bench| {
            bench.add("tb.panel_de", 1, design.bit(0, "DE"));
            for (name, colors) in ["odd", "even"].into_iter().zip(design.colors().chunks_mut(3)) {
                colors.reverse();
                bench.add(&format!("tb.panel_{name}"), 24, joined(colors, 8));
            }
        });
        correct(bench, "tb.panel_odd")
    });
}

#[test]
fn neutral_words_whose_top_bit_of_blue_lasts_half_a_line() {
    let pixel: Pixel = |x, y| [noise(x, y)[0], noise(x, y)[1], if x < 16 { 512 } else { 0 }];
    let design = Design { pixel, syncs: Some([false; 2]), ..Design::default() };
    let mut bench = design.bench();
    for (name, words) in ["jq", "zw", "uf"].into_iter().zip(design.words()) {
        bench.add(&format!("tb.{name}"), 7, words);
    }
    let report = check_with_defaults(&bench);
    finds(&report, &[], "");
    assert_eq!(report.timing.h_active, Some(32));
}
