//! Compares a dump of the user's design with a rendering, as `compare` does.

use std::path::PathBuf;

use anyhow::Result;
use lvdssim_panel::{Limits, NamedMode};
use lvdssim_receive::{Finding, Judged, Tap};
use lvdssim_wave::Wave;
use serde::Serialize;

use super::failure::Failure;
use super::rendering::Rendering;
use crate::terminal_text::without_styles;
use crate::ui::{self, Verbosity};
use crate::{Compare, Input, Render, SignalSelection, summary};

pub struct Capture {
    pub path: PathBuf,
    pub signals: SignalSelection,
    pub strict: bool,
}

/// The findings and notes on a capture, whether it passes or not.
#[derive(Default, Serialize)]
pub struct Remarks {
    pub findings: Vec<Finding>,
    pub notes: Vec<String>,
    /// `None` if the case has no capture.
    pub judged: Option<Judged>,
    /// True if the first finding is the message of the case's failure, and so is printed already.
    #[serde(skip)]
    is_first_reported: bool,
}

impl Remarks {
    /// A line for each finding and each note.
    pub fn text(&self, verbosity: Verbosity) -> String {
        let findings = &self.findings[usize::from(self.is_first_reported)..];
        let mut text = without_styles(&verbosity.findings(findings));
        if verbosity == Verbosity::Full {
            text.extend(self.notes.iter().map(|note| format!("note: {note}\n")));
            text.extend(self.judged.iter().map(|judged| ui::judged("", judged)));
        }
        text
    }
}

impl Capture {
    /// Compares this capture with `rendering`, which `render` made. The capture fails if it
    /// differs, or if it is not a valid link in the mode of the rendering.
    pub fn judge(
        &self,
        rendering: &Rendering,
        render: Render,
    ) -> Result<(Option<Failure>, Remarks)> {
        if !self.path.exists() {
            let failure = "it is missing; run the simulation that writes it first";
            return Ok((Some(failure.into()), Remarks::default()));
        }
        let Render { link, context, .. } = render;
        let mut options = self.signals.options(&link, &context)?;
        let link = &rendering.link;
        options.mode = Some(link.mode());
        options.channels = Some(link.channels());
        options.mapping = Some(link.mapping());
        options.compare_timing = true;
        if let Some(panel) = &mut options.panel {
            // A case may exceed the panel's limits on purpose.
            let mode = NamedMode { name: "case".into(), mode: link.mode() };
            *panel = panel.driven_as(mode, link.channels(), link.mapping());
            panel.limits = Limits::default();
        }

        let mut golden = Wave::from_file(rendering.file()?)?;
        golden.set_threads(context.threads.div_ceil(2));
        let golden = Input::from(lvdssim_receive::Capture::from(golden)).named("the rendering");
        let comparison = Compare::new()
            .signals(self.signals.clone())
            .golden_signals(SignalSelection { tap: Some(Tap::Pins), ..SignalSelection::default() })
            .strict(self.strict)
            .compare_with([golden, Input::from(&self.path)], &options, &context)?;

        let cause =
            if comparison.difference.is_some() { None } else { comparison.findings.first() };
        let is_first_reported = cause.is_some();
        let failure = if !comparison.is_equal() {
            let code =
                cause.map(|finding| format!("error[{}]: ", finding.code)).unwrap_or_default();
            Some(Failure {
                message: code + &summary::comparison(&comparison),
                difference: comparison.difference.clone(),
            })
        } else if comparison.frames < rendering.frames {
            let has = ui::count(comparison.frames, "complete frame");
            Some(
                format!("it has {has}, but the case has {}; simulate for longer", rendering.frames)
                    .into(),
            )
        } else {
            None
        };
        let findings = [comparison.findings, comparison.warnings].concat();
        Ok((
            failure,
            Remarks {
                findings,
                notes: comparison.actual.notes,
                judged: Some(comparison.judged),
                is_first_reported,
            },
        ))
    }
}
