//! `check`: would the panel accept this waveform, and if not, why?

mod simulation;

use std::ffi::OsString;
use std::path::PathBuf;

use anyhow::{Context as _, Result, bail};
use lvdssim_link::Picoseconds;
use lvdssim_wave::Wave;

use self::simulation::Simulation;
use super::{Context, Verdict};
use crate::check::session::OutputPaths;
use crate::cli::format_args::FormatArgs;
use crate::cli::waveform_args::{ExpectArgs, Files};
use crate::settings::link::LinkSettings;
use crate::settings::signals::SignalSelection;
use crate::{Check, Image, Input, Report, output};

const EXAMPLES: &str = "\
Examples:
  lvdssim check sim.vcd                                # the checks that need no panel or picture
  lvdssim check sim.vcd --panel B140RTN02 --expect frame.png --report sim.html
  lvdssim check sim.vcd --panel B140RTN02 --expect frame.png --view view.fst
  lvdssim check sim.fst --panel B140RTN02 --expect diagnose --strict --junit lvds.xml
  lvdssim check --panel B140RTN02 --expect frame.png --fail-fast --run obj_dir/Vtb    # no dump
  lvdssim check sim.vcd --tap words --scope tb.dut      # one stage of the design
  lvdssim check iladata.csv --panel B140RTN02 --sample-rate 55MHz --partial
  lvdssim check scope.csv --panel B140RTN02 --only odd --partial    # four differential probes
  lvdssim check sim.vcd --clock tb.tx_clk --lanes 'tb.tx[0],tb.tx[1],tb.tx[2]'";

/// Check whether a panel would accept a waveform, and explain any faults
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("paths", |paths| paths.required(false).required_unless_present("run")))]
pub struct Args {
    #[command(flatten)]
    pub files: Files,

    /// Run this simulation and check what its probe sends, instead of reading a file (see `lvdssim
    /// probe`). All remaining arguments are part of the command. Each {} in them is replaced by the
    /// path of a pipe; if there is no {}, the argument +lvdssim=PIPE is added
    #[arg(long, value_name = "COMMAND", num_args = 1.., allow_hyphen_values = true, conflicts_with = "paths")]
    run: Vec<OsString>,

    /// Stop reading soon after the first fault that fails the check. With --run, also stop the
    /// simulation
    #[arg(long)]
    fail_fast: bool,

    /// Fail on warnings too
    #[arg(long)]
    strict: bool,

    /// Fail if anything had to be inferred, such as the lane order or the mapping
    #[arg(long)]
    no_guess: bool,

    /// Require the expected picture in every frame, not only in the first complete frame
    #[arg(long)]
    all_frames: bool,

    /// Accept a capture that has some whole lines but no complete frame, as is usual with a logic
    /// analyzer or an oscilloscope
    #[arg(long)]
    partial: bool,

    /// Warn if a lane is early or late by more than this time, as in 0.5ns. A number without a unit
    /// is in picoseconds
    #[arg(long, value_name = "TIME", default_value = "300ps")]
    max_skew: Picoseconds,

    /// Write an HTML page with the pictures, the timing, the edges of each lane, and the findings
    /// with their waveforms
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,

    /// Write an annotated .fst or .vcd file with the link's signals, the name of each slot, the
    /// words and the pixels. Also write a .gtkw file that opens it in GTKWave at the first fault
    #[arg(long, value_name = "OUT.fst")]
    view: Option<PathBuf>,

    /// Write a picture that marks the pixels that differ from the expected picture
    #[arg(long, value_name = "FILE.png")]
    diff: Option<PathBuf>,

    /// Write the findings as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,

    #[command(flatten)]
    pub print: FormatArgs,

    #[command(flatten)]
    expect: ExpectArgs,

    #[command(flatten)]
    link: LinkSettings,

    #[command(flatten)]
    signals: SignalSelection,
}

impl Args {
    pub fn run(self, context: &Context) -> Result<Verdict> {
        let check = self.settings(context);
        let report = self.check_files_or_simulation(&check)?;
        if !check.outputs.streams().any(output::is_standard_output) {
            self.print.print(&report, |verbosity| report.styled_text(verbosity))?;
        }
        Ok(Verdict::pass_if(report.passes()))
    }

    pub fn settings(&self, context: &Context) -> Check {
        Check {
            link: self.link.clone(),
            picture: self.expect.picture,
            context: context.clone(),
            signals: self.signals.clone(),
            expect: self.expect.expect.as_ref().map(Image::file),
            only: self.expect.only,
            strict: self.strict,
            no_guess: self.no_guess,
            all_frames: self.all_frames,
            partial: self.partial,
            fail_fast: self.fail_fast,
            max_skew: Some(self.max_skew),
            outputs: OutputPaths {
                report: self.report.clone(),
                view: self.view.clone(),
                diff: self.diff.clone(),
                junit: self.junit.clone(),
            },
        }
    }

    pub fn check_files_or_simulation(&self, check: &Check) -> Result<Report> {
        let Some((program, arguments)) = self.run.split_first() else {
            return Ok(check.run(self.files.input())?);
        };
        // Check the settings first, because the simulation may take minutes.
        let mut session = check.start(&Input::from(program))?;
        let (simulation, stream) = Simulation::start(program, arguments)?;
        let wave = Wave::from_reader_with(stream, &session.read_options)
            .with_context(|| format!("cannot read what {} sends", session.name))?;
        let mut report = session.judge(wave.into(), None)?;
        if report.stopped.is_none()
            && let Err(error) = simulation.finish()
        {
            if report.passes() {
                bail!("{error}; the link was valid until then");
            }
            report.notes.push(error.to_string());
        }
        Ok(session.finish(report)?)
    }
}
