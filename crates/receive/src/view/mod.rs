//! Writes a waveform for GTKWave, with the user's signals and the values that a panel decodes.
//!
//! A word's position in the picture is known only after its frame has ended, but a waveform must be
//! written in time order. So the first pass stores the words in a temporary file. The second pass
//! copies the user's signals, and merges the stored words with their changes.

mod draw;
mod inputs;
mod layout;
mod marks;
mod record;
mod signals;
mod spool;
mod track;

use std::io;

use lvdssim_wave::write::{Header, Writer};

use self::inputs::ViewInputs;
use self::marks::Marks;
use self::signals::Signals;
use self::track::Track;
use crate::capture::Capture;
use crate::check::Check;
use crate::check::report::Report;
use crate::error::Error;
use crate::options::{Expected, Options, lend};
use crate::tap::Tap;

/// GTKWave needs about 70 bytes for each slot name that it shows, or 2.5 GB for one frame of a
/// typical panel. So a view with more words than this opens with slot names only near the marks.
const LONG_WORDS: u64 = 1 << 17;
/// The number of words before and after a mark that count as near: about 16 lines of a typical
/// panel.
const NEAR_WORDS: u64 = 1 << 14;

/// The result of [`view()`].
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Viewed {
    /// What [`check`](crate::check()) reports.
    pub report: Report,
    /// The text of a GTKWave save file, to be stored next to the waveform. `None` if no link was
    /// found, in which case no waveform is written either.
    pub save_file: Option<String>,
    /// Notes for the user about the limits of the view.
    pub notes: Vec<String>,
}

/// Checks a capture, and writes a waveform with the link's signals, the name of each slot, the
/// words, x, y, the pixel and the expected pixel. The save file opens at the first fault, or else
/// at the first active pixel.
///
/// If a link is found, `start` is called to create the waveform's writer. `name` is the waveform's
/// file name, to which the save file refers.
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
    let inputs = checked.main.as_ref().map(ViewInputs::of);
    let report = checked.into_report();
    let Some(inputs) = inputs else {
        return Ok(Viewed { report, save_file: None, notes: Vec::new() });
    };

    let mut marks = Marks::of(&report.findings, &inputs);
    let recording = record::words(&mut capture, &inputs, report.clock_skew_ps, &mut marks, expect)?;
    let word_length = recording.word_length;
    let is_long = recording.words > LONG_WORDS;
    let signals = Signals::of(&inputs, is_long);
    let near = marks.surroundings(NEAR_WORDS.saturating_mul(word_length));
    let tracks = Track::all(recording.channels, &inputs, &signals, &near).map_err(Error::Write)?;
    let writer = start(&signals.header).map_err(Error::Write)?;
    let drawn = draw::all(capture.wave(), inputs.timebase(), &signals, tracks, writer)?;

    let save_file = layout::view(&signals, &marks, word_length, &drawn).save_file(name);
    let mut notes = Vec::new();
    if !inputs.has_times {
        notes.push("the capture has no real times, so each sample lasts 1 us in the view".into());
    }
    if is_long && inputs.tap() != Tap::Pixels {
        notes.push(
            "the view shows slot names only near its markers, to save memory in GTKWave; add the \
             signals panel.*_slot to see the names everywhere"
                .into(),
        );
    }
    if capture.wave().is_some_and(|wave| !wave.is_whole()) {
        notes.push(format!(
            "only the start of a long pipe is kept, so the view ends at {} ps; dump to a file to \
             see the whole capture",
            drawn.end
        ));
    }
    Ok(Viewed { report, save_file: Some(save_file), notes })
}
