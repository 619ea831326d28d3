//! Which signals of a waveform are the link.

use lvdssim_link::{Channels, MAX_LANES};
use lvdssim_wave::Wire;
use serde::Serialize;

/// The data lanes that a link can have.
pub(crate) const LANE_COUNTS: [usize; 6] = [3, 4, 5, 6, 8, 10];

/// Some of a link's pins, a bit for each: the data lanes in their order, and then the clocks.
pub(crate) type PinSet = u16;

/// The numbers of the pins in `set`.
pub(crate) fn members(set: PinSet) -> impl Iterator<Item = usize> + Clone {
    let rests = std::iter::successors(Some(set), |rest| Some(rest & rest.wrapping_sub(1)));
    rests.take_while(|&rest| rest != 0).map(|rest| rest.trailing_zeros() as usize)
}

/// The set of the pins with these numbers.
pub(crate) fn pin_set(pins: impl IntoIterator<Item = usize>) -> PinSet {
    pins.into_iter().fold(0, |set, pin| set | 1 << pin)
}

/// The signal of one lane.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
pub struct Pin {
    /// Its full path, such as `tb.dut.tx[2]`. Of a pair, this is P.
    pub path: String,
    /// The path of a pair's N.
    pub n_path: Option<String>,
    #[serde(skip)]
    pub(crate) wire: Wire,
    #[serde(skip)]
    pub(crate) n_wire: Option<Wire>,
}

/// The signals of a link, the odd channel's first.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
pub struct Pins {
    /// The clock lanes. Two channels may share one.
    pub clocks: Vec<Pin>,
    /// The data lanes.
    pub lanes: Vec<Pin>,
    /// The clock that words are counted by: the first, unless only the second ticks.
    #[serde(skip)]
    pub(crate) lead: usize,
    /// Roughly that clock's period, in picoseconds.
    #[serde(skip)]
    pub(crate) period: u64,
    #[serde(skip)]
    pub(crate) order: Order,
}

/// How much of the order of the lanes is certain, from their names or from the user.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Order {
    Unknown,
    /// The lanes are numbered, but which channel is odd is not said.
    Lanes,
    Full,
}

/// The channels of a link with this many data lanes.
pub(crate) fn channels_of(lanes: usize) -> Channels {
    if lanes > MAX_LANES { Channels::Two } else { Channels::One }
}

impl Pins {
    /// One channel or two.
    pub fn channels(&self) -> Channels {
        channels_of(self.lanes.len())
    }

    /// The data lanes, and then the clocks.
    pub(crate) fn all(&self) -> impl DoubleEndedIterator<Item = &Pin> + Clone {
        self.lanes.iter().chain(&self.clocks)
    }

    /// A clock, and the data lanes that it samples.
    pub(crate) fn clocked_by(&self, clock: usize) -> PinSet {
        let lanes = self.lanes.len() / self.clocks.len();
        pin_set((clock * lanes..(clock + 1) * lanes).chain([self.lanes.len() + clock]))
    }
}
