//! Changes: the values of nets exactly as the file records them, including reals.

use super::updates::{IS_REAL, Update};
use super::{Bits, Net};

/// The value of a net.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Sample {
    /// Logic levels.
    Bits(Bits),
    /// A number.
    Real(f64),
}

/// An assignment to a net. The value may equal the previous value, and a net may have several
/// assignments at the same time.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Change {
    /// The time, in picoseconds.
    pub time: u64,
    /// The net that is assigned.
    pub net: Net,
    /// The net's new value.
    pub value: Sample,
}

impl Change {
    /// Converts an update whose probe `n` follows `nets[n]` from bit 0.
    #[inline]
    pub(super) fn from_update(update: &Update, nets: &[Net]) -> Change {
        let value = if update.probe & IS_REAL == 0 {
            Sample::Bits(update.bits)
        } else {
            Sample::Real(f64::from_bits(update.bits.high()))
        };
        Change { time: update.time, net: nets[update.probe & !IS_REAL], value }
    }
}
