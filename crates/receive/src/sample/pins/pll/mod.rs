//! Samples the words of one clock. As in a receiver's PLL, each period of the clock lane is divided
//! into seven slots, so the frequency may drift. Every pin is sampled in the middle of each slot.

mod steady;

use lvdssim_link::{CLOCK_WORD, SLOTS};
use lvdssim_wave::Step;

use super::edges::{Edges, SampleOffset};
use super::glitches::Glitches;
use super::layout::Layout;
use super::pause_tracker::PauseTracker;
use super::sweep::{Grid, Grids, Samples, Sweep};
use crate::pins::{PinSet, pin_set};
use crate::sample::defects::Defects;
use crate::sample::pause::{MAX_PERIOD_RATIO, PERIOD_TOLERANCE_DIVISOR, Pause};
use crate::sample::slots::{ALL_SLOTS, BINS, HALF_SLOT, RISING_SLOT};
use crate::sample::window::{self, Window};

/// After more steps than this without a rising edge, the clock has stopped and the steps are
/// dropped.
const MAX_PENDING: usize = 4096;
/// Edges are not measured for this many periods after the clock starts, while a PLL is settling.
const SETTLING: u64 = 8;
/// The correct high time of a clock, in bins.
const HIGH: usize = CLOCK_WORD.count_ones() as usize * BINS;
/// A falling clock edge that is this many bins from its correct position is in the wrong slot, and
/// not only late or early.
const MISSHAPEN: usize = 3 * BINS / 4;

/// One word on all pins.
#[derive(Clone)]
pub(super) struct Word {
    /// One byte per pin.
    pub levels: [u8; 16],
    /// The time of the word's rising clock edge, and the period that starts there, in picoseconds.
    pub rise: u64,
    pub period: u64,
    /// `None` for most words.
    pub remarks: Option<Box<Remarks>>,
}

/// What the tape stores for a word besides its levels and its time.
#[derive(Clone, Default)]
pub(super) struct Remarks {
    /// The pause directly before the word.
    pub pause: Option<Pause>,
    pub defects: Defects,
    /// The windows that end with the word: for this PLL's clock, and for the other channel's clock.
    pub windows: [Option<Window>; 2],
}

/// One period of the clock, from one rising edge to the next.
#[derive(Clone)]
struct Period {
    /// The seven samples of each pin, one byte per pin, with the first sample in bit 6.
    high: u128,
    /// The position of the falling clock edge, in bins.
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

    fn is_clean(&self) -> bool {
        self.flaws.is_none() && !is_misshapen(self.fall)
    }
}

/// Sums over the periods of the current window.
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
    /// The mask of this PLL's clock in a step.
    pub clock: u32,
    /// The pins that this PLL's windows measure.
    pub watched: PinSet,
    usual_period: u64,
    period: u64,
    /// The last step that has been sampled.
    levels: Step,
    /// The wires that changed in the step `levels`.
    changed: u32,
    /// True if the clock's last known level was low.
    was_low: bool,
    /// The steps since the last rising edge, kept from earlier calls of [`Pll::push`].
    pending: Vec<Step>,
    /// The time of the last rising edge.
    rise: Option<u64>,
    /// The previous period, which holds the first five slots of the next word.
    carry: Option<Period>,
    /// The number of words since the PLL last lost lock.
    run: u64,
    /// Present from a loss of lock until the next word.
    pause_tracker: Option<PauseTracker>,
    /// True if steps of the current period were dropped because there were too many.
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
            pause_tracker: None,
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
            self.lose_lock(&steps);
            self.stalled = true;
        }
    }

    /// Handles the end of the capture at `end`. Adds the last word if the capture includes its last
    /// two slots. Returns the unfinished window, and the pause in which the capture ends, if any.
    pub fn finish(&mut self, end: u64) -> (Option<Window>, Option<Pause>) {
        let steps = std::mem::take(&mut self.pending);
        let period = self.period;
        let window = (self.run > SETTLING && self.window.periods > 0).then(|| self.close_window());
        let last_sample = period / (2 * SLOTS as u64) * 3;
        if let Some(rise) = self.rise.filter(|rise| end.saturating_sub(*rise) > last_sample) {
            let shown = &steps[..steps.partition_point(|step| step.time - rise < period)];
            let samples = self.sample(shown, rise.saturating_add(period), period);
            // A dump that is switched off makes everything unknown, the clock too.
            if self.clock_byte(samples.flaws().unknown) >> RISING_SLOT == 0 {
                self.emit(samples, rise);
            }
        }
        self.lose_lock(&steps);
        (window, self.pause_tracker.take().and_then(|tracker| tracker.finish(end)))
    }

    /// Handles a rising clock edge at `end`. `steps` are the steps since the previous rising edge.
    #[inline(always)]
    fn rises(&mut self, steps: &[Step], end: u64) {
        let stalled = std::mem::take(&mut self.stalled);
        let Some(start) = self.rise.replace(end) else { return self.first_word(steps, end) };
        let length = end - start;
        let restarts = self.carry.is_none() && is_near(length, self.usual_period);
        if !stalled && (self.is_steady(length) || restarts) {
            if let Some(pause_tracker) = &mut self.pause_tracker {
                pause_tracker.watch(steps);
            }
            self.period = length;
            let samples = self.sample(steps, end, length);
            self.window.add(length, samples.fall);
            self.emit(samples, start);
        } else {
            self.lose_lock(steps);
            self.period = length;
        }
    }

    /// True if a period of `length` is regular, so that the PLL keeps lock.
    #[inline(always)]
    fn is_steady(&self, length: u64) -> bool {
        is_near(length, self.period) && length / MAX_PERIOD_RATIO <= self.usual_period
    }

    /// Handles `steps` that do not form a regular period, and so belong to a pause.
    #[cold]
    fn lose_lock(&mut self, steps: &[Step]) {
        let first = steps.first().copied().unwrap_or(self.levels);
        let new = || PauseTracker::new(self.layout, self.clock, first, self.period, self.run > 0);
        self.pause_tracker.get_or_insert_with(new).watch(steps);
        self.levels = steps.last().copied().unwrap_or(self.levels);
        self.carry = None;
        self.run = 0;
        self.changed = 0;
    }

    /// A word starts five slots before a rising edge, so a capture can contain a whole word around
    /// its first rising edge. That word is kept if the clock has the correct shape in those slots.
    #[cold]
    fn first_word(&mut self, steps: &[Step], end: u64) {
        let period = self.sample(steps, end, self.period);
        let clock = [period.high, period.flaws().unknown]
            .map(|pins| self.clock_byte(pins) & ALL_SLOTS >> 2);
        if clock == [CLOCK_WORD >> (SLOTS - RISING_SLOT), 0] {
            let flaws = Flaws { glitched: 0, on_sample: 0, ..period.flaws() };
            self.carry =
                Some(Period { high: period.high, fall: HIGH, flaws: Some(Box::new(flaws)) });
        }
    }

    fn clock_byte(&self, samples: u128) -> u8 {
        samples.to_le_bytes()[self.clock.trailing_zeros() as usize % 16]
    }

    /// Samples the period that has this `length` and ends at `end`.
    #[inline(always)]
    fn sample(&mut self, steps: &[Step], end: u64, length: u64) -> Period {
        let first = self.levels;
        let layout = self.layout;
        let grid = self.grids.get(end, length);
        let Sweep { high, unknown, shortest, fall, changed } =
            Sweep::of(&first, steps, self.clock, grid, &mut self.edges);
        let before = (first, std::mem::replace(&mut self.changed, changed));
        self.levels = steps.last().copied().unwrap_or(first);

        let unpaired = |any, step: &Step| any | layout.unpaired(step);
        let is_clean = unknown & layout.wires == 0
            && shortest > length / (2 * SLOTS as u64)
            && self.edges.on_sample == 0
            && (layout.paired == 0 || steps.iter().fold(layout.unpaired(&first), unpaired) == 0);
        let flaws = if is_clean { None } else { self.flaws(before, steps, grid, length) };
        Period { high: high.all(), fall, flaws }
    }

    /// The flaws in the `steps` of a period, if there are any. `before` has the previous step and
    /// the wires that changed in it.
    #[inline(never)]
    fn flaws(
        &mut self,
        before: (Step, u32),
        steps: &[Step],
        grid: Grid,
        length: u64,
    ) -> Option<Box<Flaws>> {
        let (first, _) = before;
        let layout = self.layout;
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
        let high = now.high;
        let is_flawless = now.flaws.is_none();
        let Some(before) = self.carry.replace(now) else { return };
        let levels = join(before.high, high);
        let is_usual = is_flawless
            && before.is_clean()
            && self.run > SETTLING
            && self.window.periods < window::PERIODS;
        let remarks =
            if is_usual { None } else { Some(self.remarks(before.flaws, before.fall, rise)) };
        self.words.push(Word { levels, rise, period: self.period, remarks });
        self.run += 1;
    }

    /// The remarks for the word that starts in the previous period and ends in the latest one.
    /// `before` and `fall` are the flaws and the falling clock edge of the previous period.
    #[inline(never)]
    fn remarks(&mut self, before: Option<Box<Flaws>>, fall: usize, rise: u64) -> Box<Remarks> {
        let before = before.map(|flaws| *flaws).unwrap_or_default();
        let now = self.carry.as_ref().map(Period::flaws).unwrap_or_default();
        let Layout { lanes, pins, .. } = self.layout;
        let unknown = join(before.unknown, now.unknown);
        let unpaired = join(before.unpaired, now.unpaired);
        // A clock with 50% duty falls at a sampling point, where P and N may briefly be equal.
        let allowed_slots = u32::from((fall % BINS).abs_diff(BINS / 2) < BINS / 4);
        let is_unpaired =
            |&pin: &usize| unpaired[pin].count_ones() > if pin < lanes { 0 } else { allowed_slots };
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
            out_of_step: 0,
        };
        let resumed = rise.saturating_sub(self.period);
        let pause = self.pause_tracker.take().map(|tracker| tracker.resume(resumed, self.period));
        let is_due = self.run <= SETTLING || self.window.periods >= window::PERIODS;
        let window = is_due.then(|| self.close_window());
        // A window from the time in which the PLL settles is discarded.
        let window = if self.run > SETTLING { window } else { None };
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
    length.abs_diff(period) <= period / PERIOD_TOLERANCE_DIVISOR
}

/// True if a clock that falls at the position `fall`, in bins, is high for the wrong number of
/// slots.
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
