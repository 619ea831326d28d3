//! The scorecard of the search. Each test is one row: a trait of real designs that has misled it,
//! in random designs among random decoys. `among_decoys.rs` has the rows for names that say nothing.
//!
//! A row is right if the last stage is judged, a correct design has no finding and no failed stage,
//! and a broken one has an error. Where the dump leaves real doubt, a warning will do.
//! `SEEDS=100 cargo test --test scorecard` tries more designs.

mod common;

use common::bench::{Bench, X, in_order, joined};
use common::decoys::{self, Dice, each_seed};
use common::*;
use lvdssim_receive::Options;

const SEEDS: u64 = 3;

#[derive(Clone, Copy)]
enum Outcome {
    Clean,
    Warning,
    Error,
}

/// A dump, the first data signal of its last stage, and what the check of that stage must give.
struct Row {
    bench: Bench,
    place: &'static str,
    outcome: Outcome,
    /// Whether the verdict depends on a stated mode and mapping.
    needs_options: bool,
}

fn correct(bench: Bench, place: &'static str) -> Row {
    Row { bench, place, outcome: Outcome::Clean, needs_options: false }
}

fn broken(bench: Bench, place: &'static str) -> Row {
    Row { outcome: Outcome::Error, ..correct(bench, place) }
}

fn doubtful(bench: Bench) -> Row {
    Row { outcome: Outcome::Warning, ..correct(bench, "tb.") }
}

/// Checks the dumps that `build` makes of random one-channel designs, which it may change first.
fn score(build: impl Fn(&mut Design, &mut Dice) -> Row) {
    each_seed(SEEDS, |dice| {
        let mut design =
            Design { channels: 1, mapping: "vesa-24", frames: 3, ..decoys::design(dice) };
        let Row { mut bench, place, outcome, needs_options } = build(&mut design, dice);
        let count = dice.below(20);
        decoys::add(&mut bench, dice, count, design.frame_words() * design.frames as usize);
        let mut options =
            if dice.toss() || needs_options { design.options() } else { Options::default() };
        options.expected_size = Some(design.picture().size());
        let report = check(&bench, &options, Some(design.pixel));

        let found = report.pins.as_ref().map(|pins| pins.place().to_owned());
        let is_clean = codes(&report).is_empty() && report.stages.iter().all(|stage| stage.passes);
        let has_right_verdict = match outcome {
            Outcome::Clean => is_clean,
            Outcome::Warning => !codes(&report).is_empty(),
            Outcome::Error => fails(&report),
        };
        let stages: Vec<_> =
            report.stages.iter().map(|stage| (stage.pins.place(), stage.passes)).collect();
        let is_right =
            has_right_verdict && found.as_ref().is_some_and(|found| found.starts_with(place));
        (!is_right).then(|| format!("{found:?}, after {stages:?}: {:?}", messages(&report)))
    });
}

/// The pins of `design`, as `{prefix}_clk` and `{prefix}_d0` and so on.
fn pins(design: &Design, prefix: &str) -> Dump {
    design.dump().with(|dump| {
        dump.wires
            .iter_mut()
            .for_each(|wire| wire.path = wire.path.replace("tb.", &format!("{prefix}_")))
    })
}

fn with_pins(design: &Design, dump: Dump) -> Bench {
    Bench { pins: Some(dump), ..design.bench() }
}

/// A pixel bus, words and pins, in `tb.dut` and `tb`.
fn transmitter(design: &Design) -> Bench {
    with_pins(design, pins(design, "tb.lvds")).with(|bench| {
        bench
            .add_delayed(-2, |bench| bench.add_pixels(design, |name| format!("tb.dut.vid_{name}")));
        bench.add_delayed(-1, |bench| bench.add_words(design, "tb.dut.word"));
    })
}

/// A bench's pixel bus and pins, and the pixel bus that `tb.dut` makes of those.
fn receiver(design: &Design, dice: &mut Dice) -> Bench {
    with_pins(design, pins(design, "tb.lvds")).with(|bench| {
        bench.add_delayed(-1, |bench| bench.add_pixels(design, |name| format!("tb.src_{name}")));
        let latency = 2 + dice.below(6) as isize;
        bench.add_delayed(latency, |bench| {
            bench.add_pixels(design, |name| format!("tb.dut.out_{name}"))
        });
    })
}

/// A receiver that sends its picture on again.
fn bridge(design: &Design, fault: impl FnOnce(&mut Dump)) -> Bench {
    let output = pins(design, "tb.out")
        .with(|dump| dump.each(|slots| slots.rotate_right(7 * 6)))
        .with(fault);
    let both = pins(design, "tb.in").with(|dump| dump.wires.extend(output.wires));
    with_pins(design, both).with(|bench| {
        bench.add_delayed(3, |bench| bench.add_pixels(design, |name| format!("tb.dut.{name}")))
    })
}

fn other_picture(design: &Design) -> Design {
    Design { pixel: |x, y| noise(x + 7, y + 1), ..design.clone() }
}

#[test]
fn three_stages() {
    score(|design, _| correct(transmitter(design), "tb.lvds_d0"));
}

#[test]
fn copies_of_the_pins_further_in_and_in_another_order() {
    score(|design, _| {
        let inner = design
            .dump()
            .named("tb.dut.io.ck tb.dut.io.q[3] tb.dut.io.q[2] tb.dut.io.q[1] tb.dut.io.q[0]");
        let bench = transmitter(design)
            .with(|bench| bench.pins.as_mut().unwrap().wires.extend(inner.wires));
        correct(bench, "tb.lvds_d0")
    });
}

#[test]
fn a_spare_lane_that_is_tied_high() {
    score(|design, _| {
        let dump = pins(design, "tb.lvds").with(|dump| dump.add("tb.lvds_d4", b"1"));
        Row { needs_options: true, ..correct(with_pins(design, dump), "tb.lvds_d0") }
    });
}

#[test]
fn pins_that_are_one_bit_of_two() {
    score(|design, _| {
        design.mapping = "jeida-18";
        let mut dump = design.dump().named("tb.o_clock[0] tb.o_red[0] tb.o_green[0] tb.o_blue[0]");
        for wire in dump.wires.clone() {
            dump.add(&wire.path.replace("[0]", "[1]"), &wire.slots[1..]);
        }
        dump.buses = true;
        correct(with_pins(design, dump), "tb.o_red[")
    });
}

#[test]
fn pins_that_are_one_bit_of_two_whose_other_bit_is_unused() {
    score(|design, _| {
        design.mapping = "jeida-18";
        let mut dump = design.dump().named("tb.ck[0] tb.rx0[0] tb.rx1[0] tb.rx2[0]");
        for wire in dump.wires.clone() {
            dump.add(&wire.path.replace("[0]", "[1]"), b"0");
        }
        dump.buses = true;
        correct(with_pins(design, dump), "tb.rx0[0]")
    });
}

#[test]
fn a_slot_counter_beside_the_lanes() {
    score(|design, _| {
        (design.mapping, design.pixel) = ("jeida-18", bars);
        let mut dump = design.dump().named("tb.ck tb.rx0 tb.rx1 tb.rx2");
        let words = dump.wires[0].slots.len() / 7;
        for (bit, slots) in [b"0101010", b"0011001", b"0000111"].into_iter().enumerate() {
            dump.add(&format!("tb.slot[{bit}]"), &slots.repeat(words));
        }
        correct(with_pins(design, dump), "tb.rx0")
    });
}

#[test]
fn a_gearbox_for_ddr_outputs() {
    score(|design, _| {
        let mut dump = pins(design, "tb.lvds");
        let length = dump.wires[0].slots.len();
        for (lane, wire) in dump.wires.clone().iter().skip(1).enumerate() {
            for bit in 0..2 {
                let held: Vec<u8> =
                    (0..length - 2).map(|slot| wire.slots[slot / 2 * 2 + bit]).collect();
                dump.add(&format!("tb.dut.lvds_tx{lane}_r[{bit}]"), &held);
            }
        }
        dump.add("tb.dut.lvds_tx_req", &b"11111111000000".repeat(length / 14));
        correct(with_pins(design, dump), "tb.lvds_d0")
    });
}

#[test]
fn serializers_with_no_model() {
    score(|design, dice| {
        let mut bench = transmitter(design);
        bench.pins.as_mut().unwrap().each(|slots| slots.fill(b'z'));
        // A pattern generator's flags move at the pixel clock, and a register of settings rests.
        for flag in 0..6 {
            let seed = dice.below(1000) as u64;
            let flicker = |(word, de): (u64, u128)| de & u128::from(hash(seed << 20 | word) & 1);
            let values = (0..).zip(design.bit(0, "DE")).map(flicker).collect();
            bench.add(&format!("tb.dut.pattern.flicker_s{flag}"), 1, values);
        }
        bench.add("tb.dut.u_lvds.cfg_data_pol", 4, vec![0; bench.len()]);
        bench.add("tb.dut.u_lvds.cfg_clk_pol", 1, vec![0; bench.len()]);
        correct(bench, "tb.dut.word0")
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
        let untidy = Design { untidy: true, ..design.clone() };
        bench.add_delayed(-1, |bench| {
            bench.add_pixels(&untidy, |name| format!("tb.dut.paint_{name}"))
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

#[test]
fn a_receiver() {
    score(|design, dice| correct(receiver(design, dice), "tb.dut.out_r"));
}

#[test]
fn a_receiver_with_two_pixels_in_one_bus() {
    score(|design, _| {
        design.channels = 2;
        let mut bench = with_pins(design, pins(design, "tb.rx"));
        let mut colors = design.colors();
        colors.chunks_mut(3).for_each(<[_]>::reverse);
        bench.add_delayed(4, |bench| {
            bench.add("tb.v_de", 1, design.bit(0, "DE"));
            bench.add("tb.v_pixel", 48, joined(&colors, 8));
        });
        correct(bench, "tb.v_pixel")
    });
}

#[test]
fn a_receiver_that_starts_a_frame_late() {
    score(|design, dice| {
        let mut bench = receiver(design, dice);
        let outputs = bench.signals.iter_mut().filter(|signal| signal.path.contains("out_"));
        outputs
            .for_each(|signal| signal.values[..design.frame_words() + design.line_words()].fill(0));
        correct(bench, "tb.dut.out_r")
    });
}

#[test]
fn a_receiver_with_wrong_colors() {
    score(|design, dice| {
        let bench = receiver(design, dice).with(|bench| bench.map("out_r", |red| red ^ 0x3f));
        broken(bench, "tb.dut.out_r")
    });
}

#[test]
fn a_receiver_that_takes_another_slot_for_de() {
    score(|design, dice| {
        let wrong = design.bit(0, dice.pick(&["B2", "VS", "HS"]));
        broken(
            receiver(design, dice).with(|bench| bench.signal("out_de").values = wrong),
            "tb.dut.out_r",
        )
    });
}

#[test]
fn a_broken_receiver_with_marks_for_its_two_pixels() {
    score(|design, _| {
        design.channels = 2;
        let mut bench = with_pins(design, pins(design, "tb.lvds"));
        bench.add_delayed(-1, |bench| bench.add_pixels(design, |name| format!("tb.source.{name}")));
        bench.add_delayed(3, |bench| bench.add_pixels(design, |name| format!("tb.dut.o_{name}")));
        bench.signal("o_de").values = design.bit(0, "B2");
        broken(bench, "tb.dut.o_r")
    });
}

#[test]
fn a_receiver_that_never_locks() {
    score(|design, dice| {
        let (mut bench, level) = (receiver(design, dice), dice.pick(&[0, X]));
        let outputs = bench.signals.iter_mut().filter(|signal| signal.path.contains("out_"));
        outputs.for_each(|signal| signal.values.fill(level));
        broken(bench, "tb.dut.out_r")
    });
}

#[test]
fn a_transmitter_with_a_monitor_in_its_bench() {
    score(|design, dice| {
        let mut bench = transmitter(design);
        let scope = dice.pick(&["mon", "panel_model", "u2"]);
        bench.add_delayed(3, |bench| bench.add_pixels(design, |name| format!("tb.{scope}.{name}")));
        bench.pins.as_mut().unwrap().invert("lvds_d1");
        broken(bench, "tb.lvds_d0")
    });
}

#[test]
fn a_transmitter_with_another_video_input() {
    score(|design, _| {
        let mut bench = transmitter(design);
        bench.add_delayed(5, |bench| {
            bench.add_pixels(&other_picture(design), |name| format!("tb.cam_{name}"))
        });
        correct(bench, "tb.lvds_d0")
    });
}

#[test]
fn a_transmitter_with_a_second_output_of_fewer_bits() {
    score(|design, _| {
        let mut bench = transmitter(design);
        bench.add_delayed(3, |bench| bench.add_pixels(design, |name| format!("tb.dut.vga_{name}")));
        ["vga_r", "vga_g", "vga_b"].iter().for_each(|color| bench.map(color, |value| value & 0xf0));
        correct(bench, "tb.lvds_d0")
    });
}

#[test]
fn a_broken_transmitter_whose_only_pixel_bus_is_a_second_output() {
    score(|design, _| {
        let mut bench =
            with_pins(design, pins(design, "tb.lvds").with(|dump| dump.invert("lvds_d0")));
        bench.add_delayed(-2, |bench| bench.add_pixels(design, |name| format!("tb.{name}")));
        bench.add_delayed(3, |bench| bench.add_pixels(design, |name| format!("tb.dut.vga_{name}")));
        broken(bench, "tb.")
    });
}

#[test]
fn a_divide_by_seven_clock_beside_the_words() {
    score(|design, _| {
        let mut bench = transmitter(design);
        let divided = &mut bench.pins.as_mut().unwrap().wires;
        divided.truncate(1);
        divided[0].path = "tb.dut.clk_div".into();
        correct(bench, "tb.dut.word0")
    });
}

#[test]
fn a_receiver_whose_port_is_dead_beside_a_good_bus_further_in() {
    score(|design, dice| {
        let mut bench = receiver(design, dice);
        let outputs = bench.signals.iter_mut().filter(|signal| signal.path.contains("out_"));
        outputs.for_each(|signal| signal.values.fill(0));
        bench.add_delayed(2, |bench| {
            bench.add_pixels(design, |name| format!("tb.dut.unpack.{name}"))
        });
        broken(bench, "tb.dut.out_r")
    });
}

#[test]
fn a_bridge_whose_output_stays_inside_the_design() {
    score(|design, _| {
        let mut bench = bridge(design, |dump| dump.wire("out_d1").slots.fill(b'0'));
        let wires = &mut bench.pins.as_mut().unwrap().wires;
        wires.iter_mut().for_each(|wire| wire.path = wire.path.replace("tb.out", "tb.dut.out"));
        broken(bench, "tb.dut.out_d0")
    });
}

#[test]
fn a_bridge_whose_words_are_wrong() {
    score(|design, dice| {
        let mut bench = receiver(design, dice);
        bench.add_delayed(9, |bench| bench.add_words(design, "tb.dut.tx_word"));
        bench.map("tx_word0", |word| word ^ 0x7f);
        broken(bench, "tb.dut.tx_word0")
    });
}

#[test]
fn a_bridge() {
    score(|design, _| correct(bridge(design, |_| {}), "tb."));
}

#[test]
fn a_bridge_whose_output_is_broken() {
    score(|design, _| {
        broken(bridge(design, |dump| dump.wire("out_d1").slots.fill(b'0')), "tb.out_d0")
    });
}

#[test]
fn a_bridge_whose_output_is_dead_and_named_unlike_its_input() {
    score(|design, dice| {
        let mut output = design.dump().named("tb.txc tb.txd[0] tb.txd[1] tb.txd[2] tb.txd[3]");
        let level = dice.pick(b"01x");
        output.wires[1..].iter_mut().for_each(|wire| wire.slots.fill(level));
        output.wires[0].slots.rotate_right(7 * 6 + 3);
        let mut bench = receiver(design, dice);
        bench.pins.as_mut().unwrap().wires.extend(output.wires);
        broken(bench, "tb.")
    });
}

#[test]
fn a_receiver_with_a_second_input_that_is_idle() {
    score(|design, dice| {
        let spare = pins(design, "tb.lvds_rx2").with(|dump| dump.each(|slots| slots.fill(b'0')));
        let mut bench = receiver(design, dice);
        bench.pins.as_mut().unwrap().wires.extend(spare.wires);
        correct(bench, "tb.dut.out_r")
    });
}

#[test]
fn a_dead_receiver_whose_de_is_called_valid() {
    score(|design, dice| {
        let mut bench = receiver(design, dice);
        let outputs = bench.signals.iter_mut().filter(|signal| signal.path.contains("out_"));
        outputs.for_each(|signal| signal.values.fill(0));
        bench.signal("out_de").path = "tb.dut.out_valid".into();
        broken(bench, "tb.dut.out_r")
    });
}

/// Good lanes inside `tb.dut`, and the `outer` pins one slot after them.
fn behind_output_registers(design: &Design, outer: &str, fault: impl Fn(&mut Dump)) -> Bench {
    let inner = "tb.dut.ck tb.dut.q[0] tb.dut.q[1] tb.dut.q[2] tb.dut.q[3]";
    let mut dump = design.dump().named(outer).with(|dump| dump.each(|slots| slots.rotate_right(1)));
    fault(&mut dump);
    dump.wires.extend(design.dump().named(inner).wires);
    dump.buses = true;
    with_pins(design, dump)
}

const OUTER_PINS: &str = "tb.lvds_clk tb.lvds_tx[0] tb.lvds_tx[1] tb.lvds_tx[2] tb.lvds_tx[3]";

#[test]
fn pins_behind_output_registers() {
    score(|design, _| correct(behind_output_registers(design, OUTER_PINS, |_| {}), "tb.lvds_tx"));
}

#[test]
fn broken_pins_that_are_named_unlike_a_good_copy_further_in() {
    let faults: [fn(&mut Dump); 6] = [
        |dump| dump.each_lane(|slots| slots.fill(b'0')),
        |dump| dump.each_lane(|slots| slots.fill(b'x')),
        |dump| dump.each(|slots| slots.fill(b'0')),
        |dump| dump.each(|slots| slots.fill(b'x')),
        |dump| dump.each_lane(|slots| slots[70..].fill(b'z')),
        |dump| dump.each_lane(|slots| *slots = b"1010000".repeat(slots.len() / 7)),
    ];
    for fault in faults {
        score(|design, _| broken(behind_output_registers(design, OUTER_PINS, fault), "tb.lvds_tx"));
    }
}

const PIN_BUS: &str = "tb.lvds_p[4] tb.lvds_p[0] tb.lvds_p[1] tb.lvds_p[2] tb.lvds_p[3]";

#[test]
fn one_dead_bus_of_pins_beside_a_good_copy_further_in() {
    score(|design, dice| {
        let level = dice.pick(b"01x");
        let fault = |dump: &mut Dump| dump.each(|slots| slots.fill(level));
        doubtful(behind_output_registers(design, PIN_BUS, fault))
    });
}

#[test]
fn an_inner_copy_that_has_the_clock_on_the_bus_of_its_lanes() {
    score(|design, dice| {
        design.pixel = dice.pick(&[bars, smooth, noise]);
        let inner = "tb.dut.q[4] tb.dut.q[0] tb.dut.q[1] tb.dut.q[2] tb.dut.q[3]";
        let mut dump = design.dump().named(dice.pick(&[PIN_BUS, OUTER_PINS]));
        dump.each(|slots| slots.rotate_right(1));
        dump.wires.extend(design.dump().named(inner).wires);
        dump.buses = true;
        correct(with_pins(design, dump), "tb.lvds_")
    });
}

#[test]
fn pads_with_no_model_after_good_serial_lanes() {
    score(|design, _| {
        let floating = |dump: &mut Dump| dump.each(|slots| slots.fill(b'z'));
        correct(behind_output_registers(design, OUTER_PINS, floating), "tb.dut.q")
    });
}

/// Adds a port of `{prefix}_data`, which has all three colors, and a DE called `{prefix}_{de}`.
fn add_packed_port(bench: &mut Bench, design: &Design, prefix: &str, de: &str) {
    let mut colors = design.colors();
    colors.reverse();
    bench.add(&format!("{prefix}_{de}"), 1, design.bit(0, "DE"));
    if design.syncs.is_some() {
        bench.add(&format!("{prefix}_hs"), 1, design.bit(0, "HS"));
        bench.add(&format!("{prefix}_vs"), 1, design.bit(0, "VS"));
    }
    bench.add(&format!("{prefix}_data"), 24, joined(&colors, 8));
}

/// A pixel bus inside `tb.dut`, and a port after it whose DE is not called that.
fn port_with_an_enable(design: &Design, dice: &mut Dice) -> Bench {
    let mut bench = design.bench();
    bench.add_delayed(-1, |bench| bench.add_pixels(design, |name| format!("tb.dut.{name}")));
    let (scope, de) = (dice.pick(&["tb", "tb.dut"]), dice.pick(&["en", "active", "valid"]));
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
fn a_receiver_whose_de_is_called_active() {
    for mask in [0, 0x3f] {
        score(|design, _| {
            let mut bench = with_pins(design, pins(design, "tb.lvds"));
            bench.add_pixels(design, |name| format!("tb.src_{name}"));
            bench.add_delayed(2, |bench| bench.add("tb.dut.de", 1, design.bit(0, "DE")));
            bench.add_delayed(3, |bench| add_packed_port(bench, design, "tb.dut.vid", "active"));
            bench.map("vid_data", |pixel| pixel ^ mask);
            if mask == 0 { correct(bench, "tb.dut.vid") } else { broken(bench, "tb.dut.vid") }
        });
    }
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
            if mask == 0 { correct(bench, "tb.") } else { doubtful(bench) }
        });
    }
}

/// Words called `word0` and so on, and the `tx_lane0` and so on that follow them.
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
fn later_words_that_never_move() {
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
        doubtful(bench)
    });
}

#[test]
fn a_bridge_that_changes_the_mapping() {
    score(|design, _| {
        let source = Design { mapping: "jeida-24", ..design.clone() };
        let mut dump = pins(design, "tb.lvds_tx");
        dump.each(|slots| slots.rotate_right(7 * 6));
        dump.wires.extend(pins(&source, "tb.lvds_rx").wires);
        correct(with_pins(design, dump), "tb.lvds_tx_d0")
    });
}

#[test]
fn a_cable_whose_far_end_is_broken() {
    score(|design, _| {
        let mut dump = pins(design, "tb.lvds_tx");
        dump.wires.extend(pins(design, "tb.lvds_rx").with(|far| far.invert("lvds_rx_d1")).wires);
        doubtful(with_pins(design, dump))
    });
}

#[test]
fn a_gearbox_whose_ddr_cells_have_no_model() {
    score(|design, _| {
        let mut bench = transmitter(design);
        let dump = bench.pins.as_mut().unwrap();
        let serial = dump.wires.clone();
        let length = serial[0].slots.len();
        dump.each(|slots| slots.fill(b'z'));
        for (bit, name) in ["d_rise", "d_fall"].into_iter().enumerate() {
            for (lane, wire) in serial.iter().skip(1).enumerate() {
                let held = (0..length - 2).map(|slot| wire.slots[slot / 2 * 2 + bit]);
                dump.add(&format!("tb.dut.{name}[{lane}]"), &Vec::from_iter(held));
            }
        }
        for bit in 0..3 {
            let count = (0..length).map(|slot| b'0' + ((slot / 2 % 7) >> bit & 1) as u8);
            dump.add(&format!("tb.dut.phase[{bit}]"), &Vec::from_iter(count));
        }
        dump.buses = true;
        correct(bench, "tb.dut.word0")
    });
}

#[test]
fn a_copy_further_in_of_a_bus_that_has_lanes_and_clock() {
    score(|design, _| {
        design.mapping = "jeida-18";
        let mut dump = design.dump().named("tb.j1[3] tb.j1[0] tb.j1[1] tb.j1[2]");
        let inner = design.dump().named("tb.dut.j1[3] tb.dut.j1[0] tb.dut.j1[1] tb.dut.j1[2]");
        dump.add("tb.dut.oddr3.q", &inner.wires[0].slots);
        dump.wires.extend(inner.wires);
        dump.buses = true;
        correct(with_pins(design, dump), "tb.j1[0]")
    });
}

#[test]
fn data_pins_that_are_switched_off_while_their_clock_runs() {
    score(|design, _| {
        let pins = "tb.panel_clk tb.panel_d[0] tb.panel_d[1] tb.panel_d[2] tb.panel_d[3]";
        let off = |dump: &mut Dump| dump.each_lane(|slots| slots.fill(b'z'));
        broken(behind_output_registers(design, pins, off), "tb.panel_d")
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
        ["out_de", "out_data"].iter().for_each(|name| bench.map(name, |_| 0));
        broken(bench, "tb.dut.out_data")
    });
}

#[test]
fn a_receiver_whose_dead_port_is_in_the_scope_of_a_good_bus() {
    for dead in [&["tft_de"][..], &["tft_de", "tft_r", "tft_g", "tft_b"]] {
        score(|design, _| {
            let mut bench = with_pins(design, pins(design, "tb.rx"));
            bench.add_delayed(2, |bench| add_packed_port(bench, design, "tb.dut.pix", "de"));
            bench.add_delayed(3, |bench| {
                bench.add_pixels(design, |name| format!("tb.dut.tft_{name}"))
            });
            dead.iter().for_each(|name| bench.map(name, |_| 0));
            broken(bench, "tb.dut.tft_r")
        });
    }
}

#[test]
fn a_receiver_that_cuts_its_words_a_slot_late() {
    score(|design, _| {
        let mut bench = with_pins(design, pins(design, "tb.rx"));
        bench.delay_ps = (bench.period_ps / 4.0) as u64;
        for (lane, words) in design.words().iter().enumerate() {
            let slipped = words.windows(2).map(|pair| (pair[0] << 1 | pair[1] >> 6) & 0x7f);
            bench.add(&format!("tb.dut.word{lane}"), 7, [0].into_iter().chain(slipped).collect());
        }
        bench.add_delayed(2, |bench| bench.add_pixels(design, |name| format!("tb.dut.{name}")));
        bench.signal("de").values = design.bit(0, "VS");
        broken(bench, "tb.dut.r")
    });
}

/// Words and a clock word whose names say nothing, on a divided clock, and serial `pins`.
fn tersely_named(design: &mut Design, fault: fn(&mut Dump)) -> Bench {
    design.mapping = "jeida-18";
    let mut dump = design.dump().named("tb.ck tb.y0 tb.y1 tb.y2").with(fault);
    dump.add("tb.u.divided", &b"1110000".repeat(dump.wires[0].slots.len() / 7));
    let mut bench = with_pins(design, dump);
    bench.add_delayed(-1, |bench| {
        for (name, words) in ["a", "bb", "c"].into_iter().zip(design.words()) {
            bench.add(&format!("tb.u.{name}"), 7, words);
        }
        bench.add("tb.u.k", 7, vec![0b110_0011; bench.len()]);
    });
    bench
}

#[test]
fn a_clock_word_that_is_named_as_two_of_the_lanes_are() {
    score(|design, _| correct(tersely_named(design, |_| {}), "tb.y0"));
}

#[test]
fn dead_pins_with_neutral_names_beside_their_clock_lane() {
    let dead = |dump: &mut Dump| dump.wires[1..].iter_mut().for_each(|wire| wire.slots.fill(b'0'));
    score(|design, _| doubtful(tersely_named(design, dead)));
}

#[test]
fn pins_with_neutral_names_that_are_dead_together_with_their_clock() {
    for level in [b'0', b'x'] {
        score(|design, _| {
            let mut bench = tersely_named(design, |_| {});
            bench.pins.as_mut().unwrap().wires[..4]
                .iter_mut()
                .for_each(|pin| pin.slots.fill(level));
            doubtful(bench)
        });
    }
}

#[test]
fn switches_at_rest_beside_an_idle_jtag_clock() {
    score(|design, _| {
        let mut bench = design.bench();
        bench.add_words(design, "tb.dut.word");
        for (path, width) in [("tb.sw", 4), ("tb.gpio", 8), ("tb.sd_dat", 4), ("tb.tck", 1)] {
            bench.add(path, width, vec![0; bench.len()]);
        }
        correct(bench, "tb.dut.word0")
    });
}
