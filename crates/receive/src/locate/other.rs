//! Signals that may be a link, besides the main link.

use crate::pins::Pins;

/// A set of signals, other than the main link, that may be a link.
#[derive(Clone)]
pub(crate) struct Other {
    pub pins: Pins,
    pub basis: MatchBasis,
    /// True if the signals are named as the second channel of the main link's port. Such a channel
    /// may be left idle.
    pub is_spare: bool,
}

/// The reason why a set of signals may be a link.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum MatchBasis {
    /// The signals have names similar to the main link's. Their behavior is not considered.
    Namesake,
    /// The signals behave as a link, and the name of their clock starts like the names of the
    /// lanes.
    NamedClock,
    /// The signals behave as a link, but with an unrelated clock. A stage inside a serializer may
    /// do that.
    Loose,
    /// The signals are the stage that would be judged if the design had the opposite direction.
    OtherEnd,
}
