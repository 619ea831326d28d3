//! The fast path for clean periods, which nearly all periods are. The rest of the PLL handles every
//! case without this module, and gives the same result for each period that is sampled here.

use lvdssim_link::SLOTS;
use lvdssim_wave::Step;

use super::{Period, Pll, SETTLING, Word, is_misshapen, join};
use crate::sample::pins::edges::Edges;
use crate::sample::pins::sweep::{FineGrid, Samples};
use crate::sample::slots::BINS;
use crate::sample::window;

/// The number of pins whose samples fit in a `u64`.
const HALF_PINS: usize = 8;

impl Pll {
    /// Samples clean periods from the start of `steps`, where the clock has just risen. It leaves
    /// the last period of a window to the general path. Returns the number of steps consumed.
    pub(super) fn follow_steady(&mut self, steps: &[Step]) -> usize {
        let is_settled = self.run > SETTLING && self.pause_tracker.is_none();
        if !is_settled
            || !self.carry.as_ref().is_some_and(Period::is_clean)
            || self.levels.unknown & self.layout.wires != 0
        {
            return 0;
        }
        if self.layout.pins <= HALF_PINS {
            self.steady_periods::<1>(steps)
        } else {
            self.steady_periods::<2>(steps)
        }
    }

    #[inline(never)]
    fn steady_periods<const HALVES: usize>(&mut self, steps: &[Step]) -> usize {
        let (mut taken, mut last) = (0, self.levels);
        let Some(Period { high: mut before, mut fall, .. }) = self.carry else { return 0 };
        while self.window.periods + 1 < window::PERIODS {
            let rest = &steps[taken..];
            let Some((falls, rises)) = next_edges(rest, self.clock) else { break };
            let (word_steps, end) = (&rest[..rises], rest[rises].time);
            let (start, length) = (rest[0].time, end - rest[0].time);
            if !self.is_steady(length) {
                break;
            }
            let Some(grid) = self.grids.get(end, length).fine() else { break };
            let Some(sweep) = Sweep::<HALVES>::of(last, word_steps, grid, length, &self.edges)
            else {
                break;
            };
            let falls = grid.position(&rest[falls]);
            let is_unpaired = |step: &Step| self.layout.unpaired(step) != 0;
            if sweep.unknown & self.layout.wires != 0
                || is_misshapen(falls)
                || self.layout.paired != 0
                    && (is_unpaired(&last) || word_steps.iter().any(is_unpaired))
                || sweep.fresh != 0 && !self.record_edges(last, word_steps, grid)
            {
                break;
            }
            let high = sweep.high.all();
            self.words.push(Word {
                levels: join(before, high),
                rise: start,
                period: length,
                remarks: None,
            });
            self.window.add(length, falls);
            (self.period, self.run) = (length, self.run + 1);
            (before, fall, last, taken) = (high, falls, word_steps[rises - 1], taken + rises);
        }
        if let [.., earlier, last] = steps[..taken] {
            (self.levels, self.changed) = (last, earlier.high ^ last.high);
            self.rise = Some(steps[taken].time);
            self.carry = Some(Period { high: before, fall, flaws: None });
        }
        taken
    }

    /// Records the edges of a period in the window. It does no harm if the general path records
    /// them again. Returns true if no edge is at a sampling point.
    #[inline(never)]
    fn record_edges(&mut self, mut last: Step, steps: &[Step], grid: FineGrid) -> bool {
        for step in steps {
            self.edges.see(grid.position(step) % BINS, &last, step);
            last = *step;
        }
        self.edges.on_sample == 0
    }
}

/// The index of the first step in which `clock` is not high, and of the next step in which it is
/// high again.
#[inline(always)]
fn next_edges(steps: &[Step], clock: u32) -> Option<(usize, usize)> {
    // A period has at most one step per slot, unless its wires are skewed.
    if let Some([_, usual @ ..]) = steps.first_chunk::<{ SLOTS + 1 }>() {
        let levels = usual.iter().rev().fold(0, |levels, step| 2 * levels + (step.high & clock));
        let levels = levels >> clock.trailing_zeros();
        if let later @ 1.. = levels & (levels + 1) {
            return Some((
                1 + levels.trailing_ones() as usize,
                1 + later.trailing_zeros() as usize,
            ));
        }
    }
    let falls = 1 + steps.get(1..)?.iter().position(|step| step.high & clock == 0)?;
    let rises = falls + 1 + steps[falls + 1..].iter().position(|step| step.high & clock != 0)?;
    Some((falls, rises))
}

/// The result of one pass over the steps of a period.
struct Sweep<const HALVES: usize> {
    high: Samples<HALVES>,
    /// The wires that are unknown at any time in the period.
    unknown: u32,
    /// The lanes that have an edge in a bin where the window has no such edge yet.
    fresh: u32,
}

impl<const HALVES: usize> Sweep<HALVES> {
    /// Sweeps the `steps` that follow `last`. Returns `None` if two steps are within half a slot.
    #[inline(never)]
    fn of(last: Step, steps: &[Step], grid: FineGrid, length: u64, edges: &Edges) -> Option<Self> {
        let half_slot = length / (2 * SLOTS as u64);
        let (mut last, mut sweep) =
            (last, Sweep { high: Samples::of(last.high), unknown: 0, fresh: 0 });
        for step in steps {
            if step.time - last.time <= half_slot {
                return None;
            }
            let (position, changed) = (grid.position(step), last.high ^ step.high);
            sweep.fresh |= edges.unseen(position % BINS, changed, step.high);
            sweep.high = sweep.high.flipped(changed, edges.samples_after(position));
            (last, sweep.unknown) = (*step, sweep.unknown | step.unknown);
        }
        Some(sweep)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::RngExt;
    use proptest::test_runner::{RngAlgorithm, TestRng};

    use super::*;
    use crate::sample::pins::edges::SampleOffset;
    use crate::sample::pins::layout::Layout;

    /// The steps of a link with one clock and random data. Five in `rarity` edges have a fault.
    fn link(layout: Layout, slot: u64, rarity: u32, random: &mut TestRng) -> Vec<Step> {
        let mut edges = Vec::new();
        let skew = random.random_range(0..2) * slot / 7;
        for number in 1..SLOTS as u64 * 600 {
            for pin in 0..layout.pins {
                let is_clock = pin == layout.lanes;
                let is_high = if is_clock { number % 7 < 4 } else { random.random() };
                let time = number * slot + number / 3 + skew * u64::from(pin == 1);
                for wire in (pin..layout.wires.count_ones() as usize).step_by(layout.pins) {
                    let level = Some(is_high == (wire == pin));
                    edges.extend(match random.random_range(0..rarity) {
                        0 => vec![(time + random.random_range(0..slot), wire, level)],
                        1 => vec![(time + slot / 2, wire, level)],
                        2 => vec![
                            (time, wire, None),
                            (time + random.random_range(1..slot), wire, level),
                        ],
                        3 => vec![
                            (time, wire, level.map(|is_high| !is_high)),
                            (time + slot / 9, wire, level),
                        ],
                        4 => vec![],
                        _ => vec![(time, wire, level)],
                    });
                }
            }
        }
        edges.sort_by_key(|edge| edge.0);
        let mut steps = Vec::new();
        let mut now = Step::default();
        for instant in edges.chunk_by(|one, next| one.0 == next.0) {
            for &(time, wire, level) in instant {
                let set = |bits: u32, is: bool| bits & !(1 << wire) | u32::from(is) << wire;
                now = Step {
                    time,
                    high: set(now.high, level == Some(true)),
                    unknown: set(now.unknown, level.is_none()),
                };
            }
            steps.push(now);
        }
        steps.dedup_by_key(|step| (step.high, step.unknown));
        steps
    }

    /// Everything that the PLL outputs, as text, when it gets `steps` in batches of `batch_size`.
    fn words(
        layout: Layout,
        slot: u64,
        sample_offset: SampleOffset,
        steps: &[Step],
        batch_size: usize,
    ) -> Vec<String> {
        let mut pll = Pll::new(layout, 0, SLOTS as u64 * slot, sample_offset);
        for batch in steps.chunks(batch_size) {
            pll.push(batch);
        }
        let end = format!("{:?}", pll.finish(steps[steps.len() - 1].time + slot));
        let text = |Word { levels, rise, period, remarks }: &Word| {
            let remarks =
                remarks.as_ref().map(|remarks| (&remarks.pause, remarks.defects, &remarks.windows));
            format!("{:?} {rise} {period} {remarks:?}", &levels[..layout.pins])
        };
        pll.words.iter().map(text).chain([end]).collect()
    }

    /// Steps that are pushed one at a time never give the fast path a whole period.
    #[test]
    fn the_fast_path_gives_the_same_words_as_the_general_path() {
        let mut random = TestRng::deterministic_rng(RngAlgorithm::ChaCha);
        for case in 0..72 {
            let lanes = [3, 7, 10][case % 3];
            let pins = lanes + 1;
            let is_paired = case / 3 % 2 == 1;
            let paired = if is_paired { (1 << pins) - 1 } else { 0 };
            let wires = (1 << (pins << usize::from(is_paired))) - 1;
            let layout = Layout { lanes, pins, paired, wires, inverted: 0 };
            let slot = [2597, 1000, 9_000_000][case / 6 % 3];
            let rarity = [3000, 60_000][case / 18 % 2];
            let sample_offset = SampleOffset { early: 0, late: case as u16 / 36 };
            let steps = link(layout, slot, rarity, &mut random);
            let [singly, at_once] =
                [1, 1000].map(|batch_size| words(layout, slot, sample_offset, &steps, batch_size));
            assert!(singly.len() > 400, "case {case}");
            assert_eq!(singly.len(), at_once.len(), "case {case}");
            for (one, other) in singly.iter().zip(&at_once) {
                assert_eq!(one, other, "case {case}");
            }
        }
    }
}
