//! What speaks for some buses being a link. Candidates are otherwise ranked by criteria, of which each
//! outweighs all that follow it. Only the search for the slot of DE has further weights.

/// The weight that a link needs. No single clue that chance can give weighs this much.
pub(super) const ENOUGH: i32 = 6;
/// With this weight, the search looks no further.
pub(super) const CERTAIN: i32 = 16;

/// One observation about a candidate.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Clue {
    /// DE has vertical blanking of whole lines, which nested loops in a program hardly give.
    Frames,
    /// DE has one run of lines between two rests.
    LoneFrame,
    Hs,
    /// HS also goes on through vertical blanking.
    SteadyHs,
    ColorInSyncSlot,
    NamedDe,
    NamedColor,
    /// Packets and bursts can be as regular as lines, and then only their names tell.
    NamedOtherPort,
    NamedWords,
    /// Three or more buses of seven bits have one name.
    WordFamily,
    ClockWord,
    /// Named words have DE in its usual place. A few lines of no known width have little else.
    FewLinesOfWords,
    WantedWidth,
    /// An analyzer's buffer has no vertical blanking to show, but it has a real panel's long lines.
    LongLines,
    /// The colors rest in blanking.
    Gated,
    /// They also change often within a line.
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
    /// Adds `clue` with its description, if it `holds`.
    pub fn add(&mut self, holds: bool, clue: Clue, description: impl FnOnce() -> String) {
        self.count(holds, clue);
        self.descriptions.extend(holds.then(description));
    }

    /// Adds `clue` with no description, if it `holds`.
    pub fn count(&mut self, holds: bool, clue: Clue) {
        self.clues.extend(holds.then_some(clue));
    }

    pub fn has_syncs(&self) -> bool {
        self.clues.iter().any(|clue| [Clue::Hs, Clue::SteadyHs].contains(clue))
    }

    pub fn weight(&self) -> i32 {
        self.clues.iter().map(|clue| clue.weight()).sum()
    }
}

/// The grid that two times are both on.
pub(super) fn gcd(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { gcd(b, a % b) }
}
