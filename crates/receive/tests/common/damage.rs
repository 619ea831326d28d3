//! Random changes to the pins of a link: damage, and legal variations.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{Design, Dump, each_word};

/// One kind of damage to some wires. It starts at some slot, and is temporary or permanent.
#[derive(Debug, Clone)]
pub struct Damage {
    kind: u8,
    wires: (u8, usize),
    start: f64,
    length: usize,
}

pub fn damages() -> impl Strategy<Value = Damage> {
    let length = prop_oneof![1..8usize, 7..60usize, 60..2000usize, Just(usize::MAX / 2)];
    (0..9u8, (0..4u8, 0..60usize), 0.0..1.0, length)
        .prop_map(|(kind, wires, start, length)| Damage { kind, wires, start, length })
}

impl Damage {
    pub fn apply(&self, dump: &mut Dump) {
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

/// Behavior of real links that is not a fault.
#[derive(Debug, Clone)]
pub struct LegalVariation {
    /// The number of words before the link starts with `x` on all wires, then on the data lanes
    /// only.
    unknown: [usize; 2],
    /// The fraction of a frame that is cut from the start of the capture, and from its end.
    cut: [f64; 2],
    /// A reset: its position as a fraction of a frame, its length in words, and the wires' level.
    reset: Option<(f64, usize, u8)>,
    jitter: f64,
    spread: f64,
    /// The delay of the even channel and its clock, in slots.
    even_late: f64,
    is_open_ldi: bool,
}

pub fn legal_variations() -> impl Strategy<Value = LegalVariation> {
    let reset =
        proptest::option::of((0.0..1.0, 30..200usize, proptest::sample::select(&b"01z"[..])));
    let edges = (0.0..0.05, prop_oneof![Just(0.0), 0.0..0.005], -0.9..0.9);
    ([0..30usize, 0..30], [0.0..1.0, 0.0..1.0], reset, edges, any::<bool>()).prop_map(
        |(unknown, cut, reset, (jitter, spread, even_late), is_open_ldi)| LegalVariation {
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

impl LegalVariation {
    pub fn dump(&self, design: &Design) -> Dump {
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
        let [start, end] = self.cut.map(|fraction| (fraction * frame as f64) as usize);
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

pub fn cases(default_count: u32) -> ProptestConfig {
    let cases =
        std::env::var("PROPTEST_CASES").map_or(default_count, |cases| cases.parse().unwrap());
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(7),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}
