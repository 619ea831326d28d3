use crate::{Mode, Pixels};

/// Why a mode, link or picture cannot be built.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A value of a mode is outside the range that any link can carry.
    #[error("the {what} is {got}; it must be from {min} to {max}")]
    OutOfRange {
        /// The name of the value, with its unit.
        what: &'static str,
        /// The value that was given.
        got: u64,
        /// The minimum allowed value.
        min: u64,
        /// The maximum allowed value.
        max: u64,
    },
    /// Two channels cannot split an odd number of pixels.
    #[error(
        "two channels send pixels in pairs, so the active width ({}) and the line total ({}) \
         must be even; the nearest mode that works is \"{nearest}\"",
        active.0, total.0
    )]
    OddWidth {
        /// The requested active width.
        active: Pixels,
        /// The requested line total.
        total: Pixels,
        /// The requested mode, with the active width and the line total rounded up to even numbers.
        nearest: Box<Mode>,
    },
    /// A modeline cannot be parsed.
    #[error(
        "{0}; a modeline is the pixel clock in MHz, four horizontal and four vertical positions \
         and the sync polarities, as in \"110 1600 1664 1706 1974 900 903 906 928 +hsync -vsync\""
    )]
    Modeline(String),
    /// The mode is interlaced or double-scanned.
    #[error(
        "the mode is {0}, and an LVDS panel takes each line once per frame; use a progressive mode"
    )]
    NotProgressive(&'static str),
    /// No mapping has this name.
    #[error(
        "there is no mapping {0:?}; use jeida-18, vesa-24, jeida-24, vesa-30 or jeida-30, \
         with -mirrored after it if the last slot of each word is sent first"
    )]
    UnknownMapping(String),
    /// A frequency cannot be parsed.
    #[error("{0:?} is not a frequency; write it with its unit, as in 25MHz")]
    Frequency(String),
    /// A frequency can be read in two ways.
    #[error("{text:?} could be {} or {}; write the one that you mean", readings[0], readings[1])]
    AmbiguousFrequency {
        /// The text that was given.
        text: String,
        /// The two possible meanings, each written unambiguously.
        readings: [String; 2],
    },
    /// A picture is not the size of the mode.
    #[error("the picture is {}x{}, but the mode is {}x{}", got.0, got.1, wanted.0, wanted.1)]
    PictureSize {
        /// The picture's width and height.
        got: (u32, u32),
        /// The mode's width and height.
        wanted: (u32, u32),
    },
    /// A time cannot be parsed, or is negative.
    #[error("{0:?} is not a valid time; give a time such as 300ps or 0.5ns")]
    Time(String),
}
