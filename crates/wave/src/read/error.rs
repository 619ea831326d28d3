use std::io;

/// Why a waveform cannot be read.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ReadError {
    /// The system cannot deliver the file.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// The file is in none of the formats that are read.
    #[error("{0}")]
    NotAWaveform(&'static str),
    /// A file of text is damaged, or past a limit, at a line.
    #[error("line {line}: {message}")]
    At {
        /// The line, from 1.
        line: u64,
        /// What is wrong.
        message: String,
    },
    /// A binary file is damaged, cut off or past a limit, in one of its blocks.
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
    /// The file as a whole is damaged, or past a limit.
    #[error("{0}")]
    Unusable(String),
}

/// The start of a token, fit for a message.
pub(super) fn quoted(token: &[u8]) -> String {
    let more = if token.len() > 40 { "..." } else { "" };
    format!("\"{}{more}\"", token[..token.len().min(40)].escape_ascii())
}
