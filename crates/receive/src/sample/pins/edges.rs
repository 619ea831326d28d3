//! Where each lane is sampled, and where in their slots its edges fall.

use lvdssim_wave::Step;

use crate::pins::{PinSet, members};
use crate::sample::slots::{ALL_SLOTS, BINS, HALF_SLOT, MAX_PLANES};
use crate::sample::window::Spread;

const HALF: i16 = BINS as i16 / 2;

/// Lanes to sample half a slot off the middle. A verdict is reached with none. It lets a link that
/// has failed, since its edges are in the middle, be read all the same.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct SampleOffset {
    pub early: PinSet,
    pub late: PinSet,
}

impl SampleOffset {
    /// By how many half slots a pin is sampled late.
    fn of(self, pin: usize) -> i16 {
        (self.late >> pin & 1) as i16 - (self.early >> pin & 1) as i16
    }
}

#[derive(Clone)]
pub(super) struct Edges {
    sample_offset: SampleOffset,
    /// For each half slot of a period, the samples that come after an edge there, a byte a pin.
    after: [[u64; 2]; 16],
    /// For each bin, the lanes that have had no falling edge there in this window, and those that
    /// have had no rising one, so that most edges cost only one test.
    unseen: [[u32; 2]; BINS],
    lanes: u32,
    touched: Vec<usize>,
    spreads: [[Option<Spread>; 2]; MAX_PLANES],
    /// The lanes that have changed just where they are sampled, since this was last cleared.
    pub on_sample: PinSet,
}

impl Edges {
    pub fn new(lanes: u32, sample_offset: SampleOffset) -> Edges {
        let after = std::array::from_fn(|half| {
            let missed = |pin| (half as i16 + 1 - sample_offset.of(pin)) / 2;
            let byte = |pin| ALL_SLOTS.unbounded_shr(missed(pin) as u32);
            [0, 8].map(|first| u64::from_le_bytes(std::array::from_fn(|pin| byte(first + pin))))
        });
        let (unseen, touched, spreads) = ([[lanes; 2]; BINS], Vec::new(), Default::default());
        Edges { sample_offset, after, unseen, lanes, touched, spreads, on_sample: 0 }
    }

    /// The samples that come after an edge `position` bins into a period, eight pins at a time.
    #[inline(always)]
    pub fn samples_after(&self, position: usize) -> [u64; 2] {
        self.after[position / (BINS / 2) % 16]
    }

    /// Those of the wires that have `changed` to the levels of `high` whose edge is new in `bin`.
    #[inline(always)]
    pub fn unseen(&self, bin: usize, changed: u32, high: u32) -> u32 {
        let [falls, rises] = self.unseen[bin];
        changed & (falls & !high | rises & high)
    }

    /// The levels go from those of `last` to those of `step` in `bin`.
    #[inline(always)]
    pub fn see(&mut self, bin: usize, last: &Step, step: &Step) {
        let fresh = self.unseen(bin, last.high ^ step.high, step.high);
        if fresh != 0 {
            self.record(bin, fresh & !(last.unknown | step.unknown), step.high);
        }
    }

    #[cold]
    #[inline(never)]
    fn record(&mut self, bin: usize, lanes: u32, high: u32) {
        if self.unseen[bin] == [self.lanes; 2] && !self.touched.contains(&bin) {
            self.touched.push(bin);
        }
        for lane in members(lanes as PinSet) {
            let rising = (high >> lane & 1) as usize;
            let sample_offset = self.sample_offset.of(lane) * HALF;
            let off = (bin as i16 - sample_offset + HALF - 1).rem_euclid(BINS as i16) - HALF + 1;
            if f64::from(off.abs()) >= HALF_SLOT * BINS as f64 {
                // It stays unseen, since each word that has such an edge is marked.
                self.on_sample |= 1 << lane;
            } else {
                self.unseen[bin][rising] &= !(1 << lane);
            }
            let (late, nearest) = (off + sample_offset, off.unsigned_abs());
            let edge = Spread { earliest: late, latest: late, nearest, starts_glitch: false };
            let spread = &mut self.spreads[lane][rising];
            *spread = Some(spread.map_or(edge, |spread| spread.join(edge)));
        }
    }

    /// These lanes have had a short low pulse, and these a short high one.
    pub fn glitches(&mut self, by_level: [PinSet; 2]) {
        for (level, lanes) in by_level.into_iter().enumerate() {
            for lane in members(lanes).filter(|&lane| lane < MAX_PLANES) {
                self.spreads[lane][level].iter_mut().for_each(|spread| spread.starts_glitch = true);
            }
        }
    }

    /// The edges since the last call.
    pub fn take(&mut self) -> [[Option<Spread>; 2]; MAX_PLANES] {
        self.touched.drain(..).for_each(|bin| self.unseen[bin] = [self.lanes; 2]);
        std::mem::take(&mut self.spreads)
    }
}
