//! Which parts of a capture, and which rules, a verdict covers.

use std::ops::Range;

use lvdssim_link::Picoseconds;
use serde::Serialize;

use crate::finding::serialize_time;

/// What a verdict covers, and what it leaves out.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Judged {
    /// The span from the first judged instant to the last. It is empty if nothing was judged.
    #[serde(flatten)]
    pub span: Span,
    /// The parts of the capture that were not judged, in order.
    pub skipped: Vec<Skipped>,
    /// The rules that could not be checked with this capture and these options. Each is the code of
    /// a finding, or the key of a rule of the power sequence.
    pub not_checked: Vec<String>,
}

/// A part of a capture that was not judged.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Skipped {
    /// The position of the part in the capture.
    #[serde(flatten)]
    pub span: Span,
    /// Why the part was not judged.
    pub why: String,
}

/// A part of a capture. It is given as times for a waveform, and as words for a word file.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Span {
    /// The start time.
    #[serde(rename = "from_ps", serialize_with = "serialize_time")]
    pub from: Option<Picoseconds>,
    /// The end time.
    #[serde(rename = "to_ps", serialize_with = "serialize_time")]
    pub to: Option<Picoseconds>,
    /// The range of words, counted from 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub words: Option<Range<u64>>,
}

impl Judged {
    /// The value for a capture of which nothing was judged, for the reason `why`.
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
