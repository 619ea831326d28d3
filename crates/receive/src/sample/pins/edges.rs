//! Where each lane is sampled, and where in their slots its edges fall.

use lvdssim_wave::Step;

use crate::pins::{PinSet, members};
use crate::sample::slots::{ALL_SLOTS, BINS, HALF_SLOT, MAX_PLANES};
use crate::sample::window::Spread;

/// Half a slot, in bins.
const HALF: i16 = BINS as i16 / 2;

/// The lanes to sample half a slot before or after the middle of the slot. A verdict is always
/// reached with no offset. An offset makes a link readable that has failed because its edges are at
/// the sampling point.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct SampleOffset {
    pub early: PinSet,
    pub late: PinSet,
}

impl SampleOffset {
    /// The offset of a pin's sampling point in half slots: -1 if early, 1 if late, otherwise 0.
    fn half_slots(self, pin: usize) -> i16 {
        (self.late >> pin & 1) as i16 - (self.early >> pin & 1) as i16
    }
}

/// Records the positions of the lanes' edges during the current window.
#[derive(Clone)]
pub(super) struct Edges {
    sample_offset: SampleOffset,
    /// For each half slot of a period, the mask of the samples that follow an edge there, one byte
    /// per pin.
    after: [[u64; 2]; 16],
    /// For each bin, the lanes that have had no falling edge (index 0) or no rising edge (index 1)
    /// there in this window. Only such new edges are recorded, so most edges cost one test.
    unseen: [[u32; 2]; BINS],
    lanes: u32,
    /// The bins whose entry in `unseen` must be reset for the next window.
    touched: Vec<usize>,
    spreads: [[Option<Spread>; 2]; MAX_PLANES],
    /// The lanes that have had an edge at the sampling point since this field was last cleared.
    pub on_sample: PinSet,
}

impl Edges {
    pub fn new(lanes: u32, sample_offset: SampleOffset) -> Edges {
        let after = std::array::from_fn(|half| {
            let missed = |pin| (half as i16 + 1 - sample_offset.half_slots(pin)) / 2;
            let byte = |pin| ALL_SLOTS.unbounded_shr(missed(pin) as u32);
            [0, 8].map(|first| u64::from_le_bytes(std::array::from_fn(|pin| byte(first + pin))))
        });
        let unseen = [[lanes; 2]; BINS];
        let touched = Vec::new();
        let spreads = Default::default();
        Edges { sample_offset, after, unseen, lanes, touched, spreads, on_sample: 0 }
    }

    /// The mask of the samples that follow an edge `position` bins into a period, one byte per pin.
    #[inline(always)]
    pub fn samples_after(&self, position: usize) -> [u64; 2] {
        self.after[position / (BINS / 2) % 16]
    }

    /// The lanes among `changed` whose edge is the first of its direction in `bin`. `high` has the
    /// levels after the edges.
    #[inline(always)]
    pub fn unseen(&self, bin: usize, changed: u32, high: u32) -> u32 {
        let [falls, rises] = self.unseen[bin];
        changed & (falls & !high | rises & high)
    }

    /// Records the edges between the steps `last` and `step`, which fall in `bin`.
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
            let shift = self.sample_offset.half_slots(lane) * HALF;
            let off = (bin as i16 - shift + HALF - 1).rem_euclid(BINS as i16) - HALF + 1;
            if f64::from(off.abs()) >= HALF_SLOT * BINS as f64 {
                // The edge stays in `unseen`, because every word with such an edge must be marked.
                self.on_sample |= 1 << lane;
            } else {
                self.unseen[bin][rising] &= !(1 << lane);
            }
            let late = off + shift;
            let nearest = off.unsigned_abs();
            let edge = Spread { earliest: late, latest: late, nearest, starts_glitch: false };
            let spread = &mut self.spreads[lane][rising];
            *spread = Some(spread.map_or(edge, |spread| spread.join(edge)));
        }
    }

    /// Marks the lanes that have had a short low pulse (index 0) or a short high pulse (index 1).
    pub fn glitches(&mut self, by_level: [PinSet; 2]) {
        for (level, lanes) in by_level.into_iter().enumerate() {
            for lane in members(lanes).filter(|&lane| lane < MAX_PLANES) {
                if let Some(spread) = &mut self.spreads[lane][level] {
                    spread.starts_glitch = true;
                }
            }
        }
    }

    /// Returns the edges since the previous call, and starts a new window.
    pub fn take(&mut self) -> [[Option<Spread>; 2]; MAX_PLANES] {
        for bin in self.touched.drain(..) {
            self.unseen[bin] = [self.lanes; 2];
        }
        std::mem::take(&mut self.spreads)
    }
}
