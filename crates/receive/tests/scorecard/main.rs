//! The scorecard of the link search. Each test is one row: a feature of real designs that can
//! mislead the search, added to random designs with random decoys. `../among_decoys.rs` has the
//! tests for meaningless names.
//!
//! A row passes if the last stage is the one that is judged, a correct design has no error, warning
//! or failed stage, and a broken design has an error. If the dump is ambiguous, a warning is
//! enough. `SEEDS=100 cargo test --test scorecard` tries more designs.

mod buses;
#[path = "../common/mod.rs"]
mod common;
mod evidence;
mod later_pins;
mod pins;
mod receivers;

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

/// A dump, and the result that its check must give.
struct Row {
    bench: Bench,
    /// The start of the path of the first data signal in the last stage.
    place: &'static str,
    outcome: Outcome,
    /// True if the verdict depends on a stated mode and mapping.
    needs_options: bool,
}

fn correct(bench: Bench, place: &'static str) -> Row {
    Row { bench, place, outcome: Outcome::Clean, needs_options: false }
}

fn broken(bench: Bench, place: &'static str) -> Row {
    Row { outcome: Outcome::Error, ..correct(bench, place) }
}

fn ambiguous(bench: Bench) -> Row {
    Row { outcome: Outcome::Warning, ..correct(bench, "tb.") }
}

/// Checks the row that `build` returns for each random one-channel design. `build` may change the
/// design.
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

/// The bench's source pixel bus and pins, and the pixel bus that `tb.dut` decodes from the pins.
fn receiver(design: &Design, dice: &mut Dice) -> Bench {
    with_pins(design, pins(design, "tb.lvds")).with(|bench| {
        bench.add_delayed(-1, |bench| bench.add_pixels(design, |name| format!("tb.src_{name}")));
        let latency = 2 + dice.below(6) as isize;
        bench.add_delayed(latency, |bench| {
            bench.add_pixels(design, |name| format!("tb.dut.out_{name}"))
        });
    })
}

/// A receiver that transmits its picture again. `fault` is applied to the output pins.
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

/// Adds a 7-bit register for each lane, which shifts at the bit rate. The step of `bench` becomes
/// one slot.
fn add_shift_registers(bench: &mut Bench, design: &Design, stem: &str, ends: [&str; 4]) {
    bench.period_ps /= 7.0;
    bench.clocks = vec![("tb.clk".into(), 7.0), ("tb.bit_clk".into(), 1.0)];
    for signal in &mut bench.signals {
        signal.values = signal.values.iter().flat_map(|&value| [value; 7]).collect();
    }
    for (end, words) in ends.into_iter().zip(design.words()) {
        let shifted = |word: u128| (0..7).map(move |slot| word << slot & 0x7f);
        bench.add(&format!("{stem}{end}"), 7, words.into_iter().flat_map(shifted).collect());
    }
}
