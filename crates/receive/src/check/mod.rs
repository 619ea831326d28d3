//! Checks whether a panel would accept a waveform, and explains any faults.

mod measured;
pub(crate) mod report;
pub(crate) mod stages;

use std::io;

use lvdssim_wave::ReadError;

use self::report::Report;
use crate::capture::Capture;
use crate::error::Error;
use crate::explain::explained_link::ExplainedLink;
use crate::judged::Judged;
use crate::locate::link::{self, Located};
use crate::locate::nearest::NoLink;
use crate::locate::probed::StreamStart;
use crate::measure::frame::Frame;
use crate::measure::line_timing::LineTiming;
use crate::measure::meter::SHORT_BYTES;
use crate::options::{Expected, Options, PictureSink, lend};
use crate::receiver::pass::Pass;
use crate::receiver::{FrameSink, NoSink, Stop};
use crate::rivals;
use crate::rules::assumptions;
use crate::sample::tape::Tape;
use crate::source::Source;
use crate::spec::{LinkSpec, Requirements, RuleSet};

/// Reads a capture as a panel would, and reports the measured values and the faults. With `expect`,
/// it also measures what each slot of a wrong picture carries, and names the cause.
///
/// If the report [passes](Report::passes), a panel would have kept lock and shown the expected
/// picture from the end of start-up to the end of the capture. [`Report::judged`] says what was not
/// checked.
///
/// # Errors
///
/// If the file is damaged, `options` names signals that the file does not have, or `expect` fails.
pub fn check(
    mut capture: Capture,
    options: &Options,
    expect: Option<Expected>,
) -> Result<Report, Error> {
    Ok(Check::default().run(&mut capture, options, expect, None)?.into_report())
}

/// Like [`check`], for a capture that is still being written, such as a probe's stream. `frames`
/// receives each complete frame as the panel shows it, a few lines after the frame's last line.
///
/// # Errors
///
/// As for [`check`], or if `frames` fails.
pub fn watch(
    mut capture: Capture,
    options: &Options,
    expect: Option<Expected>,
    frames: PictureSink,
) -> Result<Report, Error> {
    Ok(Check::default().run(&mut capture, options, expect, Some(frames))?.into_report())
}

/// Like [`watch`], for a caller that writes a probe's stream on the same thread, as a test bench
/// does.
///
/// The stream's header must be available when the capture is opened. After that, the reader must
/// fail with [`WouldBlock`](io::ErrorKind::WouldBlock) whenever it has no data.
#[non_exhaustive]
pub struct LiveCheck {
    capture: Capture,
    options: Options,
    check: Check,
}

impl LiveCheck {
    /// A check that has read nothing yet.
    pub fn new(capture: Capture, options: &Options) -> LiveCheck {
        LiveCheck { capture, options: options.clone(), check: Check::default() }
    }

    /// Judges the data that has arrived since the last call. Returns the report once the stream has
    /// ended, or the check has [failed fast](Options::fail_fast), and `None` until then.
    ///
    /// # Errors
    ///
    /// As for [`watch`].
    pub fn advance(
        &mut self,
        expect: Option<Expected>,
        frames: PictureSink,
    ) -> Result<Option<Report>, Error> {
        match self.check.run(&mut self.capture, &self.options, expect, Some(frames)) {
            Err(Error::Read(ReadError::Io(error))) if error.kind() == io::ErrorKind::WouldBlock => {
                Ok(None)
            }
            checked => Ok(Some(checked?.into_report())),
        }
    }
}

/// The state of a check, which can be resumed when more data arrives.
#[derive(Default)]
pub(crate) struct Check {
    stream_start: StreamStart,
    /// The link and the interrupted pass over it. `None` until the link has been found.
    running: Option<(Located, Pass)>,
}

/// The result of a check, before it becomes a report.
pub(crate) struct Checked {
    /// The link that decides the verdict. `None` if the capture has no link.
    pub main: Option<ExplainedLink>,
    /// The parts of the report that do not come from `main`.
    rest: Report,
}

impl Check {
    /// Finds the links, judges all of them in one pass, and explains their faults.
    pub fn run(
        &mut self,
        capture: &mut Capture,
        options: &Options,
        mut expect: Option<Expected>,
        frames: Option<PictureSink>,
    ) -> Result<Checked, Error> {
        let (located, mut pass) = match self.running.take() {
            Some(running) => running,
            None => {
                let find = if expect.is_some() { Located::with_colors } else { Located::find };
                match find(capture, options, lend(&mut expect), &mut self.stream_start)? {
                    Ok(located) => start(capture, located, options, frames.is_some()),
                    Err(why) => return Ok(Checked::without_link(why)),
                }
            }
        };
        let sink: &mut dyn FrameSink = match frames {
            Some(frames) => &mut ShownFrames { frames, options },
            None => &mut NoSink,
        };
        let (main, mut others) = match pass.run(&mut Source::new(capture), lend(&mut expect), sink)
        {
            Ok(links) => links,
            Err(error) => {
                self.running = Some((located, pass));
                return Err(error);
            }
        };
        let stopped = main.facts.stopped;
        let notes = link::notes(capture, &located.main);
        let stage_links = others.split_off(located.others.len());

        let readings = rivals::with_rivals(capture, &located, main, others, lend(&mut expect))?;
        let mut main = ExplainedLink::new(readings);
        main.notes.splice(..0, notes);
        main.notes.extend(stopped.map(|time| {
            format!("the check stopped at {time} because the link had failed; the rest is not read")
        }));
        let electrical = located.electrical(capture)?;
        electrical.add_to(&mut main.findings);
        main.judged.not_checked.extend(electrical.not_checked);
        let stages = stages::explain(capture, stage_links, &main, expect)?;
        assumptions::forbid(&main.assumptions, options, &mut main.findings);

        let rest = Report { stages, stopped, pairs: electrical.pairs, ..Report::default() };
        Ok(Checked { main: Some(main), rest })
    }
}

/// Creates the pass that judges the main link, the other candidates and the stages, in that order.
fn start(
    capture: &mut Capture,
    located: Located,
    options: &Options,
    wants_frames: bool,
) -> (Located, Pass) {
    let mut requirements = Requirements::new(&located.main, options, RuleSet::Picture);
    requirements.fails_fast = options.fail_fast;
    let mut jobs = rivals::jobs(&located, requirements, options);
    jobs[0].settings.is_urgent = wants_frames || options.fail_fast;
    jobs[0].settings.keep_bytes = SHORT_BYTES;
    jobs.extend(stages::jobs(&located, options));
    let mut source = Source::new(capture);
    source.keep_only_start_of_pipe();
    (located, Pass::new(&mut source, jobs))
}

impl Checked {
    fn without_link(why: NoLink) -> Checked {
        let mut findings = vec![why.finding()];
        why.electrical.add_to(&mut findings);
        let rest = Report {
            findings,
            judged: Judged::nothing("there is no link"),
            nearest: why.nearest,
            pairs: why.electrical.pairs,
            ..Report::default()
        };
        Checked { main: None, rest }
    }

    pub fn into_report(self) -> Report {
        match self.main {
            Some(main) => measured::report(main, self.rest),
            None => self.rest,
        }
    }
}

/// Gives the caller each complete frame as the panel shows it.
struct ShownFrames<'a, 'b> {
    frames: PictureSink<'a>,
    options: &'b Options,
}

impl FrameSink for ShownFrames<'_, '_> {
    fn frame(
        &mut self,
        spec: &LinkSpec,
        tape: &Tape,
        line_timing: LineTiming,
        frame: &Frame,
    ) -> Result<(), Stop> {
        if frame.number().is_some() {
            let picture = spec.reading(line_timing, self.options.backend).picture(tape, frame);
            (self.frames)(picture, frame.number()).map_err(Error::Caller)?;
        }
        Ok(())
    }
}
