//! The search finds a link at each tap among random decoys with meaningless names. Seeds are fixed.

mod common;

use std::collections::BTreeSet;

use common::bench::{Bench, in_order, joined};
use common::decoys::{self, Dice, design, each_seed};
use common::*;
use lvdssim_receive::{Options, Pin, Report, Tap};

/// The default number of seeds. `SEEDS=500 cargo test` tries more.
const SEEDS: u64 = 24;

/// Adds decoys to `bench`, scrambles the names and checks it. Describes the result if it is wrong.
fn search_among_decoys(
    design: &Design,
    mut bench: Bench,
    tap: Tap,
    dice: &mut Dice,
) -> Option<String> {
    let pin_paths = bench.pins.iter().flat_map(|dump| &dump.wires).map(|wire| wire.path.clone());
    let link_paths: Vec<String> =
        bench.signals.iter().map(|signal| signal.path.clone()).chain(pin_paths).collect();
    let count = 10 + dice.below(30);
    decoys::add(&mut bench, dice, count, design.frame_words() * design.frames as usize);
    (bench.on_falling_edge, bench.delay_ps) = (dice.toss(), dice.pick(&[0, 0, 700]));
    bench.bit_by_bit = dice.below(6) == 0;
    let link_paths: BTreeSet<String> =
        decoys::scramble(&mut bench, dice, &link_paths).into_iter().collect();
    let expect = dice.toss().then_some(design.pixel);
    let report = check(&bench, &Options::default(), expect);
    let Report { timing, pins: Some(pins), .. } = &report else {
        return Some(messages(&report).concat().replace("\n", ""));
    };

    let clocks = if tap == Tap::Pins { &[][..] } else { &pins.clocks };
    let bus = |pin: &Pin| pin.path.split('[').next().unwrap().to_owned();
    let found: BTreeSet<String> =
        pins.signals().filter(|pin| !clocks.contains(pin)).map(bus).collect();
    let sizes = [timing.h_active, timing.h_total, timing.v_active, timing.v_total];
    let wanted =
        [design.across[0], design.across.iter().sum(), design.down[0], design.down.iter().sum()];
    let is_right = pins.tap == tap
        && found == link_paths
        && sizes == wanted.map(|size| Some(size.into()))
        && codes(&report).is_empty();
    (!is_right).then(|| {
        let widths = |paths: Vec<&String>| {
            paths
                .iter()
                .map(|path| {
                    bench
                        .signals
                        .iter()
                        .find(|signal| signal.path == **path)
                        .map_or(1, |signal| signal.width)
                })
                .collect::<Vec<_>>()
        };
        let (lost, extra) = (
            widths(link_paths.difference(&found).collect()),
            widths(found.difference(&link_paths).collect()),
        );
        let what = format!(
            "{} x{} {:?} with {}",
            design.mapping,
            design.channels,
            design.syncs,
            expect.is_some()
        );
        format!(
            "{what}: {} lacks {lost:?}, has {extra:?} too, is {sizes:?}: {:?} by {:?}",
            pins.tap,
            codes(&report),
            pins.evidence
        )
    })
}

#[test]
fn words_are_found() {
    each_seed(SEEDS, |dice| {
        let (design, mut order) =
            (design(dice), dice.pick(&[[6, 5, 4, 3, 2, 1, 0], [0, 1, 2, 3, 4, 5, 6]]));
        order.rotate_left(dice.pick(&[0, 0, 0, 2, 3, 5]));
        let mut words = design.words();
        if dice.toss() {
            words.push(vec![0b110_0011; words[0].len()]);
        }
        words.iter_mut().flatten().for_each(|word| *word = in_order(*word, order));
        let mut bench = design.bench();
        if dice.toss() {
            if dice.toss() {
                words.reverse();
            }
            bench.add("tb.packed", 7 * words.len(), joined(&words, 7));
        } else {
            (0..).zip(words).for_each(|(lane, words)| bench.add(&format!("tb.w{lane}"), 7, words));
        }
        search_among_decoys(&design, bench, Tap::Words, dice)
    });
}

#[test]
fn pixels_are_found() {
    each_seed(SEEDS, |dice| {
        let design = design(dice);
        let mut bench = design.pixel_bench();
        if dice.toss() {
            let mut colors: Vec<Vec<u128>> = bench
                .signals
                .drain(bench.signals.len() - 3 * design.channels as usize..)
                .map(|signal| signal.values)
                .collect();
            if dice.toss() {
                colors.chunks_mut(3).for_each(<[_]>::reverse);
            }
            let pixels = dice.pick(&[1, design.channels as usize]);
            for (at, colors) in colors.chunks(3 * pixels).enumerate() {
                bench.add(
                    &format!("tb.rgb{at}"),
                    colors.len() * design.depth(),
                    joined(colors, design.depth()),
                );
            }
        }
        search_among_decoys(&design, bench, Tap::Pixels, dice)
    });
}

#[test]
fn pins_are_found() {
    each_seed(SEEDS, |dice| {
        let design = design(dice);
        let mut dump = design.dump();
        // Without meaningful names, a second clock cannot be assigned to its channel.
        dump.wires.retain(|wire| wire.path != "tb.even_clk");
        let bench = Bench {
            pins: Some(dump),
            clocks: vec![("tb.pixel_clk".into(), 1.0)],
            ..design.bench()
        };
        search_among_decoys(&design, bench, Tap::Pins, dice)
    });
}

#[test]
fn decoys_alone_are_not_a_link() {
    each_seed(SEEDS, |dice| {
        let (mut bench, count) = (Design::default().bench(), 10 + dice.below(120));
        decoys::add(&mut bench, dice, count, 1500);
        decoys::scramble(&mut bench, dice, &[]);
        let report = check(&bench, &Options::default(), dice.toss().then_some(noise as Pixel));
        (codes(&report) != ["no-link"])
            .then(|| format!("{:?} {:?}", codes(&report), report.pins.map(|pins| pins.evidence)))
    });
}

#[test]
fn words_are_found_among_more_buses_than_can_be_recorded() {
    let (design, dice) = (design(&mut Dice(0)), &mut Dice(1));
    let (mut bench, words) = (design.bench(), design.words());
    // Each bus changes so rarely that it may be constant between lines, as color is.
    for at in 0..600 {
        let mut value = 0;
        let next = |_| {
            value = if dice.below(40) == 0 { dice.below(128) as u128 } else { value };
            value
        };
        let letters: String = [at / 100, at / 10, at]
            .iter()
            .map(|digit| char::from(b'j' + (digit % 10) as u8))
            .collect();
        bench.add(&format!("tb.{letters}.q{letters}"), 7, (0..words[0].len()).map(next).collect());
    }
    bench.add_words(&design, "tb.u.j");
    let report = check(&bench, &Options::default(), None);
    finds(&report, &[], "");
    assert_eq!(report.pins.unwrap().lanes[0].path, "tb.u.j0");
}
