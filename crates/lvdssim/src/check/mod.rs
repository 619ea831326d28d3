//! Would the panel accept this waveform, and if not, why?

pub mod live;
pub mod report;
pub mod session;
mod view;

use std::path::PathBuf;

use lvdssim_link::Picoseconds;

use self::live::LiveCheck;
use self::report::Report;
use self::session::{OutputPaths, Session};
use crate::context::Context;
use crate::error::{Result, refuse};
use crate::expect::Expect;
use crate::image::Image;
use crate::input::Input;
use crate::sequence;
use crate::settings::link::LinkSettings;
use crate::settings::one_channel::Channel;
use crate::settings::picture::PictureSettings;
use crate::settings::signals::SignalSelection;
use crate::settings::{picture_methods, reader_methods, shared_methods};

/// Tells whether a panel would accept a waveform and, if not, why, as `lvdssim check` does.
///
/// No setting is required, but each one lets more rules be checked. [`Report::passes`] gives the
/// verdict.
///
/// ```
/// use lvdssim::{Check, Code, Format, Input, Pattern, Render};
///
/// let mode = "50 48 52 56 64 20 22 24 27".parse()?;
/// let render = Render::new().modeline(mode).image(Pattern::Diagnose);
/// let vcd = render.inject("lane-inverted=1".parse()?).to_bytes(Format::Vcd)?;
///
/// let report = Check::new().modeline(mode).expect(Pattern::Diagnose).run(Input::bytes(vcd))?;
///
/// assert!(!report.passes());
/// let finding = &report.findings[0];
/// assert_eq!((finding.code, finding.lane), (Code::LaneInverted, Some(1)));
/// assert_eq!(finding.fix.as_deref(), Some("swap its P and N"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// [`Report::passes`]: lvdssim_receive::Report::passes
#[derive(Debug, Clone, Default)]
#[must_use]
#[non_exhaustive]
pub struct Check {
    pub(crate) link: LinkSettings,
    pub(crate) picture: PictureSettings,
    pub(crate) context: Context,
    pub(crate) signals: SignalSelection,
    pub(crate) expect: Vec<Image>,
    pub(crate) only: Option<Channel>,
    pub(crate) strict: bool,
    pub(crate) no_guess: bool,
    pub(crate) all_frames: bool,
    /// True if frames after the last picture of a sequence are only a note.
    pub(crate) allows_extra_frames: bool,
    pub(crate) partial: bool,
    pub(crate) fail_fast: bool,
    pub(crate) max_skew: Option<Picoseconds>,
    pub(crate) outputs: OutputPaths,
}

impl Check {
    shared_methods!();
    picture_methods!();
    reader_methods!();

    /// Fails on warnings too.
    pub fn strict(self, strict: bool) -> Self {
        Check { strict, ..self }
    }

    /// Requires the expected picture in every frame, not only in the first complete frame.
    pub fn all_frames(self, all_frames: bool) -> Self {
        Check { all_frames, ..self }
    }

    /// Accepts a capture that has some whole lines but no complete frame.
    pub fn partial(self, partial: bool) -> Self {
        Check { partial, ..self }
    }

    /// Stops reading soon after the first fault that fails the check.
    pub fn fail_fast(self, fail_fast: bool) -> Self {
        Check { fail_fast, ..self }
    }

    /// Sets how early or late a lane may be without a warning. The default is 300 ps.
    pub fn max_skew(self, skew: Picoseconds) -> Self {
        Check { max_skew: Some(skew), ..self }
    }

    /// Writes an HTML page with the pictures, the timing and the findings.
    pub fn report(mut self, path: impl Into<PathBuf>) -> Self {
        self.outputs.report = Some(path.into());
        self
    }

    /// Writes an annotated `.fst` or `.vcd` file, and a GTKWave save file that opens it at the first
    /// fault.
    pub fn view(mut self, path: impl Into<PathBuf>) -> Self {
        self.outputs.view = Some(path.into());
        self
    }

    /// Writes a PNG picture that marks the pixels that differ from the expected picture.
    pub fn diff(mut self, path: impl Into<PathBuf>) -> Self {
        self.outputs.diff = Some(path.into());
        self
    }

    /// Writes the findings as JUnit XML.
    pub fn junit(mut self, path: impl Into<PathBuf>) -> Self {
        self.outputs.junit = Some(path.into());
        self
    }

    /// Checks a waveform, and writes any files that were asked for.
    ///
    /// # Errors
    ///
    /// If a setting or an input cannot be used, or a file cannot be written. A wrong waveform is
    /// not an error.
    pub fn run(&self, waveform: impl Into<Input>) -> Result<Report> {
        let mut input = waveform.into();
        let mut session = self.start(&input)?;
        let capture = input.open(&session.read_options, &session.context)?;
        let report = session.judge(capture, None)?;
        session.finish(report)
    }

    /// Starts to check the stream of a probe (see `lvdssim probe`), which the program then pushes
    /// piece by piece. Messages call the stream `name`.
    ///
    /// # Errors
    ///
    /// If a setting or the expected picture cannot be used.
    pub fn live(&self, name: &str) -> Result<LiveCheck> {
        if self.outputs.view.is_some() {
            refuse!("a live check cannot write a {}", self.context.option("view"));
        }
        LiveCheck::new(self.start(&Input::bytes([]).named(name))?)
    }

    /// Does everything that can be done before `input` is opened.
    pub(crate) fn start(&self, input: &Input) -> Result<Session> {
        let context = self.context.for_new_run();
        let needs_picture =
            [("all_frames", self.all_frames), ("diff", self.outputs.diff.is_some())];
        for (name, is_set) in needs_picture {
            if is_set && self.expect.is_empty() {
                let [option, expect] = [name, "expect"].map(|name| context.option(name));
                refuse!("{option} needs an expected picture; give {expect}");
            }
        }
        let images = sequence::resolved(&self.expect)?;
        let inputs = self.link.inputs_with(input, &images);
        self.outputs.validate(None, &inputs)?;

        let mut options = self.signals.options(&self.link, &context)?;
        options.max_skew = self.max_skew.unwrap_or(options.max_skew);
        options.all_frames = self.all_frames;
        options.allows_extra_frames = self.allows_extra_frames;
        options.partial = self.partial;
        options.strict = self.strict;
        options.fail_fast = self.fail_fast;
        options.no_guess = self.no_guess;
        options.pictures = self.outputs.report.is_some() || self.outputs.diff.is_some();
        let panel_mode = options.panel.as_ref().map(|panel| panel.modes()[0].mode);
        Ok(Session {
            name: input.name.clone(),
            mode: options.mode.or(panel_mode),
            expect: Expect::load(images, self.picture, self.only, &mut options, &context)?,
            view: self
                .outputs
                .view
                .as_ref()
                .map(|path| view::ViewFiles::create(path, &inputs))
                .transpose()?,
            read_options: self.signals.read_options(&context),
            only: self.only,
            outputs: self.outputs.clone(),
            inputs,
            options,
            context,
        })
    }
}
