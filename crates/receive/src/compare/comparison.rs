//! What a comparison found.

use lvdssim_link::{Channels, Mapping, Picture};
use serde::Serialize;

use crate::assumption::Assumption;
use crate::difference::Difference;
use crate::error::Error;
use crate::excerpt::Excerpt;
use crate::finding::Finding;
use crate::judged::Judged;
use crate::pins::Pins;
use crate::rules::verdict::passes;

/// The outcome of a comparison.
#[derive(Debug, Clone, Default, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// The complete frames that are alike.
    pub frames: u64,
    /// The link clocks that are alike.
    pub words: u64,
    /// The first slot that differs.
    pub difference: Option<Difference>,
    /// What else differs, keeps the words from being compared, or is wrong with the actual link.
    /// All are errors, as warnings are in a strict comparison.
    pub findings: Vec<Finding>,
    /// The warnings about the actual link that do not make it fail.
    pub warnings: Vec<Finding>,
    /// Which part of the actual capture was judged, and which rules were left out.
    pub judged: Judged,
    /// Each choice that was inferred, about either capture.
    pub assumptions: Vec<Assumption>,
    /// The golden capture.
    pub golden: Compared,
    /// The actual capture.
    pub actual: Compared,
    /// The channels and the mapping by which the bits are named.
    #[serde(skip)]
    pub link: Option<(Channels, Mapping)>,
}

/// One side of a comparison.
#[derive(Debug, Clone, Default, Serialize)]
#[non_exhaustive]
pub struct Compared {
    /// The link's signals. A word file has none.
    pub pins: Option<Pins>,
    /// What was guessed, assumed or left out.
    pub notes: Vec<String>,
    /// With [`Options::pictures`](crate::Options::pictures), the frame that has the difference, or
    /// else the last compared.
    #[serde(skip)]
    pub picture: Option<Picture>,
    /// The words around the difference.
    #[serde(skip)]
    pub excerpt: Option<Excerpt>,
}

impl Comparison {
    /// Whether the captures have a complete frame and differ in nothing, and the actual one is a
    /// sound link.
    pub fn is_equal(&self) -> bool {
        self.difference.is_none() && passes(&self.findings, true)
    }
}

/// Which capture cannot be read, and why.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs)]
pub enum CompareError {
    #[error("the golden capture")]
    Golden(#[source] Error),
    #[error("the actual capture")]
    Actual(#[source] Error),
}
