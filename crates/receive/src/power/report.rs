//! What a check gives back.

use lvdssim_panel::Bounds;
use serde::Serialize;

use crate::finding::Finding;
use crate::judged::Judged;

/// How a capture stands to one rule.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Status {
    /// It was measured, and is kept every time.
    Pass,
    /// It is broken at least once.
    Fail,
    /// The capture does not show it.
    NotMeasured,
}

/// One rule of the datasheet, and what the capture shows of it.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Row {
    /// Its key in a panel file, such as `vdd_to_data`.
    pub key: String,
    /// What it is, in words.
    pub title: String,
    /// The datasheet's number for it, such as `T2`, if it has one.
    pub label: String,
    /// `ms`, `Hz` or `%`.
    pub unit: &'static str,
    /// What the datasheet allows.
    pub allowed: Bounds,
    /// The least and the most that was measured. An interval in the wrong order is negative.
    pub measured: Option<[f64; 2]>,
    /// The outcome.
    pub status: Status,
    /// Why there is no figure, or what is known in its place.
    pub remark: Option<String>,
}

/// Signals that were given a role by their names or their shape.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Guess {
    /// The usual name of a signal in that role, as in [`Report::signals`].
    pub role: &'static str,
    /// Their paths. One that was taken as active low has a `!` before it.
    pub paths: Vec<String>,
    /// The flag that settles it, such as `--led-en`.
    pub flag: &'static str,
}

/// What a capture shows.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// The usual name of each signal that was used, and its path in the file.
    pub signals: Vec<(&'static str, String)>,
    /// Every rule that the panel has.
    pub rows: Vec<Row>,
    /// What is wrong, the earliest error first.
    pub findings: Vec<Finding>,
    /// Those of the signals that were guessed.
    pub guesses: Vec<Guess>,
    /// The span that was judged, what was skipped, and the keys of the rules not measured.
    pub judged: Judged,
}
