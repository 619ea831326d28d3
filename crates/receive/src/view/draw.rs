//! The second pass: copies the user's signals, and merges the stored words with their changes.

use std::io;
use std::ops::ControlFlow;

use lvdssim_link::MAX_LANES;
use lvdssim_wave::write::{Signal, Value, Writer};
use lvdssim_wave::{Level, Probe, Update, Wave};

use super::signals::Signals;
use super::track::Track;
use crate::error::Error;
use crate::pins::Timebase;

/// A summary of the waveform that was written.
pub(super) struct Drawn {
    /// The first and the last time of the waveform, in picoseconds.
    pub start: u64,
    pub end: u64,
    /// For each channel and lane, true if any slot differs from the expected picture.
    pub has_wrong: Vec<[bool; MAX_LANES]>,
}

/// Writes the `signals`, from the user's `wave` and the `tracks` of the channels.
pub(super) fn all(
    wave: Option<&mut Wave>,
    timebase: Timebase,
    signals: &Signals,
    tracks: Vec<Track>,
    writer: Writer,
) -> Result<Drawn, Error> {
    let mut canvas = Canvas { writer, tracks, start: None, now: 0 };
    let end = match wave {
        Some(wave) => copy(wave, timebase, signals, &mut canvas)?,
        None => 0,
    };
    canvas.finish(end).map_err(Error::Write)
}

/// Copies the user's signals, and returns the time at which `wave` ends.
fn copy(
    wave: &mut Wave,
    timebase: Timebase,
    signals: &Signals,
    canvas: &mut Canvas,
) -> Result<u64, Error> {
    let mut instant = Instant { timebase, time: 0, copies: Vec::new(), bits: Vec::new() };
    let mut probes = Vec::new();
    for (at, copied) in signals.copied().into_iter().enumerate() {
        instant.copies.push(Levels {
            signal: copied.signal,
            set: 0,
            unknown: u64::MAX,
            is_due: false,
        });
        instant.bits.extend((0..copied.wires.len()).map(|bit| (at, 1 << bit)));
        probes.extend(copied.wires.iter().copied().map(Probe::Level));
    }
    let mut written = Ok(());
    wave.updates(&probes, |updates| {
        written = updates.iter().try_for_each(|update| instant.take(update, canvas));
        if written.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    })?;
    written.and_then(|()| instant.write(canvas)).map_err(Error::Write)?;
    Ok(timebase.picoseconds(wave.end().unwrap_or(0)))
}

/// The user's signals at one time of the file. A signal may be set more than once at that time.
struct Instant {
    timebase: Timebase,
    time: u64,
    copies: Vec<Levels>,
    /// For each probe, the index in `copies` and the mask of its bit.
    bits: Vec<(usize, u64)>,
}

/// The current value of one copied signal.
struct Levels {
    signal: Signal,
    /// As in [`Value::Levels`].
    set: u64,
    unknown: u64,
    /// True if the signal was set at the current time, and has not been written yet.
    is_due: bool,
}

impl Instant {
    fn take(&mut self, update: &Update, canvas: &mut Canvas) -> io::Result<()> {
        if update.time > self.time {
            self.write(canvas)?;
            self.time = update.time;
        }
        let (at, bit) = self.bits[update.probe];
        let (set, unknown) = match update.bits.level(0) {
            Level::Low => (0, 0),
            Level::High => (bit, 0),
            Level::Unknown => (0, bit),
            Level::Floating => (bit, bit),
        };
        let copy = &mut self.copies[at];
        copy.set = copy.set & !bit | set;
        copy.unknown = copy.unknown & !bit | unknown;
        copy.is_due = true;
        Ok(())
    }

    fn write(&mut self, canvas: &mut Canvas) -> io::Result<()> {
        let time = self.timebase.picoseconds(self.time);
        canvas.draw_until(time)?;
        for copy in self.copies.iter_mut().filter(|copy| copy.is_due) {
            copy.is_due = false;
            let time = canvas.advance_to(time);
            let value = Value::Levels { set: copy.set, unknown: copy.unknown };
            canvas.writer.change(time, copy.signal, value)?;
        }
        Ok(())
    }
}

/// The output waveform, and the words that are still to be written to it.
struct Canvas<'a, 'b> {
    writer: Writer<'a>,
    tracks: Vec<Track<'b>>,
    start: Option<u64>,
    now: u64,
}

impl Canvas<'_, '_> {
    /// Advances to `time`, and returns the new current time, which never decreases. After a clock
    /// jumps, a word may seem to start before the previous word has ended. That word is delayed.
    fn advance_to(&mut self, time: u64) -> u64 {
        self.start.get_or_insert(time);
        self.now = self.now.max(time);
        self.now
    }

    /// Draws every change of the tracks up to `end`.
    fn draw_until(&mut self, end: u64) -> io::Result<()> {
        loop {
            let due =
                self.tracks.iter().enumerate().filter_map(|(at, track)| Some((track.due()?, at)));
            let Some((time, at)) = due.min().filter(|&(time, _)| time <= end) else {
                return Ok(());
            };
            let time = self.advance_to(time);
            self.tracks[at].draw(time, &mut self.writer)?;
        }
    }

    fn finish(mut self, end: u64) -> io::Result<Drawn> {
        self.draw_until(u64::MAX)?;
        let end = self.advance_to(end);
        self.writer.finish(end)?;
        let has_wrong = self.tracks.iter().map(|track| track.has_wrong).collect();
        Ok(Drawn { start: self.start.unwrap_or(end), end, has_wrong })
    }
}
