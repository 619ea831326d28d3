//! The one table of weights. They decide whether a set of buses is a link, and which slot of a
//! decoded link has DE.
//!
//! Elsewhere, candidates are ranked by a list of criteria, in which each criterion takes priority
//! over all later ones.

/// The minimum total weight of a link. No single clue that can occur by chance has this weight.
pub(super) const ENOUGH: i32 = 6;
/// The total weight at which the search stops looking for a better candidate.
pub(super) const CERTAIN: i32 = 16;
/// The minimum weight of a slot that is DE only with a fault. A real DE has this weight even with
/// all faults at once and no syncs.
pub(super) const PLAUSIBLE_DE: i32 = -12;
/// The minimum weight of a slot that is certainly DE, if it has enough lines.
pub(super) const CERTAIN_DE: i32 = -3;
/// The minimum weight of the likeliest slot in wires that count as a link, even as a broken one.
pub(super) const POSSIBLE_DE: i32 = -20;

/// One observation about a candidate.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Clue {
    /// DE has vertical blanking of whole lines. The nested loops of a program rarely produce that.
    Frames,
    /// DE has one run of lines between two idle periods.
    LoneFrame,
    Hs,
    /// HS pulses between lines, and continues during vertical blanking.
    SteadyHs,
    ColorInSyncSlot,
    NamedDe,
    NamedColor,
    /// The names suggest another kind of port. Packets and bursts can be as regular as lines, and
    /// then only the names distinguish them from video.
    NamedOtherPort,
    NamedWords,
    /// Three or more buses of seven bits have a common name.
    WordFamily,
    ClockWord,
    /// The buses are named as words, and DE is in its usual slot. A capture of a few lines of
    /// unknown width offers little other evidence.
    FewLinesOfWords,
    WantedWidth,
    /// The lines are as long as those of a real panel. This counts for an analyzer's buffer, which
    /// is too short to show vertical blanking.
    LongLines,
    /// The colors are constant during blanking.
    Gated,
    /// The colors are constant during blanking, and change often within a line.
    Busy,
    ExpectedPicture,

    // The remaining clues are about one slot of a decoded link.
    /// The slot is DE only if the lane has slipped. A slip can explain any of six slots.
    Slipped,
    /// The slot is DE only if the lane is mirrored, inverted, or not lane 2. Each counts once.
    OtherFault,
    /// A sync's slot never changes. Many designs send no syncs.
    ConstantSync,
    /// A sync's pulses extend into the lines.
    OverlappingSync,
    /// A sync's slot behaves like color, which no design sends there.
    ColorForSync,
    /// A sync's slot pulses in every line. A color bit that is 1 in the whole picture has exactly
    /// the pulses of DE, but no such neighbor.
    LineSync,
    /// The pulses have no vertical gap at all. A capture may miss one gap, but seldom all.
    NoGap,
    /// Some pulse time is outside regular lines. Each sixteenth of it counts once.
    StrayPulses,
    /// Another slot has longer lines around these. Color is sent only during DE.
    ShorterLines,
    /// Those lines are twice as long. Each doubling counts once.
    HalfAsLong,
    /// Another slot has these lines and more, as DE has beside a bit of a vertical gradient.
    FewerLines,
    /// The words seem to start at another slot. This counts once for the slot's lane, and once for
    /// the other lanes.
    WrongBoundary,
}

impl Clue {
    fn weight(self) -> i32 {
        match self {
            Clue::ExpectedPicture => 6,
            Clue::Frames | Clue::SteadyHs => 4,
            Clue::NamedDe | Clue::NamedColor | Clue::ClockWord => 4,
            Clue::LoneFrame | Clue::Hs | Clue::Gated | Clue::Busy => 2,
            Clue::NamedWords | Clue::WordFamily | Clue::FewLinesOfWords => 2,
            Clue::WantedWidth | Clue::LongLines => 2,
            Clue::ColorInSyncSlot => -4,
            Clue::NamedOtherPort => -5,

            Clue::LineSync => 8,
            Clue::OtherFault | Clue::ConstantSync => -1,
            Clue::StrayPulses | Clue::HalfAsLong => -1,
            Clue::Slipped | Clue::ShorterLines => -2,
            Clue::OverlappingSync => -3,
            Clue::WrongBoundary => -4,
            Clue::FewerLines => -7,
            Clue::ColorForSync | Clue::NoGap => -8,
        }
    }
}

/// The clues for one candidate, and their descriptions for the user.
#[derive(Debug, Clone, Default)]
pub(super) struct Evidence {
    clues: Vec<Clue>,
    pub descriptions: Vec<String>,
}

impl Evidence {
    /// Adds `clue` with its description, if `is_present`.
    pub fn add(&mut self, is_present: bool, clue: Clue, description: impl FnOnce() -> String) {
        self.count(is_present, clue);
        self.descriptions.extend(is_present.then(description));
    }

    /// Adds `clue` with no description, if `is_present`.
    pub fn count(&mut self, is_present: bool, clue: Clue) {
        self.clues.extend(is_present.then_some(clue));
    }

    /// Adds `clue` this many `times`, with no description.
    pub fn repeat(&mut self, times: u32, clue: Clue) {
        self.clues.extend((0..times).map(|_| clue));
    }

    pub fn has_syncs(&self) -> bool {
        self.clues.iter().any(|clue| [Clue::Hs, Clue::SteadyHs].contains(clue))
    }

    pub fn weight(&self) -> i32 {
        self.clues.iter().map(|clue| clue.weight()).sum()
    }
}

/// The greatest common divisor.
pub(super) fn gcd(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { gcd(b, a % b) }
}
