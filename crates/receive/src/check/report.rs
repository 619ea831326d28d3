//! What a check found.

use std::sync::Arc;

use lvdssim_link::{Channels, Hertz, Mapping, Picoseconds, Picture};
use lvdssim_panel::Figure;
use serde::{Serialize, Serializer};

use super::stages::Stage;
use crate::assumption::Assumption;
use crate::explain::table::rows::MeasuredSlot;
use crate::eye::MeasuredPair;
use crate::finding::{Finding, serialize_time};
use crate::judged::Judged;
use crate::locate::nearest::Miss;
use crate::measure::timing::MeasuredTiming;
use crate::pins::Pins;
use crate::rules::verdict::passes;
use crate::tap::{Direction, Tap};

/// What a check measured and found. What the capture cannot show is `None`.
#[derive(Debug, Clone, Default, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// The complete frames.
    pub frames: u64,
    /// What kind of link it is.
    pub link: MeasuredLink,
    /// Its raster.
    pub timing: MeasuredTiming,
    /// Its signals. A word file has none.
    pub pins: Option<Pins>,
    /// The edges of each data lane, the odd channel's first.
    pub lanes: Vec<MeasuredLane>,
    /// The levels and the eye of each pair, if the capture is analog.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub pairs: Vec<MeasuredPair>,
    /// What each color slot carries, the odd channel's first, if a frame is not the expected picture.
    pub slots: Vec<MeasuredSlot>,
    /// How long after the odd channel's clock the even one's rises, if each has its own.
    pub clock_skew_ps: Option<i64>,
    /// Which part of the capture the findings are about, and which rules were left out.
    pub judged: Judged,
    /// When the reading ended, if [`Options::fail_fast`](crate::Options::fail_fast) ended it.
    #[serde(
        rename = "stopped_ps",
        serialize_with = "serialize_time",
        skip_serializing_if = "Option::is_none"
    )]
    pub stopped: Option<Picoseconds>,
    /// The root cause first.
    pub findings: Vec<Finding>,
    /// What was guessed or assumed.
    pub notes: Vec<String>,
    /// Each choice that was inferred. A rule that depends on one is among those not checked.
    pub assumptions: Vec<Assumption>,
    /// Each tap that a waveform has, as a picture passes them. The last is the one that the rest of
    /// the report is about.
    pub stages: Vec<Stage>,
    /// With no link, the signals that come nearest to one.
    pub nearest: Vec<Miss>,
    /// With [`Options::pictures`](crate::Options::pictures), the first complete frame, or else the
    /// largest partial one, as the panel would show it if it found DE.
    #[serde(skip)]
    pub shown: Option<Picture>,
    /// What that frame was held against.
    #[serde(skip)]
    pub expected: Option<Arc<Picture>>,
    #[serde(skip)]
    pub(super) is_strict: bool,
}

/// What kind of link a capture has.
#[derive(Debug, Clone, Copy, Default, Serialize)]
#[non_exhaustive]
pub struct MeasuredLink {
    /// The stage of the design that was judged.
    pub tap: Option<Tap>,
    /// Whether the design sends the link or receives it. JSON has it only for a receiver.
    #[serde(skip_serializing_if = "is_transmit")]
    pub direction: Direction,
    /// The bits of each color that were judged.
    #[serde(skip)]
    pub bits_per_color: Option<u8>,
    /// One channel or two. On a pixel bus, those are the pixels of a clock.
    #[serde(serialize_with = "count")]
    pub channels: Option<Channels>,
    /// Data lanes in a channel. A pixel bus has none, and no mapping.
    pub lanes: Option<usize>,
    /// The mapping that is sent.
    #[serde(serialize_with = "crate::text::serialize")]
    pub mapping: Option<Mapping>,
    /// The link clock.
    #[serde(rename = "clock_hz", serialize_with = "hertz")]
    pub clock: Option<Hertz>,
    /// For how many of its seven slots the first clock is high.
    #[serde(skip)]
    pub clock_high_slots: Option<f64>,
}

/// Where a data lane's edges are. A lane that never moves has no figures.
#[derive(Debug, Clone, Default, Serialize)]
#[non_exhaustive]
pub struct MeasuredLane {
    /// `odd` or `even`, on two channels.
    pub channel: Option<&'static str>,
    /// Its number in the channel.
    pub lane: usize,
    /// How late the middle of its edges is on its clock's slots.
    pub skew_ps: Option<i64>,
    /// The same for its earliest edge.
    pub earliest_ps: Option<i64>,
    /// The same for its latest edge.
    pub latest_ps: Option<i64>,
    /// From the nearest edge to the middle of the slot, where a panel samples. Below zero the
    /// panel gets the wrong bit.
    pub margin_ps: Option<i64>,
}

impl Report {
    /// Whether it has no error and, if the options were [strict](crate::Options::strict), no warning.
    pub fn passes(&self) -> bool {
        passes(&self.findings, self.is_strict)
    }

    /// What was measured of a figure that a panel has a say in, in that figure's unit.
    pub fn figure(&self, figure: Figure) -> Option<f64> {
        self.timing.figure(figure, self.link.clock, self.link.channels?)
    }
}

fn is_transmit(direction: &Direction) -> bool {
    *direction == Direction::Transmit
}

fn count<S: Serializer>(channels: &Option<Channels>, to: S) -> Result<S::Ok, S::Error> {
    channels.map(Channels::count).serialize(to)
}

fn hertz<S: Serializer>(clock: &Option<Hertz>, to: S) -> Result<S::Ok, S::Error> {
    clock.map(|clock| clock.0).serialize(to)
}
