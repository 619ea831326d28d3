//! `compare`: do two waveforms send the same words?

use std::path::PathBuf;

use anyhow::Result;
use lvdssim_receive::Tap;

use super::{Context, Verdict};
use crate::cli::format_args::FormatArgs;
use crate::settings::link::LinkSettings;
use crate::settings::signals::SignalSelection;
use crate::{Compare, output};

const EXAMPLES: &str = "\
Examples:
  lvdssim render frame.png --panel B140RTN02 -o golden.hex
  lvdssim compare golden.hex sim.vcd
  lvdssim compare before.fst after.vcd --strict --report diff.html";

/// Compare two waveforms word by word, starting at the first complete frame of each
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The reference: a VCD, gzipped VCD, FST or word file, or an export from an on-chip logic
    /// analyzer
    pub golden: PathBuf,

    /// The waveform from the design, in any format that GOLDEN may have, or `-` for standard input
    pub actual: PathBuf,

    /// Also compare the reserved bits and the color bits during blanking. Fail on warnings, and if
    /// ACTUAL has fewer frames than GOLDEN
    #[arg(long)]
    strict: bool,

    /// Fail if anything had to be inferred, such as the lane order or the mapping
    #[arg(long)]
    no_guess: bool,

    /// Write an HTML page with both pictures, and the waveforms around the first difference
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,

    /// Write the result as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,

    #[command(flatten)]
    pub print: FormatArgs,

    #[command(flatten)]
    link: LinkSettings,

    #[command(flatten)]
    signals: SignalSelection,

    /// The clock signals in the golden file. Like --clock, which applies only to the actual file
    #[arg(long, value_name = "PATH[,PATH]", value_delimiter = ',')]
    golden_clock: Vec<String>,

    /// The data lanes or words in the golden file. Like --lanes, which applies only to the actual
    /// file
    #[arg(long, value_name = "PATH,PATH,...", value_delimiter = ',')]
    golden_lanes: Vec<String>,

    /// The stage to read from the golden file: pins, words or pixels
    #[arg(long, value_name = "TAP")]
    golden_tap: Option<Tap>,

    /// Search the golden file only in this scope and below it
    #[arg(long, value_name = "PATH")]
    golden_scope: Option<String>,

    /// Signals in the golden file that are inverted on purpose
    #[arg(long, value_name = "PATH,...", value_delimiter = ',')]
    golden_invert: Vec<String>,
}

impl Args {
    pub fn run(self, context: &Context) -> Result<Verdict> {
        let compare = self.settings(context);
        let comparison = compare.run(&self.golden, &self.actual)?;
        if !compare.outputs().any(output::is_standard_output) {
            self.print.print(&comparison, |verbosity| comparison.styled_text(verbosity))?;
        }
        Ok(Verdict::pass_if(comparison.passes()))
    }

    pub fn settings(&self, context: &Context) -> Compare {
        Compare {
            link: self.link.clone(),
            context: context.clone(),
            signals: self.signals.clone(),
            golden_signals: SignalSelection {
                tap: self.golden_tap,
                scope: self.golden_scope.clone(),
                clock: self.golden_clock.clone(),
                lanes: self.golden_lanes.clone(),
                invert: self.golden_invert.clone(),
                ..SignalSelection::default()
            },
            strict: self.strict,
            no_guess: self.no_guess,
            report: self.report.clone(),
            junit: self.junit.clone(),
        }
    }
}
