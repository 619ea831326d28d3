//! A capture for GTKWave: the user's own signals, and beside them what a panel makes of them.
//!
//! A word's place in the picture is known only once its frame has ended, but a waveform is written
//! in the order of time. So one pass puts the words in a temporary file, and another copies the
//! user's signals and draws those words between their changes.

mod basis;
mod draw;
mod layout;
mod marks;
mod record;
mod signals;
mod spool;
mod track;

use std::io;

use lvdssim_wave::write::{Header, Writer};

use self::basis::Basis;
use self::marks::Marks;
use self::signals::Signals;
use self::track::Track;
use crate::capture::Capture;
use crate::check::Check;
use crate::check::report::Report;
use crate::error::Error;
use crate::options::{Expected, Options, lend};
use crate::tap::Tap;

/// GTKWave takes some 70 bytes for each name that it shows, which is 2.5 GB for a frame of a usual
/// panel. So with more words than this, it is first given only the names near the marks.
const LONG_WORDS: u64 = 1 << 17;
/// How many words before and after a mark are near it: some sixteen lines of a usual panel.
const NEAR_WORDS: u64 = 1 << 14;

/// A check, and the view of it that was written.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Viewed {
    /// What [`check`](crate::check()) reports.
    pub report: Report,
    /// The text of a GTKWave save file, to be put beside the waveform. With no link there is
    /// neither.
    pub save_file: Option<String>,
    /// What a user should know about the view.
    pub notes: Vec<String>,
}

/// Checks a capture, and writes its link's signals with each slot's name, the words, x, y, the pixel
/// and the expected pixel. The save file opens at the first fault, or else at the first active pixel.
///
/// If there is a link, `start` is asked for the writer of the waveform, whose file name is `name`.
///
/// # Errors
///
/// As for [`check`](crate::check()), or if the waveform or a temporary file cannot be written.
pub fn view<'a>(
    mut capture: Capture,
    options: &Options,
    mut expect: Option<Expected>,
    name: &str,
    start: impl FnOnce(&Header) -> io::Result<Writer<'a>>,
) -> Result<Viewed, Error> {
    let checked = Check::default().run(&mut capture, options, lend(&mut expect), None)?;
    let basis = checked.main.as_ref().map(Basis::of);
    let report = checked.into_report();
    let Some(basis) = basis else {
        return Ok(Viewed { report, save_file: None, notes: Vec::new() });
    };

    let mut marks = Marks::of(&report.findings, &basis);
    let recording = record::words(&mut capture, &basis, report.clock_skew_ps, &mut marks, expect)?;
    let (word_length, is_long) = (recording.word_length, recording.words > LONG_WORDS);
    let signals = Signals::of(&basis, is_long);
    let near = marks.surroundings(NEAR_WORDS.saturating_mul(word_length));
    let tracks = Track::all(recording.channels, &basis, &signals, &near).map_err(Error::Write)?;
    let writer = start(&signals.header).map_err(Error::Write)?;
    let drawn = draw::all(capture.wave(), basis.timebase(), &signals, tracks, writer)?;

    let save_file = layout::view(&signals, &marks, word_length, &drawn).save_file(name);
    let mut notes = Vec::new();
    if !basis.has_times {
        notes.push("the capture has no true times, so in the view a sample lasts 1 us".into());
    }
    if is_long && basis.tap() != Tap::Pixels {
        notes.push(
            "the view opens with the slots' names only near its markers, to spare GTKWave's memory; \
             the signals panel.*_slot have them throughout"
                .into(),
        );
    }
    if capture.wave().is_some_and(|wave| !wave.is_whole()) {
        notes.push(format!(
            "only the start of a long pipe is kept, so the view ends at {} ps; dump to a file to see all",
            drawn.end
        ));
    }
    Ok(Viewed { report, save_file: Some(save_file), notes })
}
