//! `check`: would the panel accept this waveform, and if not, why?

mod simulation;

use std::ffi::OsString;

use anyhow::{Context as _, Result, bail};
use lvdssim_wave::Wave;

use self::simulation::Simulation;
use super::{Context, Verdict};
use crate::cli::check_args::CheckArgs;
use crate::cli::waveform_args::Files;
use crate::{Check, Input, Report};

const EXAMPLES: &str = "\
Examples:
  lvdssim check sim.vcd                                # the checks that need no panel or picture
  lvdssim check sim.vcd --panel B140RTN02 --expect frame.png --report sim.html
  lvdssim check sim.vcd --panel B140RTN02 --expect frame.png --view view.fst
  lvdssim check sim.fst --panel B140RTN02 --expect frames/    # a moving picture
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

    #[command(flatten)]
    pub check: CheckArgs,
}

impl Args {
    pub fn run(self, context: &Context) -> Result<Verdict> {
        let check = self.settings(context);
        let report = self.check_files_or_simulation(&check)?;
        self.check.print(&check, &report)
    }

    pub fn settings(&self, context: &Context) -> Check {
        self.check.settings(context)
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
