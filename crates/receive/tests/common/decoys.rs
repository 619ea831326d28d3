//! Decoys (signals that are not part of the link) and meaningless names, generated from a seed.

use super::bench::Bench;
use super::{Design, MAPPINGS, Pixel, hash, noise, smooth};

/// A deterministic generator of random choices. The field is the seed.
pub struct Dice(pub u64);

impl Dice {
    pub fn below(&mut self, count: usize) -> usize {
        self.0 = hash(self.0);
        (self.0 % count as u64) as usize
    }

    pub fn toss(&mut self) -> bool {
        self.below(2) == 0
    }

    pub fn pick<T: Clone>(&mut self, all: &[T]) -> T {
        all[self.below(all.len())].clone()
    }

    pub fn shuffle<T>(&mut self, all: &mut [T]) {
        (1..all.len()).for_each(|at| all.swap(at, self.below(at + 1)));
    }

    /// A meaningless name: random letters, or a net number as in a netlist.
    pub fn name(&mut self, is_numbered: bool) -> String {
        if is_numbered {
            format!("n{}", self.below(1 << 24))
        } else {
            (0..6).map(|_| self.pick(&['j', 'q', 'z', 'w', 'y', 'u', 'f', 'm'])).collect()
        }
    }
}

/// A small random design with any mapping and number of channels.
pub fn design(dice: &mut Dice) -> Design {
    let mut even = |min: usize, more: usize| 2 * (min + dice.below(more)) as u32;
    let (across, down) =
        ([even(16, 12), even(1, 3), even(2, 3), even(2, 4)], [even(3, 4), 2, 2, even(1, 2)]);
    Design {
        across,
        down,
        syncs: (dice.below(4) > 0).then(|| [dice.toss(), dice.toss()]),
        channels: dice.pick(&[1, 1, 2]),
        mapping: dice.pick(&MAPPINGS),
        pixel: dice.pick(&[noise as Pixel, smooth]),
        link_mhz: dice.pick(&[40.0, 62.5, 71.3]),
        ..Design::default()
    }
}

/// Runs `test` for the first `count` seeds, or for the number in the environment variable `SEEDS`.
/// `test` returns a description if it fails. Panics with all such descriptions.
pub fn each_seed(count: u64, test: impl Fn(&mut Dice) -> Option<String>) {
    let count = std::env::var("SEEDS").map_or(count, |count| count.parse().unwrap());
    let describe = |seed| Some(format!("seed {seed}: {}", test(&mut Dice(seed))?));
    let failures: Vec<String> = (0..count).filter_map(describe).collect();
    assert!(failures.is_empty(), "{} seeds:\n{}", failures.len(), failures.join("\n"));
}

/// Adds `count` decoy signals that carry no picture, and some unrelated clocks.
pub fn add(bench: &mut Bench, dice: &mut Dice, count: usize, length: usize) {
    for at in 0..count {
        let width = dice.pick(&[1, 1, 1, 2, 3, 4, 5, 6, 7, 8, 8, 10, 12, 16, 18, 21, 24, 28, 32]);
        let (kind, seed, every) = (dice.below(7), dice.below(1 << 30) as u64, 2 + dice.below(90));
        let (active, burst) = (1 + dice.below(every - 1), 3 + dice.below(9));
        let random = |at: usize| u128::from(hash(seed << 20 | at as u64));
        let value = |word: usize| match kind {
            0 => random(0),
            1 => random(word),
            2 => random(word / every),
            3 => word as u128,
            4 => (word % every) as u128,
            5 => u128::from(word % every < active),
            // Bursts, with pauses of any length between them.
            _ => {
                u128::from(word % every < active && random(word / (every * burst + 1)) % 3 != 0)
                    * random(word)
            }
        };
        let scope = dice.pick(&["tb", "tb", "tb.cpu", "tb.cpu.alu"]);
        bench.add(
            &format!("{scope}.decoy_{}", "x".repeat(at + 1)),
            width,
            (0..length).map(|word| value(word) & ((1 << width) - 1)).collect(),
        );
    }
    for (at, share) in [0.5, 2.0 / 7.0, 0.713, 1.37, 3.0].into_iter().enumerate() {
        if dice.below(3) == 0 {
            bench.clocks.push((format!("tb.other{at}"), share));
        }
    }
}

/// Gives every signal a meaningless name, and shuffles them. Returns the new paths of `kept`.
pub fn scramble(bench: &mut Bench, dice: &mut Dice, kept: &[String]) -> Vec<String> {
    let (mut renamed, is_numbered) = (kept.to_vec(), dice.toss());
    let wires = bench.pins.iter_mut().flat_map(|dump| &mut dump.wires).map(|wire| &mut wire.path);
    let paths = bench
        .signals
        .iter_mut()
        .map(|signal| &mut signal.path)
        .chain(bench.clocks.iter_mut().map(|clock| &mut clock.0));
    for path in paths.chain(wires) {
        let new = format!("{}.{}", path.rsplit_once('.').unwrap().0, dice.name(is_numbered));
        kept.iter()
            .zip(&mut renamed)
            .filter(|entry| entry.0 == path)
            .for_each(|entry| entry.1.clone_from(&new));
        *path = new;
    }
    dice.shuffle(&mut bench.signals);
    dice.shuffle(&mut bench.clocks);
    renamed
}
