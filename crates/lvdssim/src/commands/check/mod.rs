//! `check`: would the panel accept this waveform, and if not, why?

mod view;

use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};
use lvdssim_link::Picoseconds;
use lvdssim_receive::Report;
use serde::Serialize;

use self::view::ViewFiles;
use super::{Machine, Verdict};
use crate::capture_args::{Files, SignalArgs};
use crate::expect_args::ExpectArgs;
use crate::junit::{self, Case};
use crate::link_args::LinkArgs;
use crate::one_channel::OneChannel;
use crate::{output, png, report, summary, ui};

const EXAMPLES: &str = "\
Examples:
  lvdssim check sim.vcd                                # all that the wire alone shows
  lvdssim check sim.vcd --panel B140RTN02 --expect frame.png --report sim.html
  lvdssim check sim.vcd --panel B140RTN02 --expect frame.png --view view.fst
  lvdssim check sim.fst --panel B140RTN02 --expect diagnose --strict --junit lvds.xml
  lvdssim check sim.vcd --tap words --scope tb.dut      # one stage of the design
  lvdssim check iladata.csv --panel B140RTN02 --sample-rate 55MHz --partial
  lvdssim check scope.csv --panel B140RTN02 --only odd --partial    # four differential probes
  lvdssim check sim.vcd --clock tb.tx_clk --lanes 'tb.tx[0],tb.tx[1],tb.tx[2]'";

/// Tell whether a panel would accept a waveform and, if not, why
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    files: Files,

    /// Fail on warnings too
    #[arg(long)]
    strict: bool,

    /// Every frame must show the expected picture, not only the first complete one
    #[arg(long, requires = "expect")]
    all_frames: bool,

    /// Accept a capture that has some whole lines and no complete frame, as an analyzer's or an oscilloscope's has
    #[arg(long)]
    partial: bool,
    /// Warn of a lane that is early or late by more than this: picoseconds, or as in 0.5ns
    #[arg(long, value_name = "TIME", default_value = "300ps", value_parser = time)]
    max_skew: Picoseconds,

    /// Write a page with the pictures, the timing, the lanes' edges and the findings' waveforms
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,

    /// Write the link's signals with each slot's name, the words and the pixels, as .fst or .vcd,
    /// and beside that a .gtkw with which GTKWave opens at the first fault
    #[arg(long, value_name = "OUT.fst")]
    view: Option<PathBuf>,

    /// Write a picture of the pixels that differ from the expected ones
    #[arg(long, value_name = "FILE.png", requires = "expect")]
    diff: Option<PathBuf>,

    /// Write the findings as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,

    /// Print JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    only: OneChannel,

    #[command(flatten)]
    expect: ExpectArgs,

    #[command(flatten)]
    link: LinkArgs,

    #[command(flatten)]
    signals: SignalArgs,
}

#[derive(Serialize)]
struct Json<'a> {
    verdict: Verdict,
    #[serde(flatten)]
    report: &'a Report,
}

impl Args {
    pub fn run(self, machine: Machine) -> Result<Verdict> {
        let inputs: Vec<&Path> = self
            .files
            .paths()
            .chain(self.expect.expect.as_deref())
            .chain(self.link.input())
            .collect();
        for path in [&self.report, &self.diff, &self.junit].into_iter().flatten() {
            output::refuse_input(path, &inputs)?;
        }
        let mut view =
            self.view.as_ref().map(|path| ViewFiles::create(path, &inputs)).transpose()?;
        let mut options = self.signals.options(&self.link, machine)?;
        (options.max_skew, options.all_frames) = (self.max_skew, self.all_frames);
        (options.partial, options.strict) = (self.partial, self.strict);
        options.pictures = self.report.is_some() || self.diff.is_some();
        let expect = self.expect.load(&mut options, self.only.only)?;
        self.only.apply(&mut options)?;
        let mut capture = self.files.open(&self.signals.table, machine.threads)?;
        let is_instrument = capture.wave().is_some_and(|wave| wave.is_instrument());
        let mut report = expect.during(
            |report: &Report| Some(&report.timing),
            |expect| match &mut view {
                Some(view) => view.check(capture, &self.files, &options, expect),
                None => lvdssim_receive::check(capture, &options, expect)
                    .map_err(|error| self.files.blame(error)),
            },
        )?;
        report.notes.extend(self.only.note(&report, &options, is_instrument));
        let (name, verdict) = (self.files.name(), Verdict::of(&report.findings, self.strict));

        report.notes.iter().for_each(ui::note);
        let view_command = view.map(ViewFiles::finish).transpose()?.flatten();
        if let Some(path) = &self.junit {
            junit::write(
                path,
                "lvdssim check",
                &Case::of_findings(&name, &report.findings, self.strict),
                &inputs,
            )?;
        }
        if let Some(path) = &self.report {
            output::write(
                path,
                report::of_check(&name, &report, &options, verdict)?.as_bytes(),
                &inputs,
            )?;
        }
        match (&self.diff, report.shown.as_ref().zip(report.expected.as_ref())) {
            (Some(path), Some((shown, expected))) => {
                let depth = summary::panel_mapping(&report, &options).depth();
                output::write(
                    path,
                    &png::encode(&png::differences(shown, expected, depth).0)?,
                    &inputs,
                )?;
            }
            (Some(path), None) => ui::note(format_args!(
                "there is no complete frame, so {} is not written",
                path.display()
            )),
            (None, _) => {}
        }
        if ![&self.report, &self.diff, &self.junit]
            .into_iter()
            .flatten()
            .any(|path| output::is_standard_output(path))
        {
            match self.json {
                true => ui::print_json(&Json { verdict, report: &report })?,
                false => {
                    ui::print(summary::text(&name, &report, &options, verdict))?;
                    if let Some(command) = view_command {
                        ui::print(format_args!("{}  {command}\n", ui::styled(ui::BOLD, "view")))?;
                    }
                }
            }
        }
        Ok(verdict)
    }
}

fn time(text: &str) -> Result<Picoseconds> {
    let lower = text.trim().to_ascii_lowercase();
    let in_unit = |(unit, scale): (&str, f64)| {
        Some(lower.strip_suffix(unit)?.trim().parse::<f64>().ok()? * scale)
    };
    let time = [("ps", 1.0), ("ns", 1e3), ("", 1.0)]
        .into_iter()
        .find_map(in_unit)
        .filter(|&time| time >= 0.0);
    time.map(|time| Picoseconds(time.round() as u64))
        .ok_or_else(|| anyhow!("give a time such as 300ps or 0.5ns"))
}
