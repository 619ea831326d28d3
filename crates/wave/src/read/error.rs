use std::io;

/// Why a waveform cannot be read.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ReadError {
    /// The operating system cannot read the file.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// The file is not in a supported format.
    #[error("{0}")]
    NotAWaveform(&'static str),
    /// A text file is damaged, or exceeds a limit, at a known line.
    #[error("line {line}: {message}")]
    At {
        /// The line number, counted from 1.
        line: u64,
        /// What is wrong.
        message: String,
    },
    /// A block of a binary file is damaged, is cut off or exceeds a limit.
    #[error("{block} at byte {offset}: {message}")]
    #[non_exhaustive]
    InBlock {
        /// The type of the block, such as `FST value block`.
        block: &'static str,
        /// Where the block starts, in bytes from the start of the file.
        offset: u64,
        /// What is wrong.
        message: String,
    },
    /// The file as a whole is damaged, or exceeds a limit.
    #[error("{0}")]
    Unusable(String),
}

/// The start of `token`, escaped and quoted for a message.
pub(super) fn quoted(token: &[u8]) -> String {
    let more = if token.len() > 40 { "..." } else { "" };
    format!("\"{}{more}\"", token[..token.len().min(40)].escape_ascii())
}
