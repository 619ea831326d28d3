//! Weighs the evidence that a set of buses is a link.
//!
//! Weights are used only here and in the search for the slot of DE. Elsewhere, candidates are
//! ranked by a list of criteria, in which each criterion takes priority over all later ones.

/// The minimum total weight of a link. No single clue that can occur by chance has this weight.
pub(super) const ENOUGH: i32 = 6;
/// The total weight at which the search stops looking for a better candidate.
pub(super) const CERTAIN: i32 = 16;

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
