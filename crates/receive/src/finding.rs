//! What a check has to say.

use std::cmp::Ordering;
use std::fmt;

use lvdssim_link::Picoseconds;
use serde::{Serialize, Serializer};

use crate::excerpt::Excerpt;

macro_rules! codes {
    ($($variant:ident = $number:literal, $name:literal $doc:literal,)*) => {
        /// The kind of a finding. It prints as its name in JSON, such as `lane-order`. Causes sort
        /// before what they can cause.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Code {
            $(#[doc = $doc] $variant = $number,)*
        }

        impl Code {
            /// Every code.
            pub const ALL: &[Code] = &[$(Code::$variant,)*];

            /// Its name in JSON and on the command line.
            pub fn name(self) -> &'static str {
                match self {
                    $(Code::$variant => $name,)*
                }
            }
        }
    };
}

// In the order in which they sort. Programs can cast a code to its number, so that never changes.
codes! {
    NoLink = 0, "no-link" "There is no 7:1 link in the file.",
    SeveralLinks = 32, "several-links" "The file has another link, which sends other words.",
    UnclearStage = 39, "unclear-stage" "Signals that may be the last stage of the design were not judged as such.",
    Assumption = 38, "assumption" "A choice had to be inferred, and the options forbid that.",
    Swing = 35, "swing" "P minus N is too small or too large.",
    CommonMode = 36, "common-mode" "The mean of P and N is too low or too high.",
    EyeClosed = 37, "eye-closed" "A pair is not past the receiver's thresholds when it is sampled.",
    UnknownLevel = 1, "unknown-level" "A pin is `x`, `z` or `U` after start-up, or throughout.",
    PairMismatch = 2, "pair-mismatch" "P and N are not opposite.",
    ClockInverted = 3, "clock-inverted" "The clock pair is the wrong way round.",
    ClockShape = 4, "clock-shape" "The clock is not four slots high and three low, or loses its beat.",
    BitOrder = 5, "bit-order" "Words go out last slot first.",
    BitSlip = 6, "bit-slip" "All lanes are whole slots off the clock.",
    LaneSkew = 7, "lane-skew" "One lane is early or late.",
    LaneStuck = 8, "lane-stuck" "A lane never moves though it should.",
    LaneOrder = 9, "lane-order" "Lanes are exchanged.",
    LaneInverted = 10, "lane-inverted" "A data pair is the wrong way round.",
    ChannelSwap = 11, "channel-swap" "The odd and even channels are exchanged.",
    ChannelSkew = 12, "channel-skew" "One channel is words behind the other.",
    Incomplete = 13, "incomplete" "There is no complete frame.",
    LinkLost = 33, "link-lost" "Frames stop coming, though the clock runs.",
    LineLength = 14, "line-length" "Lines differ in length.",
    FrameLength = 15, "frame-length" "Frames differ in length.",
    HActive = 16, "h-active" "The active width is wrong.",
    VActive = 17, "v-active" "The active height is wrong.",
    HTotal = 18, "h-total" "The line total is wrong.",
    VTotal = 19, "v-total" "The frame total is wrong.",
    ClockFrequency = 20, "clock-frequency" "The link clock is wrong.",
    FrameRate = 21, "frame-rate" "The frame rate is wrong.",
    Mapping = 22, "mapping" "VESA is sent for JEIDA, or the reverse, or the number of lanes is wrong.",
    ColorOrder = 23, "color-order" "Colors are exchanged, as in BGR.",
    ColorDepth = 24, "color-depth" "Low bits are sent in place of high ones.",
    SyncSwap = 25, "sync-swap" "HS and VS are exchanged.",
    SyncPolarity = 26, "sync-polarity" "HS, VS or DE is inverted.",
    SyncOverlap = 27, "sync-overlap" "HS or VS is asserted during DE.",
    SyncTiming = 34, "sync-timing" "A sync pulse is missing, extra, or out of its place.",
    PixelShift = 28, "pixel-shift" "The picture is displaced.",
    PixelMismatch = 29, "pixel-mismatch" "The picture differs in a way that nothing else explains.",
    PowerSequence = 30, "power-sequence" "An interval of the power sequence is outside the datasheet.",
    BacklightPwm = 31, "backlight-pwm" "The backlight's PWM is outside the datasheet.",
}

impl Ord for Code {
    fn cmp(&self, other: &Code) -> Ordering {
        let rank = |code| Code::ALL.iter().position(|listed| listed == code);
        rank(self).cmp(&rank(other))
    }
}

impl PartialOrd for Code {
    fn partial_cmp(&self, other: &Code) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl Serialize for Code {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

/// How bad a finding is. The worst sorts first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    /// The waveform is wrong.
    Error,
    /// The panel may well work, but something is off.
    Warning,
    /// Worth knowing, and not a fault.
    Note,
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["error", "warning", "note"][*self as usize])
    }
}

/// One thing that is wrong with a waveform, however often it repeats.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// Its kind.
    pub code: Code,
    /// How bad it is.
    pub severity: Severity,
    /// What was measured, what was wanted, where, and what to change.
    pub message: String,
    /// When it first shows.
    #[serde(rename = "time_ps", serialize_with = "serialize_time")]
    pub time: Option<Picoseconds>,
    /// The data lanes around that time.
    #[serde(skip)]
    pub excerpt: Option<Excerpt>,
    /// The word in which it first shows, which places it in a capture that has no times.
    #[serde(skip)]
    pub(crate) word: Option<u64>,
}

impl Finding {
    pub(crate) fn new(code: Code, severity: Severity, message: String) -> Finding {
        Finding { code, severity, message, time: None, excerpt: None, word: None }
    }

    pub(crate) fn error(code: Code, message: String) -> Finding {
        Finding::new(code, Severity::Error, message)
    }

    pub(crate) fn warning(code: Code, message: String) -> Finding {
        Finding::new(code, Severity::Warning, message)
    }

    pub(crate) fn shown_by(self, excerpt: &Excerpt) -> Finding {
        Finding {
            time: excerpt.time,
            word: Some(excerpt.word),
            excerpt: Some(excerpt.clone()),
            ..self
        }
    }

    pub(crate) fn at(self, time: Picoseconds) -> Finding {
        Finding { time: Some(time), ..self }
    }
}

pub(crate) fn serialize_time<S: Serializer>(
    time: &Option<Picoseconds>,
    to: S,
) -> Result<S::Ok, S::Error> {
    time.map(|time| time.0).serialize(to)
}
