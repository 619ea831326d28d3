//! The options of an analog check.

use lvdssim_link::{Hertz, OptionSyntax};
use lvdssim_panel::Panel;

use super::pair::PairPaths;

/// The limits that the link must meet, and which traces it has. Anything not given is inferred.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Options {
    /// The panel. Its limits take priority over the standard's.
    pub panel: Option<Panel>,
    /// The pairs to judge. If this is empty, all pairs that are found are judged.
    pub pairs: Vec<PairPaths>,
    /// The clock lanes, each named by its P or its differential probe. `none` means that the
    /// capture has no clock lane.
    pub clock: Vec<String>,
    /// The bit rate of lanes that have no clock lane.
    pub bit_rate: Option<Hertz>,
    /// True if the report should have a [`Diagram`](super::Diagram) of each pair.
    pub diagrams: bool,
    /// How messages write the names of options.
    pub syntax: OptionSyntax,
}
