//! A dump of the user's own design, held against a rendering as `compare` does it.

use std::path::PathBuf;

use anyhow::Result;
use lvdssim_panel::{Limits, NamedMode};
use lvdssim_receive::{CompareError, Finding, Judged, Options, Tap};
use lvdssim_wave::Wave;
use serde::Serialize;

use super::failure::Failure;
use super::rendering::Rendering;
use crate::capture_args::{self, SignalArgs};
use crate::format_args::FormatArgs;
use crate::link_args::LinkArgs;
use crate::machine::Machine;
use crate::{summary, ui};

pub struct Capture {
    pub path: PathBuf,
    pub signals: SignalArgs,
    pub strict: bool,
}

/// What judging a capture has to say, whether it passes or not.
#[derive(Default, Serialize)]
pub struct Remarks {
    pub findings: Vec<Finding>,
    pub notes: Vec<String>,
    /// Unless there is no capture.
    pub judged: Option<Judged>,
}

impl Remarks {
    /// A line for each, but for a finding that `failure` has already given.
    pub fn text(&self, failure: Option<&str>, format: FormatArgs) -> String {
        let is_new =
            |finding: &&Finding| failure.is_none_or(|said| !said.ends_with(&finding.message));
        let findings: Vec<Finding> = self.findings.iter().filter(is_new).cloned().collect();
        if format.quiet {
            return format.findings(&findings);
        }
        let notes = self.notes.iter().map(|note| format!("note: {note}\n"));
        let judged = self.judged.iter().map(|judged| ui::judged("", judged));
        ui::plain(&findings) + &notes.chain(judged).collect::<String>()
    }
}

impl Capture {
    /// How this differs from `rendering`, which is a waveform of `link`, or is no sound link in its
    /// mode, if so; and what else there is to say of it.
    pub fn judge(
        &self,
        rendering: &Rendering,
        link: &LinkArgs,
        machine: Machine,
    ) -> Result<(Option<Failure>, Remarks)> {
        if !self.path.exists() {
            let failure = "it is missing; run the simulation that writes it first";
            return Ok((Some(failure.into()), Remarks::default()));
        }
        let mut options = self.signals.options(link, machine)?;
        let (mode, channels, mapping) =
            (rendering.link.mode(), rendering.link.channels(), rendering.link.mapping());
        (options.mode, options.channels, options.mapping) =
            (Some(mode), Some(channels), Some(mapping));
        options.compare_timing = true;
        if let Some(panel) = &mut options.panel {
            // A case may leave the panel's limits on purpose.
            *panel = panel.driven_as(NamedMode { name: "case".into(), mode }, channels, mapping);
            panel.limits = Limits::default();
        }
        let mut golden_options: Options = options.clone();
        SignalArgs { tap: Some(Tap::Pins), ..SignalArgs::default() }
            .name_signals(&mut golden_options);

        let threads = machine.threads.div_ceil(2);
        let mut golden = Wave::from_file(rendering.file()?)?;
        golden.set_threads(threads);
        let actual = capture_args::open(&self.path, &self.signals.table, threads)?;
        let compared = lvdssim_receive::compare(
            (golden.into(), &golden_options),
            (actual, &options),
            self.strict,
        );
        let comparison = compared.map_err(|error| match error {
            CompareError::Golden(error) => {
                anyhow::Error::new(error).context("cannot read the rendering")
            }
            CompareError::Actual(error) => capture_args::blame(error, &self.path),
        })?;
        let failure = if !comparison.is_equal() {
            let finding = comparison.findings.first().filter(|_| comparison.difference.is_none());
            let code =
                finding.map(|finding| format!("error[{}]: ", finding.code)).unwrap_or_default();
            Some(Failure {
                message: code + &summary::comparison(&comparison),
                difference: comparison.difference.clone(),
            })
        } else if comparison.frames < rendering.frames {
            let has = ui::count(comparison.frames, "complete frame");
            Some(
                format!("it has {has}, and the case {}; simulate for longer", rendering.frames)
                    .into(),
            )
        } else {
            None
        };
        let findings = [comparison.findings, comparison.warnings].concat();
        Ok((
            failure,
            Remarks { findings, notes: comparison.actual.notes, judged: Some(comparison.judged) },
        ))
    }
}
