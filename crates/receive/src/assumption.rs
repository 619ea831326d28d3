//! A choice that lvdssim made because neither the options nor the signal names settled it.

use std::fmt;

use serde::Serialize;

use crate::finding::Code;

/// One inferred choice about a link.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Assumption {
    /// What was chosen. If a rule depends on the choice, this is the code of that rule, and the
    /// rule is not checked: `lane-order`, `channel-swap`, `mapping`, `bit-order`,
    /// `color-order`, `sync-swap` or `sync-polarity`. Otherwise it is `signals`, `clock`, `pairs`
    /// or `direction`.
    pub what: &'static str,
    /// What it was inferred from, such as `expected picture`.
    pub from: &'static str,
    /// The flag that states it, such as `--lanes`.
    pub flag: &'static str,
}

impl Assumption {
    pub(crate) const SIGNALS: &str = "signals";
    pub(crate) const CLOCK: &str = "clock";
    pub(crate) const PAIRS: &str = "pairs";
    pub(crate) const DIRECTION: &str = "direction";

    pub(crate) fn new(what: &'static str, from: &'static str, flag: &'static str) -> Assumption {
        Assumption { what, from, flag }
    }

    /// The rule that cannot be checked, because it depends on this choice.
    pub fn rule(&self) -> Option<Code> {
        Code::ALL.iter().copied().find(|code| code.name() == self.what)
    }

    /// What was chosen, in words: `the lane order`.
    pub fn subject(&self) -> &'static str {
        match (self.rule(), self.what) {
            (Some(Code::LaneOrder), _) => "the lane order",
            (Some(Code::ChannelSwap), _) => "the channel order",
            (Some(Code::Mapping), _) => "the mapping",
            (Some(Code::BitOrder), _) => "the bit order",
            (Some(Code::ColorOrder), _) => "the color order",
            (Some(Code::SyncSwap), _) => "the order of HS and VS",
            (Some(Code::SyncPolarity), _) => "the polarity of DE",
            (_, Assumption::CLOCK) => "the clock",
            (_, Assumption::PAIRS) => "the pairing of the wires",
            (_, Assumption::DIRECTION) => "the direction",
            _ => "the choice of signals",
        }
    }
}

impl fmt::Display for Assumption {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} was inferred from the {}", self.subject(), self.from)
    }
}

/// `assumptions` without later entries for the same choice.
pub(crate) fn distinct(assumptions: impl IntoIterator<Item = Assumption>) -> Vec<Assumption> {
    let mut kept: Vec<Assumption> = Vec::new();
    for assumption in assumptions {
        if kept.iter().all(|other| (other.what, other.flag) != (assumption.what, assumption.flag)) {
            kept.push(assumption);
        }
    }
    kept
}
