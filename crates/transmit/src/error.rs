use std::io;
use std::ops::Range;

use crate::limits::{MAX_PIXELS, MAX_SIDE};

/// Why a picture cannot be read, or a waveform cannot be made.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Reading or writing failed.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// A mode cannot be built, or a picture does not have the size of the mode.
    #[error(transparent)]
    Link(#[from] lvdssim_link::Error),
    /// A file is in none of the picture formats.
    #[error("it is not a PNG, JPEG, BMP, PPM, GIF, WebP or TIFF picture; convert it to PNG")]
    NotAPicture,
    /// A picture file cannot be decoded.
    #[error(
        "the picture is damaged, or of a kind that is not supported ({0}); save it again as PNG"
    )]
    DamagedPicture(String),
    /// A picture is empty or too large.
    #[error(
        "the picture is {width}x{height}; it must have 1 to {MAX_SIDE} pixels per side, and at \
         most {} million in total",
        MAX_PIXELS / 1_000_000
    )]
    PictureLimit {
        /// The picture's width.
        width: u32,
        /// The picture's height.
        height: u32,
    },
    /// A picture file is larger than any picture within the limits needs. The value is the limit in
    /// bytes.
    #[error("the file is over {} MB; scale the picture down, or save it as PNG", .0 / 1_000_000)]
    FileLimit(u64),
    /// A name is not in the list of valid names.
    #[error("there is no {what} {name:?}; use {known}")]
    UnknownName {
        /// The kind of thing that was named, such as `pattern`.
        what: &'static str,
        /// The requested name.
        name: String,
        /// The valid names, as text for the message.
        known: String,
    },
    /// A fault's argument cannot be parsed, or the fault is not possible on this link.
    #[error("cannot inject {fault}: {why}")]
    Fault {
        /// The fault as it was given.
        fault: String,
        /// What is wrong, and how to fix it.
        why: String,
    },
    /// The requested lines are not in the mode.
    #[error(
        "lines {}..{} are empty or outside the mode's active lines, 0..{height}; \
         A..B starts at line A and stops before line B",
        lines.start, lines.end
    )]
    Lines {
        /// The requested lines.
        lines: Range<u32>,
        /// The mode's active height.
        height: u32,
    },
    /// The waveform would be too long for its timestamps.
    #[error("the waveform would last over 100 days; render fewer frames")]
    TooLong,
    /// The jitter or the spread cannot be parsed, is too large, or does not fit in the output.
    #[error("{0}")]
    Clock(String),
}

impl Error {
    /// Looks up `name` in `list`. Letter case is ignored, and `_` matches `-`.
    pub(crate) fn choose<T: Copy>(
        what: &'static str,
        name: &str,
        list: impl IntoIterator<Item = (&'static str, T)> + Clone,
    ) -> Result<T, Error> {
        let wanted = name.trim().to_ascii_lowercase().replace('_', "-");
        let found = list.clone().into_iter().find(|(known, _)| *known == wanted);
        found.map(|(_, value)| value).ok_or_else(|| {
            let names: Vec<&str> = list.into_iter().map(|(known, _)| known).collect();
            let (last, others) = names.split_last().unwrap_or((&"", &[]));
            let known = format!("{} or {last}", others.join(", "));
            Error::UnknownName { what, name: name.to_owned(), known }
        })
    }
}
