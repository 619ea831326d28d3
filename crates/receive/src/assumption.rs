//! A choice that lvdssim inferred because neither the options nor the signal names determined it.

use std::fmt;

use serde::{Serialize, Serializer};

use crate::finding::Code;

/// One inferred choice about a link.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Assumption {
    /// What was chosen. If a rule depends on the choice, this is the code of that rule, and the
    /// rule is not checked: `lane-order`, `channel-swap`, `mapping`, `bit-order`,
    /// `color-order`, `sync-swap` or `sync-polarity`. Otherwise it is `signals`, `clock`, `pairs`,
    /// `direction` or `sequence-start`.
    pub what: &'static str,
    /// What the choice was inferred from, such as `expected picture`.
    pub from: &'static str,
    /// The option that states the choice, such as `lanes`. The JSON schema calls this `flag`, and
    /// writes it as the command line does.
    #[serde(rename = "flag", serialize_with = "serialize_as_flag")]
    pub option: &'static str,
}

fn serialize_as_flag<S: Serializer>(option: &str, to: S) -> Result<S::Ok, S::Error> {
    to.collect_str(&format_args!("--{}", option.replace('_', "-")))
}

impl Assumption {
    pub(crate) const SIGNALS: &str = "signals";
    pub(crate) const CLOCK: &str = "clock";
    pub(crate) const PAIRS: &str = "pairs";
    pub(crate) const DIRECTION: &str = "direction";
    pub(crate) const SEQUENCE_START: &str = "sequence-start";

    pub(crate) fn new(what: &'static str, from: &'static str, option: &'static str) -> Assumption {
        Assumption { what, from, option }
    }

    /// The rule that cannot be checked, because it depends on this choice.
    pub fn rule(&self) -> Option<Code> {
        Code::ALL.iter().copied().find(|code| code.name() == self.what)
    }

    /// What was chosen, as a phrase such as `the lane order`.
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
            (_, Assumption::SEQUENCE_START) => "the start of the sequence",
            _ => "the choice of signals",
        }
    }
}

impl fmt::Display for Assumption {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} was inferred from the {}", self.subject(), self.from)
    }
}

/// Removes duplicates from `assumptions`, keeping the first entry for each choice.
pub(crate) fn distinct(assumptions: impl IntoIterator<Item = Assumption>) -> Vec<Assumption> {
    let mut kept: Vec<Assumption> = Vec::new();
    for assumption in assumptions {
        if kept
            .iter()
            .all(|other| (other.what, other.option) != (assumption.what, assumption.option))
        {
            kept.push(assumption);
        }
    }
    kept
}
