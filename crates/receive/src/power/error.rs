//! Why a check cannot be made.

use lvdssim_wave::ReadError;

/// Why a power sequence cannot be checked.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The panel states no power sequence.
    #[error(transparent)]
    Panel(#[from] lvdssim_panel::Error),
    /// The waveform cannot be read.
    #[error(transparent)]
    Read(#[from] ReadError),
    /// A signal is missing, ambiguous or of no use.
    #[error("{0}")]
    Signal(String),
}
