use lvdssim_wave::ReadError;

/// Why a capture cannot be looked at. What is wrong with its link is a [`Finding`](crate::Finding).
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
    /// The caller's own function failed.
    #[error(transparent)]
    Caller(CallerError),
}

/// What a function that is handed to this crate may fail with.
pub type CallerError = Box<dyn std::error::Error + Send + Sync>;
