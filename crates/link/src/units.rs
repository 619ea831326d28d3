//! Types for quantities that must not be mixed up. For example, on two channels one link clock
//! carries two pixels.

use std::fmt;

/// A unit in which an [`Axis`](crate::Axis) is counted.
pub trait Count: Copy + From<u32> + Into<u32> {}

macro_rules! count {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub u32);

        impl From<u32> for $name {
            fn from(count: u32) -> Self {
                Self(count)
            }
        }

        impl From<$name> for u32 {
            fn from(count: $name) -> u32 {
                count.0
            }
        }

        impl Count for $name {}
    };
}

count!(
    /// A number of pixels along a line.
    Pixels
);
count!(
    /// A number of link clocks, each of which sends one word on every lane.
    Clocks
);
count!(
    /// A number of lines.
    Lines
);

/// A bit slot, counted from the start of the first frame.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Slot(pub u64);

/// A time in a waveform. It parses from `300ps`, `0.5ns` or a bare number of picoseconds.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Picoseconds(pub u64);

impl fmt::Display for Picoseconds {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} ps", self.0)
    }
}

/// A frequency. It prints in MHz, and parses from `25MHz`, `32.768 kHz` or `100Hz`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Hertz(pub u64);

impl Hertz {
    /// The nearest whole number of hertz. Negative values and NaN give 0.
    pub fn from_mhz(mhz: f64) -> Self {
        Self((mhz * 1e6).round() as u64)
    }

    /// The frequency in MHz.
    pub fn mhz(self) -> f64 {
        self.0 as f64 / 1e6
    }
}

impl fmt::Display for Hertz {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} MHz", self.mhz())
    }
}
