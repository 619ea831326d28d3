//! The findings that a check reports, and their codes.

use std::cmp::Ordering;
use std::fmt;

use lvdssim_link::Picoseconds;
use lvdssim_panel::Bounds;
use serde::{Serialize, Serializer};

use crate::excerpt::Excerpt;

macro_rules! codes {
    ($($variant:ident = $number:literal, $name:literal $doc:literal,)*) => {
        /// The kind of a finding. It prints as its name in JSON, such as `lane-order`. A cause
        /// sorts before its possible effects.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Code {
            $(#[doc = $doc] $variant = $number,)*
        }

        impl Code {
            /// Every code.
            pub const ALL: &[Code] = &[$(Code::$variant,)*];

            /// The code's name in JSON and on the command line.
            pub fn name(self) -> &'static str {
                match self {
                    $(Code::$variant => $name,)*
                }
            }
        }
    };
}

// The codes are listed in their sort order. Programs can cast a code to its number, so the numbers
// must never change.
codes! {
    NoLink = 0, "no-link" "There is no 7:1 link in the file.",
    SeveralLinks = 32, "several-links" "The file has another link, which sends different words.",
    UnclearStage = 39, "unclear-stage" "Some signals may be the last stage of the design, but were not judged.",
    Assumption = 38, "assumption" "A choice had to be inferred, and the options forbid that.",
    Race = 43, "race" "The design's source has a race, so the chip may differ from the simulation.",
    Swing = 35, "swing" "P minus N is too small or too large.",
    CommonMode = 36, "common-mode" "The mean of P and N is too low or too high.",
    EyeClosed = 37, "eye-closed" "A pair is between the receiver's thresholds when it is sampled.",
    UnknownLevel = 1, "unknown-level" "A pin is `x`, `z` or `U` after start-up, or throughout.",
    PairMismatch = 2, "pair-mismatch" "P and N are not opposite.",
    ClockInverted = 3, "clock-inverted" "P and N of the clock lane are swapped.",
    ClockShape = 4, "clock-shape" "The clock is not high for four slots and low for three, or is irregular.",
    BitOrder = 5, "bit-order" "Words are sent last slot first.",
    BitSlip = 6, "bit-slip" "All lanes are shifted from the clock by whole slots.",
    LaneSkew = 7, "lane-skew" "One lane is early or late.",
    LaneStuck = 8, "lane-stuck" "A lane never toggles although it should.",
    LaneOrder = 9, "lane-order" "Lanes are exchanged.",
    LaneInverted = 10, "lane-inverted" "P and N of a data lane are swapped.",
    ChannelSwap = 11, "channel-swap" "The odd and even channels are exchanged.",
    ChannelSkew = 12, "channel-skew" "One channel is one or more words behind the other.",
    Incomplete = 13, "incomplete" "There is no complete frame.",
    LinkLost = 33, "link-lost" "Frames stop although the clock keeps running.",
    LineLength = 14, "line-length" "Lines differ in length.",
    FrameLength = 15, "frame-length" "Frames differ in length.",
    HActive = 16, "h-active" "The active width is wrong.",
    VActive = 17, "v-active" "The active height is wrong.",
    HTotal = 18, "h-total" "The line total is wrong.",
    VTotal = 19, "v-total" "The frame total is wrong.",
    ClockFrequency = 20, "clock-frequency" "The frequency of the link clock is wrong.",
    FrameRate = 21, "frame-rate" "The frame rate is wrong.",
    Mapping = 22, "mapping" "VESA is sent for JEIDA, or the reverse, or the number of lanes is wrong.",
    ColorOrder = 23, "color-order" "Colors are exchanged, as in BGR.",
    ColorDepth = 24, "color-depth" "Low bits are sent in place of high ones.",
    SyncSwap = 25, "sync-swap" "HS and VS are exchanged.",
    SyncPolarity = 26, "sync-polarity" "HS, VS or DE is inverted.",
    SyncOverlap = 27, "sync-overlap" "HS or VS is asserted during DE.",
    SyncTiming = 34, "sync-timing" "A sync pulse is missing, extra, or misplaced.",
    FrameDropped = 40, "frame-dropped" "A picture of the expected sequence is missing, or out of order.",
    Tearing = 42, "tearing" "One frame has parts of two pictures of the expected sequence.",
    FrameRepeated = 41, "frame-repeated" "A picture of the expected sequence is shown again.",
    PixelShift = 28, "pixel-shift" "The picture is displaced.",
    PixelMismatch = 29, "pixel-mismatch" "The picture differs in a way that nothing else explains.",
    PowerSequence = 30, "power-sequence" "An interval of the power sequence is outside the datasheet's limits.",
    BacklightPwm = 31, "backlight-pwm" "The backlight's PWM is outside the datasheet's limits.",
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

/// How serious a finding is. The most serious sorts first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    /// The waveform is wrong.
    Error,
    /// The panel will probably work, but something is not as it should be.
    Warning,
    /// Useful information that is not a fault.
    Note,
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["error", "warning", "note"][*self as usize])
    }
}

/// A value that a finding reports as measured or as wanted. In JSON it is a number, an object with
/// `min`, `typ` and `max`, or a string.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Value {
    /// A number, in the finding's [`unit`](Finding::unit).
    Number(f64),
    /// The limits for such a number.
    Range(Bounds),
    /// A name, such as that of a mapping or a polarity.
    Name(String),
}

impl From<f64> for Value {
    fn from(number: f64) -> Value {
        Value::Number(number)
    }
}

impl From<u64> for Value {
    fn from(count: u64) -> Value {
        Value::Number(count as f64)
    }
}

impl From<Bounds> for Value {
    fn from(limits: Bounds) -> Value {
        Value::Range(limits)
    }
}

/// One thing that is wrong with a waveform. A fault that repeats is still one finding.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// The kind of fault.
    pub code: Code,
    /// How serious the fault is.
    pub severity: Severity,
    /// The whole text: the summary, the fix and the details.
    pub message: String,
    /// What is wrong, in one sentence.
    pub summary: String,
    /// What to change. A note may have no fix.
    pub fix: Option<String>,
    /// Further sentences, such as other causes that would fit the same data.
    pub details: Vec<String>,
    /// `odd` or `even`, if the fault is in only one of two channels.
    pub channel: Option<&'static str>,
    /// The number of the data lane in its channel, if the fault is in only one lane, or in the same
    /// lane of both channels.
    pub lane: Option<usize>,
    /// The paths of the signals that have the fault, if those are known.
    pub signals: Vec<String>,
    /// The value that was measured, if the fault is a wrong value. If the summary gives several
    /// wrong values, this is one of them.
    pub measured: Option<Value>,
    /// The value that `measured` should have, or its limits.
    pub wanted: Option<Value>,
    /// The unit of `measured` and `wanted`, such as `ps`, if they are numbers.
    pub unit: Option<&'static str>,
    /// The time at which the fault first appears.
    #[serde(rename = "time_ps", serialize_with = "serialize_time")]
    pub time: Option<Picoseconds>,
    /// The data lanes around `time`.
    #[serde(skip)]
    pub excerpt: Option<Excerpt>,
    /// The word in which the fault first appears. This locates the fault in a capture without
    /// times.
    #[serde(skip)]
    pub(crate) word: Option<u64>,
}

impl Finding {
    pub(crate) fn new(code: Code, severity: Severity, summary: impl Into<String>) -> Finding {
        let summary = summary.into();
        Finding {
            code,
            severity,
            message: summary.clone(),
            summary,
            fix: None,
            details: Vec::new(),
            channel: None,
            lane: None,
            signals: Vec::new(),
            measured: None,
            wanted: None,
            unit: None,
            time: None,
            excerpt: None,
            word: None,
        }
    }

    pub(crate) fn error(code: Code, summary: impl Into<String>) -> Finding {
        Finding::new(code, Severity::Error, summary)
    }

    pub(crate) fn warning(code: Code, summary: impl Into<String>) -> Finding {
        Finding::new(code, Severity::Warning, summary)
    }

    /// Sets the fix. It starts in lower case, and has no full stop at its end.
    pub(crate) fn with_fix(self, fix: impl Into<String>) -> Finding {
        Finding { fix: Some(fix.into()), ..self }.with_new_message()
    }

    /// Adds a sentence to the details. It starts with a capital, and has no full stop at its end.
    pub(crate) fn with_detail(mut self, sentence: impl Into<String>) -> Finding {
        self.details.push(sentence.into());
        self.with_new_message()
    }

    /// Replaces the summary with the result of `change`.
    pub(crate) fn map_summary(self, change: impl FnOnce(&str) -> String) -> Finding {
        Finding { summary: change(&self.summary), ..self }.with_new_message()
    }

    fn with_new_message(mut self) -> Finding {
        self.message.clone_from(&self.summary);
        if self.code == Code::NoLink && !self.details.is_empty() {
            // These details are long, and lead up to the fix, so each part gets its own line.
            self.message.extend(self.details.iter().map(|sentence| format!("\n  {sentence}")));
            self.message.extend(self.fix.iter().map(|fix| format!("\n  To fix this, {fix}")));
        } else {
            self.message.extend(self.fix.iter().map(|fix| format!(": {fix}")));
            self.message.extend(self.details.iter().map(|sentence| format!(". {sentence}")));
        }
        self
    }

    /// Records a wrong number.
    pub(crate) fn with_values(
        self,
        measured: impl Into<Value>,
        wanted: impl Into<Value>,
        unit: &'static str,
    ) -> Finding {
        let measured = Some(measured.into());
        Finding { measured, wanted: Some(wanted.into()), unit: Some(unit), ..self }
    }

    /// Records a wrong choice, such as a mapping or a polarity.
    pub(crate) fn with_names(self, measured: impl ToString, wanted: impl ToString) -> Finding {
        let measured = Some(Value::Name(measured.to_string()));
        Finding { measured, wanted: Some(Value::Name(wanted.to_string())), ..self }
    }

    /// Records the signals that have the fault.
    pub(crate) fn on_signals(self, paths: impl IntoIterator<Item: Into<String>>) -> Finding {
        Finding { signals: paths.into_iter().map(Into::into).collect(), ..self }
    }

    /// Records where the fault first appears: the time, the word and the lanes of `excerpt`.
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
