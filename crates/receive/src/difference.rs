//! The first place where two waveforms differ, as a position in the picture.

use std::fmt;

use lvdssim_link::{Bit, Channels, Link, Mapping, Picoseconds, Region, SLOTS, Slot};
use serde::Serialize;

/// A slot in which two waveforms differ. It prints as one sentence.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Difference {
    /// The number of the frame, counted from 0.
    pub frame: u64,
    /// The line, counted from the first active line. Lines above the picture are negative.
    pub line: i64,
    /// The pixel, counted from the first active pixel. Pixels left of the picture are negative.
    pub pixel: i64,
    /// True if the pixel is outside the picture.
    pub blanking: bool,
    /// The channel, `odd` or `even`, if the link has two.
    pub channel: Option<&'static str>,
    /// The data lane, or `None` for the clock lane.
    pub lane: Option<usize>,
    /// The slot within the word, counted from 0.
    pub slot: usize,
    /// What the slot carries, such as `G0` or `DE`.
    pub bit: String,
    /// The level in the golden waveform: `0`, `1` or `x`.
    pub wanted: char,
    /// The level in the actual waveform.
    pub got: char,
    /// When the slot starts in the golden waveform. A word file has no times.
    pub golden_time_ps: Option<u64>,
    /// When the slot starts in the actual waveform.
    pub actual_time_ps: Option<u64>,
}

/// A slot of one lane's word.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Spot {
    pub channel: usize,
    /// The data lane, or `None` for the clock lane.
    pub lane: Option<usize>,
    pub slot: usize,
}

impl Difference {
    /// The difference at `time` between two renderings of `link`, on a data `lane` of `channel`,
    /// or on its clock lane if `lane` is `None`.
    pub fn in_rendering(
        link: &Link,
        time: Picoseconds,
        channel: usize,
        lane: Option<usize>,
        [wanted, got]: [char; 2],
    ) -> Difference {
        let slot: Slot = link.slot_at(time);
        let place = link.place(slot);
        let horizontal = link.line();
        let vertical = link.mode().vertical();
        let spot = Spot { channel, lane, slot: (slot.0 % SLOTS as u64) as usize };
        let clock = i64::from(place.clock.0) - i64::from(horizontal.active_range().start);
        let regions = [horizontal.region(place.clock.0), vertical.region(place.line)];
        Difference {
            frame: place.frame,
            line: i64::from(place.line) - i64::from(vertical.active_range().start),
            blanking: !matches!(regions, [Region::Active(_), Region::Active(_)]),
            golden_time_ps: Some(time.0),
            actual_time_ps: Some(time.0),
            ..Difference::new(link.channels(), link.mapping(), clock, spot, [wanted, got])
        }
    }

    /// A difference `clock` link clocks after the first active pixel of line 0.
    pub(crate) fn new(
        channels: Channels,
        mapping: Mapping,
        clock: i64,
        Spot { channel, lane, slot }: Spot,
        [wanted, got]: [char; 2],
    ) -> Difference {
        let bit = match lane.map(|lane| mapping.slots(lane)[slot]) {
            Some(Bit::Reserved) => "reserved".to_owned(),
            Some(bit) => bit.to_string(),
            None => "clock".to_owned(),
        };
        Difference {
            frame: 0,
            line: 0,
            pixel: clock * channels.count() as i64 + channel.min(1) as i64,
            blanking: false,
            channel: channels.name(channel),
            lane,
            slot,
            bit,
            wanted,
            got,
            golden_time_ps: None,
            actual_time_ps: None,
        }
    }
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Difference { frame, line, pixel, slot, bit, wanted, got, .. } = self;
        write!(f, "frame {frame}, line {line}, pixel {pixel}")?;
        f.write_str(if self.blanking { " (in blanking), " } else { ", " })?;
        if let Some(channel) = self.channel {
            write!(f, "{channel} channel, ")?;
        }
        match self.lane {
            Some(lane) => write!(f, "lane {lane}, bit {bit} (slot {slot})")?,
            None => write!(f, "clock lane, slot {slot}")?,
        }
        write!(f, ": wanted {wanted}, got {got}")?;
        match (self.golden_time_ps, self.actual_time_ps) {
            (Some(golden), Some(actual)) if golden == actual => write!(f, ", at {golden} ps"),
            (Some(golden), Some(actual)) => {
                write!(
                    f,
                    ", at {golden} ps in the golden file and {actual} ps in the file under test"
                )
            }
            (Some(golden), None) => write!(f, ", at {golden} ps in the golden file"),
            (None, Some(actual)) => write!(f, ", at {actual} ps in the file under test"),
            (None, None) => Ok(()),
        }
    }
}
