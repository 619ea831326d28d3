//! The raster: how long each part of a line and of a frame lasts.

use std::fmt;
use std::ops::Range;

use crate::{Count, Hertz, Lines, Pixels};

/// The level of a sync signal while it is asserted.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Polarity {
    /// High during the pulse.
    Positive,
    /// Low during the pulse.
    Negative,
}

impl Polarity {
    /// Returns `Positive` if `high` is true, and `Negative` otherwise.
    pub fn of_pulse(high: bool) -> Polarity {
        if high { Polarity::Positive } else { Polarity::Negative }
    }

    /// The level on the wire (true is high) while the signal is asserted or not.
    pub fn level(self, asserted: bool) -> bool {
        asserted == (self == Polarity::Positive)
    }

    /// `+` or `-`.
    pub fn sign(self) -> char {
        if self == Polarity::Positive { '+' } else { '-' }
    }
}

impl fmt::Display for Polarity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(if *self == Polarity::Positive { "positive" } else { "negative" })
    }
}

/// A part of a line or of a frame.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Region {
    /// The sync pulse.
    Sync,
    /// Between the sync pulse and the visible part.
    BackPorch,
    /// The visible part, at this position from its start.
    Active(u32),
    /// After the visible part.
    FrontPorch,
}

/// One direction of a raster. Its parts are sent in this order: sync, back porch, active, front
/// porch.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Axis<U> {
    /// The visible part.
    pub active: U,
    /// The front porch, after the visible part.
    pub front: U,
    /// The sync pulse.
    pub sync: U,
    /// The back porch, before the visible part.
    pub back: U,
    /// The level of the sync pulse.
    pub polarity: Polarity,
}

impl<U: Count> Axis<U> {
    /// An axis from its active size, front porch, sync width and back porch.
    pub fn new(parts: [u32; 4], polarity: Polarity) -> Self {
        let [active, front, sync, back] = parts.map(U::from);
        Axis { active, front, sync, back, polarity }
    }

    /// The active size, front porch, sync width and back porch.
    pub fn parts(&self) -> [u32; 4] {
        [self.active, self.front, self.sync, self.back].map(U::into)
    }

    /// The sum of the four parts.
    pub fn total(&self) -> U {
        self.parts().into_iter().fold(0, u32::saturating_add).into()
    }

    /// The active positions, counted from the start of the sync pulse.
    pub fn active_range(&self) -> Range<u32> {
        let start = self.sync.into().saturating_add(self.back.into());
        start..start.saturating_add(self.active.into())
    }

    /// The part that contains `position`, which is counted from the start of the sync pulse.
    pub fn region(&self, position: u32) -> Region {
        let active = self.active_range();
        if position < self.sync.into() {
            Region::Sync
        } else if position < active.start {
            Region::BackPorch
        } else if position < active.end {
            Region::Active(position - active.start)
        } else {
            Region::FrontPorch
        }
    }
}

/// A video mode. Horizontal values are always in pixels, for any number of channels.
///
/// It prints and parses as an X11 modeline.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Mode {
    pixel_clock: Hertz,
    horizontal: Axis<Pixels>,
    vertical: Axis<Lines>,
}

impl Mode {
    /// Only for [`Mode::new`], which checks the values first.
    pub(crate) fn unchecked(
        pixel_clock: Hertz,
        horizontal: Axis<Pixels>,
        vertical: Axis<Lines>,
    ) -> Mode {
        Mode { pixel_clock, horizontal, vertical }
    }

    /// The number of pixels per second.
    pub fn pixel_clock(&self) -> Hertz {
        self.pixel_clock
    }

    /// The parts of a line.
    pub fn horizontal(&self) -> Axis<Pixels> {
        self.horizontal
    }

    /// The parts of a frame.
    pub fn vertical(&self) -> Axis<Lines> {
        self.vertical
    }

    /// The active width and height.
    pub fn size(&self) -> (u32, u32) {
        (self.horizontal.active.0, self.vertical.active.0)
    }

    /// The number of frames per second.
    pub fn refresh_hz(&self) -> f64 {
        self.pixel_clock.0 as f64 / f64::from(self.horizontal.total().0 * self.vertical.total().0)
    }
}
