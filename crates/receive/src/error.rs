use lvdssim_wave::ReadError;

/// Why a capture cannot be analyzed. A fault in its link is a [`Finding`](crate::Finding) instead.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The file cannot be read, or is damaged.
    #[error(transparent)]
    Read(#[from] ReadError),
    /// The signals that were named are not in the file, or are not a link.
    #[error("{0}")]
    Signals(String),
    /// A [`view`](crate::view()) or a temporary file cannot be written.
    #[error(transparent)]
    Write(std::io::Error),
    /// A callback that the caller supplied has failed.
    #[error(transparent)]
    Caller(CallerError),
}

/// The error type of the callbacks that are passed to this crate.
pub type CallerError = Box<dyn std::error::Error + Send + Sync>;
