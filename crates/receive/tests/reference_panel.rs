//! The product against the reference panel, on random links with random damage.

mod common;

use common::*;
use lvdssim_link::{Channels, Levels, Link, ReferencePanel, Screen};
use lvdssim_receive::{Options, compare};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// Whether the reference panel gets a frame, keeps lock, and shows only the design's picture.
fn reference_accepts(design: &Design, dump: &Dump) -> bool {
    let (channels, mapping) =
        (Channels::new(design.channels as usize).unwrap(), design.mapping.parse());
    let link = Link::new(design.mode(), channels, mapping.unwrap()).unwrap();
    let (mut panel, mut has_locked, depth) =
        (ReferencePanel::new(&link), false, link.mapping().depth());
    let per_channel = dump.wires.len() / channels.count();
    for slot in 0..dump.wires[0].slots.len() {
        let mut levels = Levels::default();
        for (at, wire) in dump.wires.iter().enumerate() {
            let level = Some(wire.slots[slot] == b'1').filter(|_| wire.slots[slot] != b'x');
            match (at / per_channel, at % per_channel) {
                (channel, 0) => levels.clocks[channel] = level,
                (channel, lane) => levels.lanes[channel][lane - 1] = level,
            }
        }
        let screen = panel.step(levels);
        has_locked |= screen == Screen::Locked;
        // A pixel stays for a whole frame, so a look in every line misses none but the very last.
        let looks = slot % (7 * design.line_words()) == 0 || slot + 1 == dump.wires[0].slots.len();
        if screen == Screen::LostLock
            || screen == Screen::Locked && looks && {
                let shown = panel.picture();
                let mut places =
                    (0..design.down[0]).flat_map(|y| (0..design.across[0]).map(move |x| (x, y)));
                places.any(|(x, y)| {
                    shown.pixel(x, y, depth) != (design.pixel)(x, y).map(|own| own >> (10 - depth))
                })
            }
        {
            return false;
        }
    }
    // It waits a word longer than the product before it trusts the last word of a frame.
    has_locked || stops_with_first_frame(design, dump)
}

/// Whether all pins go quiet for good within two words of the first frame's last pixel.
fn stops_with_first_frame(design: &Design, dump: &Dump) -> bool {
    let last = design.slot_of(0, design.across[0] - 1, design.down[0] - 1);
    let is_quiet = |slots: &[u8]| slots.iter().all(|&slot| slot == slots[0] && slot != b'x');
    dump.wires.iter().zip(design.dump().wires).all(|(wire, sound)| {
        wire.slots.starts_with(&sound.slots[..last])
            && wire.slots.get(last + 2 * 7..).is_none_or(is_quiet)
    })
}

fn designs() -> impl Strategy<Value = Design> {
    let pixels: [Pixel; 5] = [noise, smooth, bars, |_, _| [0; 3], |_, _| [1023; 3]];
    let axes = ([4..14u32, 0..3, 1..3, 0..3], [2..7u32, 1..3, 1..3, 0..3]);
    random::designs_within(axes, pixels.into(), 2..5)
}

/// One kind of damage, to some wires, from some slot on, for some slots or for good.
#[derive(Debug, Clone)]
struct Damage {
    kind: u8,
    wires: (u8, usize),
    start: f64,
    length: usize,
}

fn damages() -> impl Strategy<Value = Damage> {
    let length = prop_oneof![1..8usize, 7..60usize, 60..2000usize, Just(usize::MAX / 2)];
    (0..9u8, (0..4u8, 0..60usize), 0.0..1.0, length)
        .prop_map(|(kind, wires, start, length)| Damage { kind, wires, start, length })
}

impl Damage {
    fn apply(&self, dump: &mut Dump) {
        let (count, all) = (dump.wires.len(), dump.wires[0].slots.len());
        let start = (self.start * all as f64) as usize;
        let (end, words) = (all.min(start + self.length), 7 * (1 + self.length % 40));
        for (at, wire) in dump.wires.iter_mut().enumerate() {
            let is_hit = match self.wires {
                (0 | 1, one) => at == one % count,
                (2, _) => !wire.path.contains("clk"),
                _ => true,
            };
            let slots = &mut wire.slots;
            match self.kind {
                // Words are lost or sent again, on all wires.
                0 => drop(
                    slots.drain(start..all.min(start + words).min(start + (all - start) / 7 * 7)),
                ),
                1 => {
                    drop(slots.splice(
                        start..start,
                        slots[start - start.min(words) / 7 * 7..start].to_vec(),
                    ))
                }
                _ if !is_hit => {}
                2 => slots[start..end].fill(b'0'),
                3 => slots[start..end].fill(b'1'),
                4 => slots[start..end].fill(b'x'),
                5 | 6 => slots[start..end]
                    .iter_mut()
                    .filter(|slot| **slot != b'x')
                    .for_each(|slot| *slot ^= 1),
                7 => slots[start..end].rotate_right((end - start).min(1 + self.length % 8)),
                _ => slots[start..end].rotate_left((end - start).min(1)),
            }
        }
    }
}

/// What real links do that is no fault.
#[derive(Debug, Clone)]
struct Habit {
    /// Words of `x` on all wires, and then on the lanes alone, before the link starts.
    unknown: [usize; 2],
    /// Where in the first frame the capture starts, and where in the last it ends.
    cut: [f64; 2],
    /// A reset: where in the second frame, for how many words, and with what level.
    reset: Option<(f64, usize, u8)>,
    jitter: f64,
    spread: f64,
    /// How many slots the even channel is behind, with its clock.
    even_late: f64,
    is_open_ldi: bool,
}

fn habits() -> impl Strategy<Value = Habit> {
    let reset =
        proptest::option::of((0.0..1.0, 30..200usize, proptest::sample::select(&b"01z"[..])));
    let edges = (0.0..0.05, prop_oneof![Just(0.0), 0.0..0.005], -0.9..0.9);
    ([0..30usize, 0..30], [0.0..1.0, 0.0..1.0], reset, edges, any::<bool>()).prop_map(
        |(unknown, cut, reset, (jitter, spread, even_late), is_open_ldi)| Habit {
            unknown,
            cut,
            reset,
            jitter,
            spread,
            even_late,
            is_open_ldi,
        },
    )
}

impl Habit {
    fn dump(&self, design: &Design) -> Dump {
        let (mut dump, frame) = (
            Design { frames: design.frames + 2, ..design.clone() }.dump(),
            7 * design.frame_words(),
        );
        if self.is_open_ldi && design.channels == 2 {
            each_word(&mut dump.wire("even_d2").slots, |word| word[..3].fill(b'0'));
        }
        if let Some((at, words, level)) = self.reset {
            dump.reset(2 * frame + (at * frame as f64) as usize, words, level);
        }
        let [start, end] = self.cut.map(|share| (share * frame as f64) as usize);
        for wire in &mut dump.wires {
            let idle = if wire.path.contains("clk") { b"1100011" } else { b"xxxxxxx" };
            let sent = &wire.slots[start / 7 * 7..wire.slots.len() - end];
            wire.slots =
                [&vec![b'x'; 7 * self.unknown[0]], &idle.repeat(self.unknown[1]), sent].concat();
            wire.delay_ps =
                [if wire.path.contains("even") { self.even_late * dump.slot_ps } else { 0.0 }; 2];
        }
        (dump.jitter_ps, dump.spread) = ((self.jitter * dump.slot_ps).min(100.0), self.spread);
        dump.start_ps = dump.slot_ps;
        dump
    }
}

fn cases(usual: u32) -> ProptestConfig {
    let cases = std::env::var("PROPTEST_CASES").map_or(usual, |cases| cases.parse().unwrap());
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(7),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

proptest! {
    #![proptest_config(cases(400))]

    #[test]
    fn what_the_reference_panel_refuses_fails(design in designs(), damages in proptest::collection::vec(damages(), 1..3)) {
        let sound = design.dump();
        prop_assert!(reference_accepts(&design, &sound));
        let dump = sound.clone().with(|dump| damages.iter().for_each(|damage| damage.apply(dump)));
        if !reference_accepts(&design, &dump) {
            let report = design.check_all(&dump);
            prop_assert!(fails(&report), "{:?} {:?}", codes(&report), report.judged);
            let mut options = design.options();
            options.compare_timing = true;
            let golden = Design { frames: design.frames + 2, ..design.clone() }.dump();
            let compared = compare((capture(&golden), &Options::default()), (capture(&dump), &options), false).unwrap();
            prop_assert!(!compared.is_equal(), "{:?}", compared.judged);
        }
    }

    #[test]
    fn a_legal_link_passes(design in designs(), habit in habits()) {
        let dump = habit.dump(&design);
        prop_assert!(reference_accepts(&design, &dump));
        let report = design.check_all(&dump);
        prop_assert!(codes(&report).is_empty(), "{:?} {:?}", messages(&report), report.judged);
    }
}
