//! The list of faults, named by their finding codes.

use std::fmt;
use std::str::FromStr;

use lvdssim_panel::Figure;

use crate::Error;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    NoLink,
    Incomplete,
    ClockShape,
    ClockInverted,
    LaneInverted,
    PairMismatch,
    UnknownLevel,
    LaneStuck,
    LaneOrder,
    BitOrder,
    BitSlip,
    LaneSkew,
    ChannelSwap,
    ChannelSkew,
    Mapping,
    ColorOrder,
    ColorDepth,
    SyncSwap,
    SyncPolarity,
    SyncOverlap,
    SyncTiming,
    Timing(Figure),
    LineLength,
    FrameLength,
    LinkLost,
    PixelShift,
    PixelMismatch,
}

/// Each finding code, with an example of its argument if it takes one.
const CODES: [(&str, Kind, Option<&str>); 32] = [
    ("no-link", Kind::NoLink, None),
    ("incomplete", Kind::Incomplete, Some("100")),
    ("clock-shape", Kind::ClockShape, Some("3.5")),
    ("clock-inverted", Kind::ClockInverted, Some("even")),
    ("lane-inverted", Kind::LaneInverted, Some("even:1")),
    ("pair-mismatch", Kind::PairMismatch, Some("1")),
    ("unknown-level", Kind::UnknownLevel, Some("1")),
    ("lane-stuck", Kind::LaneStuck, Some("1:high")),
    ("lane-order", Kind::LaneOrder, Some("0,1")),
    ("bit-order", Kind::BitOrder, None),
    ("bit-slip", Kind::BitSlip, Some("-2")),
    ("lane-skew", Kind::LaneSkew, Some("0:400ps")),
    ("channel-swap", Kind::ChannelSwap, None),
    ("channel-skew", Kind::ChannelSkew, Some("2")),
    ("mapping", Kind::Mapping, Some("vesa-24")),
    ("color-order", Kind::ColorOrder, Some("grb")),
    ("color-depth", Kind::ColorDepth, None),
    ("sync-swap", Kind::SyncSwap, None),
    ("sync-polarity", Kind::SyncPolarity, Some("vs")),
    ("sync-overlap", Kind::SyncOverlap, Some("4")),
    ("sync-timing", Kind::SyncTiming, Some("-2")),
    ("h-active", Kind::Timing(Figure::HActive), Some("1360")),
    ("v-active", Kind::Timing(Figure::VActive), Some("720")),
    ("h-total", Kind::Timing(Figure::HTotal), Some("2200")),
    ("v-total", Kind::Timing(Figure::VTotal), Some("1125")),
    ("clock-frequency", Kind::Timing(Figure::PixelClock), Some("90MHz")),
    ("frame-rate", Kind::Timing(Figure::FrameRate), Some("45Hz")),
    ("line-length", Kind::LineLength, Some("2")),
    ("frame-length", Kind::FrameLength, Some("2")),
    ("link-lost", Kind::LinkLost, None),
    ("pixel-shift", Kind::PixelShift, Some("2,-1")),
    ("pixel-mismatch", Kind::PixelMismatch, Some("G3")),
];

/// A fault to inject. It parses from a finding code with an optional argument, such as
/// `bit-order`, `lane-inverted=even:1` or `lane-skew=0:400ps`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Fault {
    /// The index into [`CODES`].
    index: usize,
    pub(super) argument: Option<String>,
}

impl Fault {
    /// The finding code of every fault.
    pub fn codes() -> impl Iterator<Item = &'static str> + Clone {
        CODES.iter().map(|(code, ..)| *code)
    }

    pub(super) fn kind(&self) -> Kind {
        let (_, kind, _) = CODES[self.index];
        kind
    }

    /// True if the fault changes the mode or the mapping. Such faults are applied before the
    /// others.
    pub(super) fn changes_link(&self) -> bool {
        matches!(self.kind(), Kind::Timing(_) | Kind::Mapping | Kind::SyncTiming)
    }

    /// The fault's code, and an example of its argument if it takes one.
    pub(super) fn code_and_example(&self) -> (&'static str, Option<&'static str>) {
        let (code, _, example) = CODES[self.index];
        (code, example)
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (code, _) = self.code_and_example();
        f.write_str(code)?;
        self.argument.iter().try_for_each(|argument| write!(f, "={argument}"))
    }
}

impl FromStr for Fault {
    type Err = Error;

    fn from_str(text: &str) -> Result<Fault, Error> {
        let (code, argument) = text.split_once('=').map_or((text, None), |(c, a)| (c, Some(a)));
        let index = Error::choose("fault", code, Fault::codes().zip(0..))?;
        Ok(Fault { index, argument: argument.map(|text| text.trim().to_owned()) })
    }
}
