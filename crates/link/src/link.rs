//! A mode on a cable: channels, mapping and the exact time base.

use std::fmt;

use crate::{Axis, Clocks, Error, Hertz, Mapping, Mode, Picoseconds, Polarity, SLOTS, Slot};

/// How many channels share the pixels.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Channels {
    /// One pixel per link clock.
    One,
    /// Two pixels per link clock: x = 0 on the odd channel (number 0), x = 1 on the even.
    Two,
}

impl Channels {
    /// `None` unless `count` is 1 or 2.
    pub fn new(count: usize) -> Option<Channels> {
        match count {
            1 => Some(Channels::One),
            2 => Some(Channels::Two),
            _ => None,
        }
    }

    /// 1 or 2.
    pub fn count(self) -> usize {
        self as usize + 1
    }

    /// `odd` or `even`. The only channel of a link has no name.
    pub fn name(self, channel: usize) -> Option<&'static str> {
        (self == Channels::Two).then_some(if channel == 0 { "odd" } else { "even" })
    }

    /// A lane as messages name it: `lane 1`, or `even lane 1`.
    pub fn lane_name(self, channel: usize, lane: usize) -> String {
        self.name(channel)
            .map_or_else(|| format!("lane {lane}"), |name| format!("{name} lane {lane}"))
    }
}

impl fmt::Display for Channels {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(if *self == Channels::One { "one channel" } else { "two channels" })
    }
}

/// Where in the stream of frames a word is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Place {
    /// The frame, from 0.
    pub frame: u64,
    /// The line, counted from the start of vertical sync.
    pub line: u32,
    /// The link clock, counted from the start of horizontal sync.
    pub clock: Clocks,
}

/// Everything that determines a waveform, except the picture.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Link {
    mode: Mode,
    channels: Channels,
    mapping: Mapping,
    de: Polarity,
}

impl Link {
    /// Builds a link. On two channels, an odd porch or sync width is rounded to an even number
    /// without changing the line total, so [`Link::mode`] may differ from `mode`.
    ///
    /// # Errors
    ///
    /// On two channels, if the active width or the line total is odd.
    pub fn new(mode: Mode, channels: Channels, mapping: Mapping) -> Result<Link, Error> {
        if channels == Channels::One {
            return Ok(Link { mode, channels, mapping, de: Polarity::Positive });
        }
        let requested = mode.horizontal();
        let active = requested.active.0.next_multiple_of(2);
        let blanking = requested.total().0.next_multiple_of(2).max(active + 2) - active;
        // The sync pulse rounds up, so that a pulse of one pixel does not vanish.
        let sync = requested.sync.0.next_multiple_of(2).min(blanking);
        let front = (requested.front.0 & !1).min(blanking - sync);
        let even = Axis::new([active, front, sync, blanking - sync - front], requested.polarity);
        let mode = Mode::new(mode.pixel_clock(), even, mode.vertical())?;
        if (even.active, even.total()) != (requested.active, requested.total()) {
            return Err(Error::OddWidth {
                active: requested.active,
                total: requested.total(),
                nearest: Box::new(mode),
            });
        }
        Ok(Link { mode, channels, mapping, de: Polarity::Positive })
    }

    /// Returns this link with DE at the level `de` during active pixels. Nearly all panels need a
    /// high level.
    #[must_use]
    pub fn with_de(self, de: Polarity) -> Link {
        Link { de, ..self }
    }

    /// The level of DE during active pixels.
    pub fn de(&self) -> Polarity {
        self.de
    }

    /// The mode as it is sent.
    pub fn mode(&self) -> Mode {
        self.mode
    }

    /// One channel or two.
    pub fn channels(&self) -> Channels {
        self.channels
    }

    /// Which bit goes in which slot.
    pub fn mapping(&self) -> Mapping {
        self.mapping
    }

    /// The parts of a line, in link clocks.
    pub fn line(&self) -> Axis<Clocks> {
        let pixels = self.mode.horizontal();
        Axis::new(pixels.parts().map(|part| part / self.channels.count() as u32), pixels.polarity)
    }

    /// The link clock, rounded down to a whole hertz. [`Link::slot_length`] is exact.
    pub fn clock(&self) -> Hertz {
        Hertz(self.mode.pixel_clock().0 / self.channels.count() as u64)
    }

    /// The number of link clocks in a frame.
    pub fn frame_clocks(&self) -> u64 {
        u64::from(self.line().total().0) * u64::from(self.mode.vertical().total().0)
    }

    /// The length of a slot in picoseconds, as numerator and denominator.
    pub fn slot_length(&self) -> (u64, u64) {
        (1_000_000_000_000 * self.channels.count() as u64, SLOTS as u64 * self.mode.pixel_clock().0)
    }

    /// The start time of `slot`. It is the exact time rounded half up, so rounding errors do not
    /// accumulate. It saturates after 213 days.
    pub fn time(&self, slot: Slot) -> Picoseconds {
        let (numerator, denominator) = self.slot_length();
        let (numerator, denominator) = (u128::from(numerator), u128::from(denominator));
        let time = (2 * u128::from(slot.0) * numerator + denominator) / (2 * denominator);
        Picoseconds(time.try_into().unwrap_or(u64::MAX))
    }

    /// The slot that is on the wire at `time`.
    pub fn slot_at(&self, time: Picoseconds) -> Slot {
        let (numerator, denominator) = self.slot_length();
        let slot = ((2 * u128::from(time.0) + 1) * u128::from(denominator) - 1)
            / (2 * u128::from(numerator));
        Slot(slot as u64)
    }

    /// The position of the word that contains `slot`.
    pub fn place(&self, slot: Slot) -> Place {
        let word = slot.0 / SLOTS as u64;
        let in_frame = (word % self.frame_clocks()) as u32;
        let line_total = self.line().total().0;
        Place {
            frame: word / self.frame_clocks(),
            line: in_frame / line_total,
            clock: Clocks(in_frame % line_total),
        }
    }

    /// Slot 0 of the word at `place`.
    pub fn slot(&self, place: Place) -> Slot {
        let in_frame =
            u64::from(place.line) * u64::from(self.line().total().0) + u64::from(place.clock.0);
        Slot(
            place
                .frame
                .saturating_mul(self.frame_clocks())
                .saturating_add(in_frame)
                .saturating_mul(SLOTS as u64),
        )
    }
}
