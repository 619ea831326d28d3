//! What the caller says of the capture.

use lvdssim_link::Hertz;
use lvdssim_panel::Panel;

use super::pair::PairPaths;

/// What the link should be, and where it is. What is not given is found.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Options {
    /// The panel, whose limits count before the standard's.
    pub panel: Option<Panel>,
    /// The pairs to judge, if not all.
    pub pairs: Vec<PairPaths>,
    /// The clock lanes, each by its P or its differential probe. `none` says that there is none.
    pub clock: Vec<String>,
    /// The bits a second of lanes that have no clock lane.
    pub bit_rate: Option<Hertz>,
    /// Whether the report keeps a [`Diagram`](super::Diagram) of each pair.
    pub diagrams: bool,
}
