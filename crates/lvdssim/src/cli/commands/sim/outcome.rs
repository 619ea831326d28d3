//! The verdict on a simulation: the check of its dump, and the reason why it ended.

use std::path::Path;

use anyhow::{Result, bail, ensure};
use lvdssim_receive::{Code, Report, Severity};

use super::frames::{End, MIN_WIDTH};
use super::log::Log;
use super::run::{ACTIVE_BYTES, Pause};
use super::trials::Trials;
use crate::check::session::Session;
use crate::{Input, ui};

const VHDL_START: &str = "in VHDL, a register starts as U and not 0 if its type is one of your own, \
                          or if its declaration has several lines; give such a register an initial \
                          value or a reset";

pub struct Outcome<'a> {
    pub end: End,
    /// The number of complete frames that the run should have.
    pub wanted: Option<u64>,
    /// In seconds.
    pub time_limit: u32,
    pub dump: &'a Path,
    pub log: &'a Log,
}

impl Outcome<'_> {
    /// Checks the dump. A run that ended too soon never passes.
    pub fn judge(&self, session: &mut Session, trials: &Trials) -> Result<Report> {
        let mut input = Input::files([self.dump]).named(&session.name);
        let capture = input.open(&session.read_options, &session.context);
        let failure = self.failure();
        let mut report = match (capture, &failure) {
            (Err(_), Some(failure)) => bail!("{failure}"),
            (capture, _) => session.judge(capture?, None)?,
        };
        // Any of several links may be the one that goes to the panel, so none can pass for all.
        for finding in
            report.findings.iter_mut().filter(|finding| finding.code == Code::SeveralLinks)
        {
            finding.severity = Severity::Error;
        }
        if let Some(width) = report.timing.h_active.filter(|&width| width < MIN_WIDTH)
            && session.mode.is_none()
        {
            let summary = format!(
                "the picture is {} wide, so a color bit is probably taken for DE",
                ui::count(width, "pixel")
            );
            let fix = "give --panel or --modeline, so that the true DE can be found";
            report.insert_finding(Code::HActive, Severity::Error, summary, fix.into());
        }
        let seen = ui::count(report.frames, "complete frame");
        if let Some(failure) = failure {
            let lacking = match (report.link.clock, report.timing.h_active) {
                (None, _) => "no link",
                (_, None) => "a link clock, but no DE",
                _ => "no complete frame",
            };
            ensure!(report.frames > 0, "{failure}. Until then, the outputs had {lacking}");
            ensure!(!report.passes(), "{failure}; the link was valid until then, for {seen}");
            report.notes.push(failure);
            return Ok(report);
        }
        // The user's own bench may end, or may stop the link on purpose.
        let is_bench = trials.job.top.is_bench();
        if matches!(self.end, End::Paused(_)) && (!is_bench || report.pins.is_none()) {
            self.explain_silence(&mut report, trials)?;
        }
        let may_be_unknown = |code| matches!(code, Code::NoLink | Code::UnknownLevel);
        if !trials.job.project.sources.vhdl.is_empty()
            && report.findings.iter().any(|finding| may_be_unknown(finding.code))
        {
            report.notes.push(VHDL_START.into());
        }
        if let Some(wanted) = self.wanted.filter(|&wanted| report.frames < wanted) {
            ensure!(
                !report.passes(),
                "the link is valid, but has {seen} and not {wanted}; give fewer --frames"
            );
        }
        let may_go_on = is_bench && self.end == End::Paused(Pause::Idle);
        ensure!(
            !(may_go_on && report.passes()),
            "the bench neither ends nor sends any more, though the link was valid for {seen}; give \
             --frames, or a longer --wait"
        );
        Ok(report)
    }

    /// Why the run could not be completed.
    fn failure(&self) -> Option<String> {
        match self.end {
            End::Paused(Pause::Exited(status)) if !status.success() => {
                Some(format!("the simulation failed ({status})"))
            }
            End::Paused(Pause::TimeLimit) => {
                let frames = if self.wanted.is_none() { ", or --frames" } else { "" };
                Some(format!(
                    "the simulation reached its limit of {} s; give a longer --time-limit{frames}",
                    self.time_limit
                ))
            }
            _ => self.log.has_error.then(|| "the simulation reported an error".into()),
        }
    }

    /// Adds the reason why the outputs are idle.
    fn explain_silence(&self, report: &mut Report, trials: &Trials) -> Result<()> {
        let was_active = report.pins.is_some() || self.dump.metadata()?.len() > ACTIVE_BYTES;
        if let Some((summary, fix)) = trials.input_that_starts_the_design(was_active)? {
            report.findings.clear();
            report.insert_finding(Code::NoLink, Severity::Error, summary, fix);
        } else if was_active {
            let summary =
                format!("the outputs stop after {}", ui::count(report.frames, "complete frame"));
            let fix = "look for a $finish, or for what stops the design's clock or resets it. If the \
                       pause is meant, give a longer --wait";
            report.insert_finding(Code::LinkLost, Severity::Error, summary, fix.into());
        } else {
            let (summary, fix) = super::trials::cause_of_silence(self.log);
            report.findings.retain(|finding| finding.code != Code::NoLink);
            report.insert_finding(Code::NoLink, Severity::Error, summary, fix);
        }
        Ok(())
    }
}
