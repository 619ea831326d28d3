//! One clock's words. As in a receiver's PLL, each period of the clock lane is cut into seven
//! slots, so the clock may wander, and every pin is sampled in the middle of each.

mod steady;

use lvdssim_link::{CLOCK_WORD, SLOTS};
use lvdssim_wave::Step;

use super::edges::{Edges, SampleOffset};
use super::glitches::Glitches;
use super::layout::Layout;
use super::silence::Silence;
use super::sweep::{Grid, Grids, Samples, Sweep};
use crate::pins::{PinSet, pin_set};
use crate::sample::defects::Defects;
use crate::sample::pause::{BEAT_PARTS, Pause, SLOWEST};
use crate::sample::slots::{ALL_SLOTS, BINS, HALF_SLOT, RISING_SLOT};
use crate::sample::window::{self, Window};

/// More steps than this without a rising edge are not kept, since the clock has stopped.
const MAX_PENDING: usize = 4096;
/// Periods after the clock starts whose edges are not measured, since a PLL is still settling.
const SETTLING: u64 = 8;
/// The bins for which a clock is high.
const HIGH: usize = CLOCK_WORD.count_ones() as usize * BINS;
/// A fall this far from its place is in another slot, and not just late or early.
const MISSHAPEN: usize = 3 * BINS / 4;

/// A word of every pin.
#[derive(Clone)]
pub(super) struct Word {
    /// A byte a pin.
    pub levels: [u8; 16],
    /// When its clock rises, and the period from there.
    pub rise: u64,
    pub period: u64,
    /// Few words have any.
    pub remarks: Option<Box<Remarks>>,
}

#[derive(Clone, Default)]
pub(super) struct Remarks {
    /// What came before the word.
    pub pause: Option<Pause>,
    pub defects: Defects,
    /// What ends with it, on its own clock and on the other channel's.
    pub windows: [Option<Window>; 2],
}

/// The seven samples of one period of the clock, a byte for each pin, the first in bit 6.
#[derive(Clone)]
struct Period {
    high: u128,
    /// The bin in which the clock falls.
    fall: usize,
    flaws: Option<Box<Flaws>>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Flaws {
    unknown: u128,
    unpaired: u128,
    glitched: PinSet,
    on_sample: PinSet,
}

impl Period {
    fn flaws(&self) -> Flaws {
        self.flaws.as_deref().copied().unwrap_or_default()
    }

    fn is_plain(&self) -> bool {
        self.flaws.is_none() && !is_misshapen(self.fall)
    }
}

/// Over the periods of the open window.
#[derive(Clone, Copy, Default)]
struct Sums {
    periods: u32,
    time: u64,
    high_bins: usize,
}

impl Sums {
    #[inline(always)]
    fn add(&mut self, length: u64, fall: usize) {
        self.periods += 1;
        self.time += length;
        self.high_bins += fall;
    }
}

#[derive(Clone)]
pub(super) struct Pll {
    layout: Layout,
    /// Its clock's bit in a step.
    pub clock: u32,
    /// The pins that its windows are about.
    pub watched: PinSet,
    usual_period: u64,
    period: u64,
    /// The levels before the steps that are not yet sampled, and the wires that changed there.
    levels: Step,
    changed: u32,
    /// Whether the clock's last known level was low.
    was_low: bool,
    pending: Vec<Step>,
    rise: Option<u64>,
    /// The period before, which holds the first five slots of the next word.
    carry: Option<Period>,
    /// Words since the clock last lost its beat.
    run: u64,
    /// From then until the next word, and whether steps of this period have gone to it already.
    silence: Option<Silence>,
    stalled: bool,
    grids: Grids,
    edges: Edges,
    glitches: Glitches,
    window: Sums,
    pub words: Vec<Word>,
}

impl Pll {
    pub fn new(layout: Layout, clock: usize, period: u64, sample_offset: SampleOffset) -> Pll {
        Pll {
            layout,
            clock: 1 << (layout.lanes + clock),
            watched: pin_set(0..layout.pins),
            usual_period: period.max(1),
            period: period.max(1),
            levels: Step { time: 0, high: 0, unknown: u32::MAX },
            changed: 0,
            was_low: false,
            pending: Vec::new(),
            rise: None,
            carry: None,
            run: 0,
            silence: None,
            stalled: false,
            grids: Grids::new(),
            edges: Edges::new(layout.data(), sample_offset),
            glitches: Glitches::default(),
            window: Sums::default(),
            words: Vec::new(),
        }
    }

    /// Adds the words that `steps` complete.
    pub fn push(&mut self, steps: &[Step]) {
        let (mut from, mut at) = (0, 0);
        while let Some(step) = steps.get(at) {
            let is_high = step.high & self.clock != 0;
            if self.was_low && is_high {
                if self.pending.is_empty() {
                    self.rises(&steps[from..at], step.time);
                } else {
                    let mut joined = std::mem::take(&mut self.pending);
                    joined.extend_from_slice(&steps[from..at]);
                    self.rises(&joined, step.time);
                }
                at += self.follow_steady(&steps[at..]);
                from = at;
            }
            // An edge may pass through an unknown level.
            self.was_low = !is_high && (self.was_low || step.unknown & self.clock == 0);
            at += 1;
        }
        self.pending.extend_from_slice(&steps[from..]);
        if self.pending.len() > MAX_PENDING {
            let steps = std::mem::take(&mut self.pending);
            self.lose_beat(&steps);
            self.stalled = true;
        }
    }

    /// Adds the last word, if the capture, which ends at `end`, shows its last two slots. It
    /// returns the window that was open, and the pause that the capture ends in, if it does.
    pub fn finish(&mut self, end: u64) -> (Option<Window>, Option<Pause>) {
        let (steps, period) = (std::mem::take(&mut self.pending), self.period);
        let window = (self.run > SETTLING && self.window.periods > 0).then(|| self.close_window());
        let last_sample = period / (2 * SLOTS as u64) * 3;
        if let Some(rise) = self.rise.filter(|rise| end.saturating_sub(*rise) > last_sample) {
            let shown = &steps[..steps.partition_point(|step| step.time - rise < period)];
            let samples = self.sample(shown, rise.saturating_add(period), period);
            // A dump that is switched off makes everything unknown, the clock too.
            if self.of_clock(samples.flaws().unknown) >> RISING_SLOT == 0 {
                self.emit(samples, rise);
            }
        }
        self.lose_beat(&steps);
        (window, self.silence.take().and_then(|silence| silence.finish(end)))
    }

    /// The clock rises at `end`, after `steps`.
    #[inline(always)]
    fn rises(&mut self, steps: &[Step], end: u64) {
        let stalled = std::mem::take(&mut self.stalled);
        let Some(start) = self.rise.replace(end) else { return self.first_word(steps, end) };
        let length = end - start;
        let restarts = self.carry.is_none() && is_near(length, self.usual_period);
        if !stalled && (self.is_steady(length) || restarts) {
            if let Some(silence) = &mut self.silence {
                silence.watch(steps);
            }
            self.period = length;
            let samples = self.sample(steps, end, length);
            self.window.add(length, samples.fall);
            self.emit(samples, start);
        } else {
            self.lose_beat(steps);
            self.period = length;
        }
    }

    /// Whether a period of `length` keeps the beat.
    #[inline(always)]
    fn is_steady(&self, length: u64) -> bool {
        is_near(length, self.period) && length / SLOWEST <= self.usual_period
    }

    /// `steps` are no period.
    #[cold]
    fn lose_beat(&mut self, steps: &[Step]) {
        let first = steps.first().copied().unwrap_or(self.levels);
        let new = || Silence::new(self.layout, self.clock, first, self.period, self.run > 0);
        self.silence.get_or_insert_with(new).watch(steps);
        self.levels = steps.last().copied().unwrap_or(self.levels);
        (self.carry, self.run, self.changed) = (None, 0, 0);
    }

    /// A word starts five slots before a rising edge, so a capture can show a whole word before
    /// its first edge. It counts if the clock has its proper shape there.
    #[cold]
    fn first_word(&mut self, steps: &[Step], end: u64) {
        let period = self.sample(steps, end, self.period);
        let clock =
            [period.high, period.flaws().unknown].map(|pins| self.of_clock(pins) & ALL_SLOTS >> 2);
        if clock == [CLOCK_WORD >> (SLOTS - RISING_SLOT), 0] {
            let flaws = Flaws { glitched: 0, on_sample: 0, ..period.flaws() };
            self.carry =
                Some(Period { high: period.high, fall: HIGH, flaws: Some(Box::new(flaws)) });
        }
    }

    fn of_clock(&self, samples: u128) -> u8 {
        samples.to_le_bytes()[self.clock.trailing_zeros() as usize % 16]
    }

    /// Samples the period of `length` that ends at `end`. Each edge flips the samples after it.
    #[inline(always)]
    fn sample(&mut self, steps: &[Step], end: u64, length: u64) -> Period {
        let (first, layout, grid) = (self.levels, self.layout, self.grids.get(end, length));
        let Sweep { high, unknown, shortest, fall, changed } =
            Sweep::of(&first, steps, self.clock, grid, &mut self.edges);
        let before = (first, std::mem::replace(&mut self.changed, changed));
        self.levels = steps.last().copied().unwrap_or(first);

        let unpaired = |any, step: &Step| any | layout.unpaired(step);
        let is_plain = unknown & layout.wires == 0
            && shortest > length / (2 * SLOTS as u64)
            && self.edges.on_sample == 0
            && (layout.paired == 0 || steps.iter().fold(layout.unpaired(&first), unpaired) == 0);
        let flaws = if is_plain { None } else { self.flaws(before, steps, grid, length) };
        Period { high: high.all(), fall, flaws }
    }

    /// What is not plain about the `steps` of a period, which follow the step `before`, if anything is.
    #[inline(never)]
    fn flaws(
        &mut self,
        before: (Step, u32),
        steps: &[Step],
        grid: Grid,
        length: u64,
    ) -> Option<Box<Flaws>> {
        let (first, layout) = (before.0, self.layout);
        let half_slot = (length as f64 * (HALF_SLOT / SLOTS as f64)) as u64;
        let short = self.glitches.find(before, steps, layout.wires, half_slot);
        self.edges.glitches(short.map(|wires| (wires & layout.data()) as PinSet));
        let samples = |wires: &dyn Fn(&Step) -> u32| {
            let flip = |(samples, last): (Samples<2>, u32), step: &Step| {
                let after = self.edges.samples_after(grid.position(step));
                (samples.flipped(last ^ wires(step), after), wires(step))
            };
            steps.iter().fold((Samples::of(wires(&first)), wires(&first)), flip).0.all()
        };
        let flaws = Flaws {
            unknown: samples(&|step| step.unknown & (layout.data() | layout.clocks())),
            unpaired: samples(&|step| layout.unpaired(step)),
            glitched: layout.pins_of(short[0] | short[1]),
            on_sample: std::mem::take(&mut self.edges.on_sample),
        };
        (flaws != Flaws::default()).then(|| Box::new(flaws))
    }

    /// Completes a word with the first two samples of the period that starts at `rise`.
    #[inline(always)]
    fn emit(&mut self, now: Period, rise: u64) {
        let (high, is_flawless) = (now.high, now.flaws.is_none());
        let Some(before) = self.carry.replace(now) else { return };
        let levels = join(before.high, high);
        let is_usual = is_flawless
            && before.is_plain()
            && self.run > SETTLING
            && self.window.periods < window::PERIODS;
        let remarks =
            if is_usual { None } else { Some(self.remarks(before.flaws, before.fall, rise)) };
        self.words.push(Word { levels, rise, period: self.period, remarks });
        self.run += 1;
    }

    /// On the word that starts in a period with these flaws and this `fall`, and ends in the latest.
    #[inline(never)]
    fn remarks(&mut self, before: Option<Box<Flaws>>, fall: usize, rise: u64) -> Box<Remarks> {
        let before = before.map(|flaws| *flaws).unwrap_or_default();
        let now = self.carry.as_ref().map(Period::flaws).unwrap_or_default();
        let Layout { lanes, pins, .. } = self.layout;
        let unknown = join(before.unknown, now.unknown);
        let unpaired = join(before.unpaired, now.unpaired);
        // A clock of even duty falls where it is sampled, and there P and N may differ by a hair.
        let excused = u32::from((fall % BINS).abs_diff(BINS / 2) < BINS / 4);
        let is_unpaired =
            |&pin: &usize| unpaired[pin].count_ones() > if pin < lanes { 0 } else { excused };
        let defects = Defects {
            unknown: std::array::from_fn(|plane| if plane < lanes { unknown[plane] } else { 0 }),
            unknown_clocks: pin_set((lanes..pins).filter(|&pin| unknown[pin] != 0)),
            unpaired: pin_set((0..pins).filter(is_unpaired)),
            glitched: before.glitched,
            on_sample: before.on_sample,
            misshapen: if is_misshapen(fall) {
                self.watched & self.layout.clocks() as PinSet
            } else {
                0
            },
            off_beat: 0,
        };
        let resumed = rise.saturating_sub(self.period);
        let pause = self.silence.take().map(|silence| silence.resume(resumed, self.period));
        let is_due = self.run <= SETTLING || self.window.periods >= window::PERIODS;
        let window = is_due.then(|| self.close_window()).filter(|_| self.run > SETTLING);
        Box::new(Remarks { pause, defects, windows: [window, None] })
    }

    fn close_window(&mut self) -> Window {
        let Sums { periods, time, high_bins } = std::mem::take(&mut self.window);
        let high_slots = high_bins as f32 / BINS as f32 / periods as f32;
        let edges = self.edges.take();
        Window { pins: self.watched, periods, time, high_slots, behind_lead: 0.0, edges }
    }
}

fn is_near(length: u64, period: u64) -> bool {
    length.abs_diff(period) <= period / BEAT_PARTS
}

/// Whether a clock that has its `fall` in this bin is high for a slot too few or too many.
fn is_misshapen(fall: usize) -> bool {
    fall.abs_diff(HIGH) >= MISSHAPEN
}

/// The word of each pin, from the last five samples of one period and the first two of the next.
#[inline(always)]
fn join(before: u128, now: u128) -> [u8; 16] {
    let each = |byte: u8| u64::from_le_bytes([byte; 8]);
    let half = |low: u32| {
        let (before, now) = ((before >> low) as u64, (now >> low) as u64);
        u128::from(before << 2 & each(ALL_SLOTS & !3) | now >> RISING_SLOT & each(3)) << low
    };
    (half(0) | half(64)).to_le_bytes()
}
