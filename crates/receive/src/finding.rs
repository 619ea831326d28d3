//! What a check has to say.

use std::fmt;

use lvdssim_link::Picoseconds;
use serde::{Serialize, Serializer};

use crate::Excerpt;

macro_rules! codes {
    ($($variant:ident $name:literal $doc:literal,)*) => {
        /// The kind of a finding. It prints as its name in JSON, such as `lane-order`. Causes sort
        /// before what they can cause.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum Code {
            $(#[doc = $doc] $variant,)*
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

codes! {
    NoLink "no-link" "There is no 7:1 link in the file.",
    UnknownLevel "unknown-level" "A pin is `x`, `z` or `U` after start-up, or throughout.",
    PairMismatch "pair-mismatch" "P and N are not opposite.",
    ClockInverted "clock-inverted" "The clock pair is the wrong way round.",
    ClockShape "clock-shape" "The clock is not four slots high and three low.",
    BitOrder "bit-order" "Words go out last slot first.",
    BitSlip "bit-slip" "All lanes are whole slots off the clock.",
    LaneSkew "lane-skew" "One lane is early or late.",
    LaneStuck "lane-stuck" "A lane never moves though it should.",
    LaneOrder "lane-order" "Lanes are exchanged.",
    LaneInverted "lane-inverted" "A data pair is the wrong way round.",
    ChannelSwap "channel-swap" "The odd and even channels are exchanged.",
    ChannelSkew "channel-skew" "One channel is words behind the other.",
    Incomplete "incomplete" "There is no complete frame.",
    LineLength "line-length" "Lines differ in length.",
    FrameLength "frame-length" "Frames differ in length.",
    HActive "h-active" "The active width is wrong.",
    VActive "v-active" "The active height is wrong.",
    HTotal "h-total" "The line total is wrong.",
    VTotal "v-total" "The frame total is wrong.",
    ClockFrequency "clock-frequency" "The link clock is wrong.",
    FrameRate "frame-rate" "The frame rate is wrong.",
    Mapping "mapping" "VESA is sent for JEIDA, or the reverse, or the number of lanes is wrong.",
    ColorOrder "color-order" "Colors are exchanged, as in BGR.",
    ColorDepth "color-depth" "Low bits are sent in place of high ones.",
    SyncSwap "sync-swap" "HS and VS are exchanged.",
    SyncPolarity "sync-polarity" "HS, VS or DE is inverted.",
    SyncOverlap "sync-overlap" "HS or VS is asserted during DE.",
    PixelShift "pixel-shift" "The picture is displaced.",
    PixelMismatch "pixel-mismatch" "The picture differs in a way that nothing else explains.",
    PowerSequence "power-sequence" "An interval of the power sequence is outside the datasheet.",
    BacklightPwm "backlight-pwm" "The backlight's PWM is outside the datasheet.",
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
}

impl Finding {
    pub(crate) fn new(code: Code, severity: Severity, message: String) -> Finding {
        Finding { code, severity, message, time: None, excerpt: None }
    }

    pub(crate) fn error(code: Code, message: String) -> Finding {
        Finding::new(code, Severity::Error, message)
    }

    pub(crate) fn shown_by(self, excerpt: &Excerpt) -> Finding {
        Finding { time: excerpt.time, excerpt: Some(excerpt.clone()), ..self }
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
