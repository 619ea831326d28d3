//! How far a verdict reaches.

use std::ops::Range;

use lvdssim_link::Picoseconds;
use serde::Serialize;

use crate::finding::serialize_time;

/// What a verdict is about, and what it leaves out.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Judged {
    /// From the first instant that was judged to the last. It is empty if none was.
    #[serde(flatten)]
    pub span: Span,
    /// The parts of the capture that were not judged, in order.
    pub skipped: Vec<Skipped>,
    /// The rules that the capture or the options gave no way to check: each a finding's code, or
    /// the key of a rule of the power sequence.
    pub not_checked: Vec<String>,
}

/// A part of a capture that was not judged.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Skipped {
    /// Where it is.
    #[serde(flatten)]
    pub span: Span,
    /// Why it was not judged.
    pub why: String,
}

/// A part of a capture. A waveform's has times, and a word file's has words.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Span {
    /// When it starts.
    #[serde(rename = "from_ps", serialize_with = "serialize_time")]
    pub from: Option<Picoseconds>,
    /// When it ends.
    #[serde(rename = "to_ps", serialize_with = "serialize_time")]
    pub to: Option<Picoseconds>,
    /// Its words, counted from 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub words: Option<Range<u64>>,
}

impl Judged {
    /// None of the capture was judged.
    pub(crate) fn nothing(why: &str) -> Judged {
        Judged {
            skipped: vec![Skipped { span: Span::default(), why: why.into() }],
            ..Judged::default()
        }
    }
}

impl Span {
    pub(crate) fn between(from: Picoseconds, to: Picoseconds) -> Span {
        Span { from: Some(from), to: Some(to), words: None }
    }
}
