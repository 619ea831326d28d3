//! One run of a check, from its validated settings to its report and its files.

use std::path::{Path, PathBuf};

use lvdssim_link::Mode;
use lvdssim_receive::{Capture, Options, PictureSink};
use lvdssim_wave::ReadOptions;

use super::report::Report;
use super::view::ViewFiles;
use crate::context::Context;
use crate::error::{Error, Result, refuse};
use crate::expect::Expect;
use crate::junit::{self, Case};
use crate::settings::one_channel::{self, Channel};
use crate::{output, png, report, summary};

/// The files that a check is to write.
#[derive(Debug, Clone, Default)]
pub struct OutputPaths {
    pub report: Option<PathBuf>,
    pub view: Option<PathBuf>,
    pub diff: Option<PathBuf>,
    pub junit: Option<PathBuf>,
}

impl OutputPaths {
    /// The paths that may be standard output. A view is always a regular file.
    pub fn streams(&self) -> impl Iterator<Item = &Path> {
        [&self.report, &self.diff, &self.junit].into_iter().filter_map(Option::as_deref)
    }

    /// Fails if one of these files, or the caller's `other` file, is one of `inputs` or would
    /// replace another output.
    pub fn validate(&self, other: Option<&Path>, inputs: &[PathBuf]) -> Result<()> {
        // If the view's name ends in `.gtkw`, `ViewFiles::create` gives the clearer error.
        let mut save_file = self.view.as_ref().map(|view| view.with_extension("gtkw"));
        save_file.take_if(|path| self.view.as_ref() == Some(path));
        let views = [&self.view, &save_file].into_iter().filter_map(Option::as_deref);
        let mut places = Vec::new();
        for path in self.streams().chain(views).chain(other) {
            output::refuse_input(path, inputs)?;
            let Some(place) = output::replaced_file(path) else { continue };
            if places.contains(&place) {
                refuse!("{} is named for two outputs; give each its own file", path.display());
            }
            places.push(place);
        }
        Ok(())
    }
}

pub struct Session {
    /// What messages call the waveform.
    pub name: String,
    pub context: Context,
    pub options: Options,
    pub read_options: ReadOptions,
    /// The stated mode, or else the first mode of the panel, for all channels together.
    pub mode: Option<Mode>,
    pub expect: Expect,
    pub only: Option<Channel>,
    /// The files that no output may replace.
    pub inputs: Vec<PathBuf>,
    pub outputs: OutputPaths,
    pub view: Option<ViewFiles>,
}

impl Session {
    /// Reads `capture` to its end. Unless a view is written, `frames` gets each complete frame.
    pub fn judge(
        &mut self,
        mut capture: Capture,
        frames: Option<PictureSink>,
    ) -> Result<lvdssim_receive::Report> {
        let is_instrument = capture.wave().is_some_and(|wave| wave.is_instrument());
        let Session { name, options, view, .. } = self;
        let mut report = self.expect.lend(|expect| {
            let checked = match (view, frames) {
                (Some(view), _) => return view.check(capture, name, options, expect),
                (None, Some(frames)) => lvdssim_receive::watch(capture, options, expect, frames),
                (None, None) => lvdssim_receive::check(capture, options, expect),
            };
            checked.map_err(|error| Error::of_receiver(name, error))
        })?;
        self.add_notes(&mut report, is_instrument)?;
        Ok(report)
    }

    /// Adds the notes on the expected picture and on a missing channel.
    pub fn add_notes(
        &mut self,
        report: &mut lvdssim_receive::Report,
        is_instrument: bool,
    ) -> Result<()> {
        self.expect.finish(Some(&report.timing))?;
        report.notes.extend(one_channel::note(self.only, report, &self.options, is_instrument));
        Ok(())
    }

    /// Writes the files that were asked for.
    pub fn finish(&mut self, checked: lvdssim_receive::Report) -> Result<Report> {
        let Session { name, context, options, inputs, outputs, .. } = self;
        context.notes(&checked.notes);
        let view_command = self.view.take().map(|view| view.finish(context)).transpose()?.flatten();
        if let Some(path) = &outputs.junit {
            let mut cases = Case::of_findings(name, &checked.findings, options.strict);
            cases.extend(Case::of_assumptions(name, &checked.assumptions, context));
            junit::write(path, "lvdssim check", &cases, inputs)?;
        }
        if let Some(path) = &outputs.report {
            output::write_encoded(path, report::check_page(name, &checked, options), inputs)?;
        }
        if let Some(path) = &outputs.diff {
            if let [Some(shown), Some(expected)] = report::slider::main_pictures(&checked) {
                let depth = summary::panel_mapping(&checked, options).depth();
                let (differences, _) = png::differences(shown, expected, depth);
                output::write_encoded(path, png::encode(&differences), inputs)?;
            } else {
                let path = path.display();
                context.note(format_args!("there is no complete frame, so {path} is not written"));
            }
        }
        Ok(Report {
            remarks: context.remarks(),
            checked,
            name: name.clone(),
            options: options.clone(),
            view_command,
        })
    }
}
