//! Measures how often `lvdssim check` names the faults that a design really has.
//!
//! ```text
//! cargo run --release -p lvdssim-benches --bin diagnosis -- --photos DIR
//! cargo run --release -p lvdssim-benches --bin diagnosis -- --photos DIR --misses
//! cargo run --release -p lvdssim-benches --bin diagnosis -- --photos DIR --only 17 --save out
//! ```
//!
//! A case is a random design, a picture (a photograph, text, a gradient or bars), and one to three
//! faults with different codes; one case in ten has none. It depends only on the seed, its number
//! and the photographs. A transmitter that shares no code with lvdssim's writes two frames of pins,
//! and these are checked with the mode, the channels, the mapping and the picture given.
//!
//! A fault *shows* if the waveform changes when it alone is left out. A case is *clean* if its
//! waveform is that of its design with no fault, and else *faulty*. Color in blanking is legal, and
//! counts for neither. Only the codes of errors and
//! warnings are scored, not their messages:
//!
//! | Figure | A case counts if | Target |
//! |---|---|---|
//! | First finding true | its first finding has the code of a fault that shows | 99% of faulty cases |
//! | All faults named | every fault that shows has its code among the findings | 98% |
//! | Cause invented | a finding has the code of no fault that was injected | at most 1% |
//! | False pass | it has no finding, though the visible colors, DE or a clock are wrong | none |
//! | False alarm | it is clean, and has a finding | none |
//!
//! Different faults can give the very same waveform, above all on plain pictures. Where the findings
//! are not the injected faults, a *twin* is looked for: no more faults, with just the findings' codes,
//! whose waveform is the same in every slot. The figures are given both with such a case counted as
//! wrong and with it counted as right, and the targets are for the latter.

mod case;
mod design;
mod faults;
mod pictures;
mod scoring;
mod tables;
mod transmitter;
mod twins;
mod wires;

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::Parser;
use rayon::prelude::*;

use crate::case::Case;
use crate::pictures::Photos;
use crate::scoring::Outcome;

/// Scores the diagnosis on random faults. Exits with 1 if a target is missed, and 2 if it cannot run
#[derive(Parser)]
struct Args {
    /// How many cases to run
    #[arg(long, value_name = "N", default_value_t = 2000, value_parser = clap::value_parser!(u64).range(1..))]
    cases: u64,

    /// Another seed gives other cases
    #[arg(long, value_name = "S", default_value_t = 1)]
    seed: u64,

    /// A folder of JPEG and PNG photographs [default: a synthetic stand-in]
    #[arg(long, value_name = "DIR")]
    photos: Option<PathBuf>,

    /// Check without the expected picture. Only false alarms then miss a target
    #[arg(long)]
    no_expect: bool,

    /// Print each case that was not diagnosed perfectly
    #[arg(long)]
    misses: bool,

    /// Run and print only the case with this number
    #[arg(long, value_name = "CASE")]
    only: Option<u64>,

    /// Write that case's waveform, picture and command line to this folder
    #[arg(long, value_name = "DIR", requires = "only")]
    save: Option<PathBuf>,
}

fn main() -> ExitCode {
    match run(&Args::parse()) {
        Ok(targets_met) => ExitCode::from(u8::from(!targets_met)),
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::from(2)
        }
    }
}

/// Whether every target is met.
fn run(args: &Args) -> Result<bool> {
    let photos = args.photos.as_deref().map_or(Ok(Photos::Synthetic), Photos::load)?;
    let expect = !args.no_expect;
    let run_case = |number: u64| {
        let case = Case::new(args.seed, number, &photos);
        if let Some(folder) = &args.save {
            let command = case.save(folder, expect);
            println!("{}\n", command.with_context(|| format!("cannot write to {folder:?}"))?);
        }
        Outcome::of(case, expect).with_context(|| format!("case {number}"))
    };
    let numbers = args.only.map_or(0..=args.cases - 1, |only| only..=only);
    let outcomes: Vec<Outcome> = numbers.into_par_iter().map(run_case).collect::<Result<_>>()?;

    for outcome in &outcomes {
        if args.only.is_some() || args.misses && !outcome.misses().is_empty() {
            println!("{outcome}");
        }
    }
    let with = if expect { "with" } else { "without" };
    println!("{} cases of seed {}, {with} --expect. {photos}.\n", outcomes.len(), args.seed);
    let targets_met = tables::print_totals(&outcomes, expect);
    if args.only.is_none() {
        tables::print_breakdowns(&outcomes);
    }
    Ok(targets_met)
}
