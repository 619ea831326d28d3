//! What else in a file may be a link.

use crate::pins::Pins;

/// Other signals of the file that may be a link.
#[derive(Clone)]
pub(crate) struct Other {
    pub pins: Pins,
    pub basis: MatchBasis,
    /// Whether they are named as the other channel of the link's port, which may be left idle.
    pub is_spare: bool,
}

/// What says that signals are a link.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum MatchBasis {
    /// They are named as the link is, however they behave.
    Namesake,
    /// They behave like one, with a clock that is named as they are.
    NamedClock,
    /// They behave like one with some clock, as a stage inside a serializer may.
    Loose,
    /// They are the stage that would be judged if the design had the other direction.
    OtherEnd,
}
