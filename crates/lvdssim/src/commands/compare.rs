//! `compare`: do two waveforms send the same words?

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use lvdssim_receive::{CompareError, Comparison, Tap};
use serde::Serialize;

use super::{Machine, Verdict};
use crate::capture_args::{self, SignalArgs, TableArgs};
use crate::format_args::FormatArgs;
use crate::held::InMemoryInputs;
use crate::junit::{self, Case, Outcome};
use crate::link_args::LinkArgs;
use crate::ui::{self, CommandOutput, DIM, styled};
use crate::{output, report, summary};

const EXAMPLES: &str = "\
Examples:
  lvdssim render frame.png --panel B140RTN02 -o golden.hex
  lvdssim compare golden.hex sim.vcd
  lvdssim compare before.fst after.vcd --strict --report diff.html";

/// Compare what two waveforms send, word by word, from the first complete frame of each
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// What is wanted: a VCD, gzipped VCD, FST or word file, or an on-chip analyzer's export
    golden: PathBuf,

    /// What the design sent, in any of those formats, or `-`
    actual: PathBuf,

    /// Compare color in blanking and reserved bits too, and fail on warnings and on fewer frames
    #[arg(long)]
    strict: bool,

    /// Fail if anything had to be inferred, such as the lane order or the mapping
    #[arg(long)]
    no_guess: bool,

    /// Write a page with both pictures and the waveforms around the difference
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,

    /// Write the outcome as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,

    #[command(flatten)]
    pub print: FormatArgs,

    #[command(flatten)]
    link: LinkArgs,

    #[command(flatten)]
    signals: SignalArgs,

    /// As --clock, which is for the actual file, for the golden one
    #[arg(long, value_name = "PATH[,PATH]", value_delimiter = ',')]
    golden_clock: Vec<String>,

    /// As --lanes, which is for the actual file, for the golden one
    #[arg(long, value_name = "PATH,PATH,...", value_delimiter = ',')]
    golden_lanes: Vec<String>,
    /// The same for --tap
    #[arg(long, value_name = "TAP")]
    golden_tap: Option<Tap>,
    /// The same for --scope
    #[arg(long, value_name = "PATH")]
    golden_scope: Option<String>,
    /// The same for --invert
    #[arg(long, value_name = "PATH,...", value_delimiter = ',')]
    golden_invert: Vec<String>,
}

#[derive(Serialize)]
struct Json<'a> {
    verdict: Verdict,
    #[serde(flatten)]
    comparison: &'a Comparison,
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
        [&self.report, &self.junit].into_iter().flatten()
    }

    /// Compares the captures, and writes the files that are asked for.
    pub fn judge(
        &self,
        machine: Machine,
        held: InMemoryInputs,
    ) -> Result<(Verdict, CommandOutput)> {
        if self.golden == *"-" && self.actual == *"-" {
            bail!("only one of the two files can be standard input");
        }
        let inputs: Vec<&Path> =
            [&*self.golden, &self.actual].into_iter().chain(self.link.input()).collect();
        self.outputs().try_for_each(|path| output::refuse_input(path, &inputs))?;
        let mut options = self.signals.options(&self.link, machine)?;
        options.pictures = self.report.is_some();
        options.no_guess = self.no_guess;
        let mut golden_options = options.clone();
        let golden = SignalArgs {
            tap: self.golden_tap,
            scope: self.golden_scope.clone(),
            clock: self.golden_clock.clone(),
            lanes: self.golden_lanes.clone(),
            invert: self.golden_invert.clone(),
            ..SignalArgs::default()
        };
        golden.name_signals(&mut golden_options);
        let comparison = files(
            (&self.golden, &golden_options),
            (&self.actual, &options),
            &self.signals.table,
            self.strict,
            (machine, held),
        )?;

        let (names, verdict) = (
            [&self.golden, &self.actual].map(|path| ui::input_name(path)),
            Verdict::pass_if(comparison.is_equal()),
        );
        let sides = || names.iter().zip([&comparison.golden, &comparison.actual]);
        sides().for_each(|(name, side)| {
            side.notes.iter().for_each(|note| ui::note(format_args!("{name}: {note}")))
        });
        if let Some(path) = &self.junit {
            let outcome = if comparison.is_equal() {
                Outcome::Pass(
                    ui::faults(&comparison.warnings).map(|_| ui::plain(&comparison.warnings)),
                )
            } else {
                Outcome::Fail(summary::comparison(&comparison))
            };
            let mut cases = vec![Case { name: names[1].clone(), outcome }];
            cases.extend(Case::of_assumptions(&names[1], &comparison.assumptions));
            junit::write(path, "lvdssim compare", &cases, &inputs)?;
        }
        if let Some(path) = &self.report {
            output::write(
                path,
                report::of_comparison(&names, &comparison, verdict)?.as_bytes(),
                &inputs,
            )?;
        }
        let flags = sides().filter_map(|(name, side)| {
            Some(format!("{name}: {}\n", styled(DIM, capture_args::flags(side.pins.as_ref()?))))
        });
        let closing =
            match comparison.difference.is_none().then(|| ui::faults(&comparison.findings)) {
                Some(Some(errors)) => errors,
                _ => summary::comparison(&comparison),
            };
        let findings =
            self.print.findings(&[&comparison.findings[..], &comparison.warnings].concat());
        let details = [ui::judged("  ", &comparison.judged)];
        let text = self.print.layout(
            &flags.collect::<String>(),
            &findings,
            &details,
            &verdict.line(&closing),
        );
        Ok((verdict, CommandOutput::new(text, &Json { verdict, comparison: &comparison })?))
    }
}

/// Compares the captures in two files.
fn files(
    golden: (&Path, &lvdssim_receive::Options),
    actual: (&Path, &lvdssim_receive::Options),
    table: &TableArgs,
    strict: bool,
    (machine, mut held): (Machine, InMemoryInputs),
) -> Result<Comparison> {
    let no_table = TableArgs::default();
    let mut open = |place, path, table| {
        held.capture(place)
            .map_or_else(|| capture_args::open(path, table, machine.threads.div_ceil(2)), Ok)
    };
    let captures = (open(0, golden.0, &no_table)?, open(1, actual.0, table)?);
    lvdssim_receive::compare((captures.0, golden.1), (captures.1, actual.1), strict).map_err(
        |error| match error {
            CompareError::Golden(error) => capture_args::blame(error, golden.0),
            CompareError::Actual(error) => capture_args::blame(error, actual.0),
        },
    )
}
