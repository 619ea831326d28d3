//! What every importer gives.

use lvdssim_link::Hertz;

use crate::Panel;

/// A panel read from a file, and what the user should hear about it.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Imported {
    /// The panel.
    pub panel: Panel,
    /// What was inferred or chosen.
    pub notes: Vec<String>,
    /// What was wrong with the file, short of making it unusable.
    pub warnings: Vec<String>,
}

impl From<Panel> for Imported {
    fn from(panel: Panel) -> Imported {
        Imported { panel, notes: Vec::new(), warnings: Vec::new() }
    }
}

/// Above this pixel clock, panels as a rule take two channels.
pub(crate) const ONE_CHANNEL_LIMIT: Hertz = Hertz(85_500_000);
