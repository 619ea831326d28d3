//! Evenly spaced times whose spacing need not be a whole number of time units.

/// Slots of equal length, starting at time 0. Each slot starts at its exact time rounded half up,
/// so rounding errors do not accumulate.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Grid {
    numerator: u64,
    denominator: u64,
}

impl Grid {
    /// The number of steps for which a [`Cursor`] stays exact.
    pub(super) const EXACT_STEPS: usize = 1 << 20;

    /// Slots of `numerator / denominator` time units. `None` if that length is less than 1, the
    /// numerator is 2^56 or more, or the denominator is 0, or 2^40 or more.
    pub fn new(numerator: u64, denominator: u64) -> Option<Grid> {
        ((1..1 << 40).contains(&denominator) && (denominator..1 << 56).contains(&numerator))
            .then_some(Grid { numerator, denominator })
    }

    /// The start time of each slot, from slot `first` on. Times wrap at 2^64.
    pub fn times(self, first: u64) -> impl Iterator<Item = u64> {
        (0u64..).flat_map(move |run| {
            let mut cursor = self.cursor(first.wrapping_add(run * Self::EXACT_STEPS as u64));
            (0..Self::EXACT_STEPS).map(move |_| cursor.next())
        })
    }

    pub(super) fn time(self, slot: u64) -> u64 {
        self.cursor(slot).next()
    }

    /// The first slot that starts at `time` or later.
    pub(super) fn first_slot_from(self, time: u64) -> u64 {
        let twice = (2 * u128::from(time)).saturating_sub(1) * u128::from(self.denominator);
        twice.div_ceil(2 * u128::from(self.numerator)) as u64
    }

    /// The smallest number of slots whose total length is an exact multiple of `units`.
    pub(super) fn cycle(self, units: u64) -> Option<u64> {
        let whole = u128::from(self.denominator) * u128::from(units);
        let (mut divisor, mut rest) = (whole, u128::from(self.numerator));
        while rest > 0 {
            (divisor, rest) = (rest, divisor % rest);
        }
        (whole / divisor).try_into().ok()
    }

    pub(super) fn cursor(self, slot: u64) -> Cursor {
        let (numerator, denominator) = (u128::from(self.numerator), u128::from(self.denominator));
        let fixed_point = |top: u128, bottom: u128| {
            ((top / bottom) << 64) + ((top % bottom) << 64).div_ceil(bottom)
        };
        Cursor {
            time: fixed_point(2 * u128::from(slot) * numerator + denominator, 2 * denominator),
            step: fixed_point(numerator, denominator),
        }
    }
}

/// Steps through the slots of a grid with one addition each, in 64.64 fixed point.
///
/// Both fields are rounded up, so the time is never below the exact time, and the error grows by at
/// most 2^-64 a step. An exact time is a multiple of 1 / (2 * denominator), which is more than
/// 2^-41, so the integer part is correct for at least [`Grid::EXACT_STEPS`] steps.
#[derive(Clone, Copy)]
pub(super) struct Cursor {
    time: u128,
    step: u128,
}

impl Cursor {
    #[inline(always)]
    pub fn next(&mut self) -> u64 {
        let time = (self.time >> 64) as u64;
        self.time = self.time.wrapping_add(self.step);
        time
    }
}
