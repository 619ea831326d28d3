//! Where each lane is sampled, and where in their slots its edges fall.

use crate::pins::{PinSet, members};
use crate::sample::slots::{ALL_SLOTS, BINS, HALF_SLOT, MAX_PLANES};
use crate::sample::window::Spread;

const HALF: i16 = BINS as i16 / 2;

/// Lanes to sample half a slot off the middle. A verdict is reached with none. It lets a link that
/// has failed, since its edges are in the middle, be read all the same.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Nudge {
    pub early: PinSet,
    pub late: PinSet,
}

impl Nudge {
    /// By how many half slots a pin is sampled late.
    fn of(self, pin: usize) -> i16 {
        (self.late >> pin & 1) as i16 - (self.early >> pin & 1) as i16
    }
}

#[derive(Clone)]
pub(super) struct Edges {
    nudge: Nudge,
    /// For each half slot of a period, the samples that come after an edge there, a byte a pin.
    after: [u128; 16],
    /// For each bin, the edges that it has had in this window, so that most cost only one test.
    seen: Box<[u32; BINS]>,
    touched: Vec<usize>,
    spreads: [[Option<Spread>; 2]; MAX_PLANES],
    /// The lanes that have changed just where they are sampled, since this was last cleared.
    pub on_sample: PinSet,
}

impl Edges {
    pub fn new(nudge: Nudge) -> Edges {
        let after = std::array::from_fn(|half| {
            let missed = |pin| (half as i16 + 1 - nudge.of(pin)) / 2;
            u128::from_le_bytes(std::array::from_fn(|pin| {
                ALL_SLOTS.unbounded_shr(missed(pin) as u32)
            }))
        });
        let (seen, touched, spreads) = (Box::new([0; BINS]), Vec::new(), Default::default());
        Edges { nudge, after, seen, touched, spreads, on_sample: 0 }
    }

    /// The samples that come after an edge `position` bins into a period.
    #[inline(always)]
    pub fn samples_after(&self, position: usize) -> u128 {
        self.after[position / (BINS / 2) % 16]
    }

    /// The lanes in `changed` have an edge in `bin`, and those in `high` are high after it.
    #[inline(always)]
    pub fn see(&mut self, bin: usize, changed: u32, high: u32) {
        let fresh = (changed & !high | (changed & high) << PinSet::BITS) & !self.seen[bin];
        if fresh != 0 {
            self.record(bin, fresh);
        }
    }

    #[inline(never)]
    fn record(&mut self, bin: usize, mut edges: u32) {
        if self.seen[bin] == 0 && self.touched.last() != Some(&bin) {
            self.touched.push(bin);
        }
        while edges != 0 {
            let at = edges.trailing_zeros();
            edges &= edges - 1;
            let (lane, rising) = ((at % PinSet::BITS) as usize, (at / PinSet::BITS) as usize);
            let nudge = self.nudge.of(lane) * HALF;
            let off = (bin as i16 - nudge + HALF - 1).rem_euclid(BINS as i16) - HALF + 1;
            if f64::from(off.abs()) >= HALF_SLOT * BINS as f64 {
                // It stays unseen, since each word that has such an edge is marked.
                self.on_sample |= 1 << lane;
            } else {
                self.seen[bin] |= 1 << at;
            }
            let (late, nearest) = (off + nudge, off.unsigned_abs());
            let edge = Spread { earliest: late, latest: late, nearest, starts_glitch: false };
            let spread = &mut self.spreads[lane][rising];
            *spread = Some(spread.map_or(edge, |spread| spread.join(edge)));
        }
    }

    /// These lanes have had a short low pulse, and these a short high one.
    pub fn glitches(&mut self, by_level: [PinSet; 2]) {
        for (level, lanes) in by_level.into_iter().enumerate() {
            for lane in members(lanes).filter(|&lane| lane < MAX_PLANES) {
                self.spreads[lane][level].iter_mut().for_each(|own| own.starts_glitch = true);
            }
        }
    }

    /// The edges since the last call.
    pub fn take(&mut self) -> [[Option<Spread>; 2]; MAX_PLANES] {
        self.touched.drain(..).for_each(|bin| self.seen[bin] = 0);
        std::mem::take(&mut self.spreads)
    }
}
