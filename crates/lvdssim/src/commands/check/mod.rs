//! `check`: would the panel accept this waveform, and if not, why?

pub mod live;
mod simulation;
mod view;

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow};
use lvdssim_link::{Mode, Picoseconds};
use lvdssim_receive::{Capture, Options, Report};
use lvdssim_wave::Wave;
use serde::Serialize;

use self::simulation::Simulation;
use self::view::ViewFiles;
use super::{Machine, Verdict};
use crate::capture_args::{Files, SignalArgs};
use crate::expect_args::{Expect, ExpectArgs};
use crate::format_args::FormatArgs;
use crate::held::InMemoryInputs;
use crate::junit::{self, Case};
use crate::link_args::LinkArgs;
use crate::one_channel::OneChannel;
use crate::ui::CommandOutput;
use crate::{output, png, report, summary, ui};

const EXAMPLES: &str = "\
Examples:
  lvdssim check sim.vcd                                # all that the wire alone shows
  lvdssim check sim.vcd --panel B140RTN02 --expect frame.png --report sim.html
  lvdssim check sim.vcd --panel B140RTN02 --expect frame.png --view view.fst
  lvdssim check sim.fst --panel B140RTN02 --expect diagnose --strict --junit lvds.xml
  lvdssim check --panel B140RTN02 --expect frame.png --fail-fast --run obj_dir/Vtb    # no dump
  lvdssim check sim.vcd --tap words --scope tb.dut      # one stage of the design
  lvdssim check iladata.csv --panel B140RTN02 --sample-rate 55MHz --partial
  lvdssim check scope.csv --panel B140RTN02 --only odd --partial    # four differential probes
  lvdssim check sim.vcd --clock tb.tx_clk --lanes 'tb.tx[0],tb.tx[1],tb.tx[2]'";

/// Tell whether a panel would accept a waveform and, if not, why
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("paths", |paths| paths.required(false).required_unless_present("run")))]
pub struct Args {
    #[command(flatten)]
    files: Files,

    /// In place of a file, run this simulation and check what its probe sends (see `lvdssim probe`).
    /// It gets +lvdssim=PIPE, or the pipe's path in place of {}. All that follows is the command
    #[arg(long, value_name = "COMMAND", num_args = 1.., allow_hyphen_values = true, conflicts_with = "paths")]
    run: Vec<OsString>,

    /// Stop reading, and the simulation, soon after the first fault that fails the check
    #[arg(long)]
    fail_fast: bool,

    /// Fail on warnings too
    #[arg(long)]
    strict: bool,

    /// Fail if anything had to be inferred, such as the lane order or the mapping
    #[arg(long)]
    no_guess: bool,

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

    #[command(flatten)]
    pub print: FormatArgs,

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
        let (verdict, said) = self.judge(machine, InMemoryInputs::default())?;
        if !self.outputs().any(|path| output::is_standard_output(path)) {
            said.print(self.print.json)?;
        }
        Ok(verdict)
    }

    fn outputs(&self) -> impl Iterator<Item = &PathBuf> {
        [&self.report, &self.diff, &self.junit].into_iter().flatten()
    }

    fn options(&self, machine: Machine, held: &InMemoryInputs) -> Result<(Options, Expect)> {
        let mut options = self.signals.options(&self.link, machine)?;
        (options.max_skew, options.all_frames) = (self.max_skew, self.all_frames);
        (options.partial, options.strict) = (self.partial, self.strict);
        options.fail_fast = self.fail_fast;
        options.no_guess = self.no_guess;
        options.pictures = self.report.is_some() || self.diff.is_some();
        let expect = self.expect.load(held, &mut options, self.only.only)?;
        self.only.apply(&mut options)?;
        Ok((options, expect))
    }

    /// Reads all but the capture. Returns the mode that is wanted, if one is.
    pub fn rehearse(&self, machine: Machine, held: &InMemoryInputs) -> Result<Option<Mode>> {
        self.options(machine, held)?.1.finish(None)?;
        Ok(self.link.choose()?.mode.map(|named| named.mode))
    }

    /// The files that no output may replace.
    fn inputs<'a>(&'a self, files: &'a Files) -> Vec<&'a Path> {
        files.inputs([self.expect.expect.as_deref(), self.link.input()])
    }

    /// All that can be done before the capture in `files` is opened.
    fn prepare(
        &self,
        files: &Files,
        machine: Machine,
        held: &InMemoryInputs,
    ) -> Result<(Options, Expect)> {
        let inputs = self.inputs(files);
        self.outputs().try_for_each(|path| output::refuse_input(path, &inputs))?;
        self.options(machine, held)
    }

    /// Checks the capture, and writes the files that are asked for.
    pub fn judge(
        &self,
        machine: Machine,
        mut held: InMemoryInputs,
    ) -> Result<(Verdict, CommandOutput)> {
        let files = &self.run.first().map_or_else(|| self.files.clone(), Files::called);
        let (options, mut expect) = self.prepare(files, machine, &held)?;
        let create_view = |path| ViewFiles::create(path, &self.inputs(files));
        let mut view = self.view.as_deref().map(create_view).transpose()?;
        let (mut capture, simulation) = match held.capture(0) {
            Some(capture) => (capture, None),
            None => self.open(files, machine)?,
        };
        let is_instrument = capture.wave().is_some_and(|wave| wave.is_instrument());
        let mut report = expect.lend(|expect| match &mut view {
            Some(view) => view.check(capture, files, &options, expect),
            None => lvdssim_receive::check(capture, &options, expect)
                .map_err(|error| files.blame(error)),
        })?;
        expect.finish(Some(&report.timing))?;
        report.notes.extend(self.only.note(&report, &options, is_instrument));
        if let Some(simulation) = simulation
            && report.stopped.is_none()
            && let Err(error) = simulation.finish()
        {
            if report.passes() {
                return Err(anyhow!("{error}; the link was sound until then"));
            }
            report.notes.push(error.to_string());
        }
        self.conclude(files, &report, &options, view)
    }

    /// Writes the files that are asked for, and returns the verdict with its text.
    fn conclude(
        &self,
        files: &Files,
        report: &Report,
        options: &Options,
        view: Option<ViewFiles>,
    ) -> Result<(Verdict, CommandOutput)> {
        let name = files.name();
        let verdict = Verdict::pass_if(report.passes());
        report.notes.iter().for_each(ui::note);
        let view_command = view.map(ViewFiles::finish).transpose()?.flatten();
        self.write_files(&name, (report, verdict), options, &self.inputs(files))?;
        let mut text = summary::text(&name, report, options, verdict, self.print);
        if let Some(command) = view_command
            && !self.print.quiet
        {
            text += &format!("{}  {command}\n", ui::styled(ui::BOLD, "view"));
        }
        Ok((verdict, CommandOutput::new(text, &Json { verdict, report })?))
    }

    fn open(&self, files: &Files, machine: Machine) -> Result<(Capture, Option<Simulation>)> {
        let table = &self.signals.table;
        let Some((program, arguments)) = self.run.split_first() else {
            return Ok((files.open(table, machine.threads)?, None));
        };
        let (simulation, stream) = Simulation::start(program, arguments)?;
        let wave = Wave::from_reader_with(stream, &table.read_options(machine.threads));
        Ok((
            wave.with_context(|| format!("cannot read what {} sends", files.name()))?.into(),
            Some(simulation),
        ))
    }

    fn write_files(
        &self,
        name: &str,
        (report, verdict): (&Report, Verdict),
        options: &Options,
        inputs: &[&Path],
    ) -> Result<()> {
        if let Some(path) = &self.junit {
            let mut cases = Case::of_findings(name, &report.findings, self.strict);
            cases.extend(Case::of_assumptions(name, &report.assumptions));
            junit::write(path, "lvdssim check", &cases, inputs)?;
        }
        if let Some(path) = &self.report {
            output::write(
                path,
                report::of_check(name, report, options, verdict)?.as_bytes(),
                inputs,
            )?;
        }
        match (&self.diff, report.shown.as_ref().zip(report.expected.as_ref())) {
            (Some(path), Some((shown, expected))) => {
                let depth = summary::panel_mapping(report, options).depth();
                output::write(
                    path,
                    &png::encode(&png::differences(shown, expected, depth).0)?,
                    inputs,
                )?;
            }
            (Some(path), None) => ui::note(format_args!(
                "there is no complete frame, so {} is not written",
                path.display()
            )),
            (None, _) => {}
        }
        Ok(())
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
