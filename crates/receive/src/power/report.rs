//! The result of a power check.

use lvdssim_panel::Bounds;
use serde::Serialize;

use crate::finding::Finding;
use crate::judged::Judged;

/// The outcome of one rule.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Status {
    /// The rule was measured, and is met every time.
    Pass,
    /// The rule is broken at least once.
    Fail,
    /// The capture does not show whether the rule is met.
    NotMeasured,
}

/// One rule of the datasheet, and its measurement.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Row {
    /// The rule's key in a panel file, such as `vdd_to_data`.
    pub key: String,
    /// The name of the rule, for people to read.
    pub title: String,
    /// The datasheet's number for the rule, such as `T2`. It is empty if there is none.
    pub label: String,
    /// `ms`, `Hz`, `%`, `V` or `mV`.
    pub unit: &'static str,
    /// The range that the datasheet allows.
    pub allowed: Bounds,
    /// The minimum and the maximum measured value. An interval whose steps are in the wrong order
    /// is negative.
    pub measured: Option<[f64; 2]>,
    /// The outcome.
    pub status: Status,
    /// Why there is no exact value, or the bound that is known instead.
    pub remark: Option<String>,
}

/// Signals whose role was guessed from their names or their waveforms.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Guess {
    /// The usual name of a signal in that role, as in [`Report::signals`].
    pub role: &'static str,
    /// The paths of the signals. A signal that was treated as active low has a `!` before its path.
    pub paths: Vec<String>,
    /// The command-line flag that states this role. It is the name of a field of
    /// [`Paths`](super::Paths), with two leading hyphens and a hyphen for each underscore.
    pub flag: &'static str,
}

/// The measurements and the findings of a power check.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// The usual name of each signal that was used, and its path in the file.
    pub signals: Vec<(&'static str, String)>,
    /// Every rule that the panel has.
    pub rows: Vec<Row>,
    /// What is wrong, the earliest error first.
    pub findings: Vec<Finding>,
    /// The signals whose roles were guessed.
    pub guesses: Vec<Guess>,
    /// The span that was judged, what was skipped, and the keys of the rules not measured.
    pub judged: Judged,
}
