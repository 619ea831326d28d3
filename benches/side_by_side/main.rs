//! Times lvdssim and its peers in turn, and prints the table of `benches/README.md`.
//!
//! ```text
//! cargo bench --bench side-by-side
//! cargo bench --bench side-by-side -- render --runs 9
//! ```
//!
//! It needs Verilator, GTKWave's `vcd2fst`, GNU `time`, `wavediff` (`cargo install --locked
//! wavetools`), a `python3` with pandas, and 12 GB in the temporary folder. The cocotb rows also
//! need the Python packages cocotb and lvdssim, Icarus, and a recent Verilator, whose folder
//! `NEW_VERILATOR` may name.

mod bench;
mod inputs;
mod rows;
mod scope;

use std::hint::black_box;
use std::num::NonZeroUsize;
use std::process::ExitCode;
use std::time::Instant;

use anyhow::Result;
use clap::Parser;
use lvdssim_benches::Frame;
use lvdssim_link::Backend;

use crate::bench::{Bench, Cost, median};
use crate::rows::{EACH_SIMD, MEMORY, PACKING, Packing, ROWS, Row, Target, Work};

/// Times lvdssim beside other tools. Exits with 1 if a target is missed, and 2 if a row cannot run
#[derive(Parser)]
struct Args {
    /// Run only the rows whose name contains one of these, such as "render" or "memory"
    only: Vec<String>,

    /// How many times to run each command; the median is used. A command that takes over 10 s runs
    /// once, or three times if it is a simulation
    #[arg(long, value_name = "N", default_value = "5")]
    runs: NonZeroUsize,

    /// Passed by `cargo bench`, but not by `cargo test`
    #[arg(long, hide = true)]
    bench: bool,
}

/// The maximum memory that a command may use, in MB.
const MEMORY_TARGET: f64 = 100.0;
const SLOW_SECONDS: f64 = 10.0;
/// The number of runs of a slow simulation. Its target is too close to its peer for a single run.
const SLOW_RUNS: usize = 3;

fn main() -> Result<ExitCode> {
    let args = Args::parse();
    if !args.bench {
        return Ok(ExitCode::SUCCESS);
    }
    let wanted =
        |name: &str| args.only.is_empty() || args.only.iter().any(|part| name.contains(part));
    let (bench, mut status) = (Bench::new()?, 0);
    let mut print = |name: &str, outcome: Result<(String, bool)>| {
        let (cells, exit) = match outcome {
            Ok((cells, met)) => (cells + if met { "" } else { ", **missed**" }, u8::from(!met)),
            Err(error) => (format!("not measured: {error:#}").replace('\n', " "), 2),
        };
        println!("| {name} | {cells} |");
        status = status.max(exit);
    };

    let cores = std::thread::available_parallelism()?;
    println!(
        "{}, {cores} cores, {}. Medians of {} runs.\n",
        processor(),
        Backend::default(),
        args.runs
    );
    println!(
        "| Work | Time | Peak memory | Beside | Its time | Ratio | Target |\n{}|",
        "|---".repeat(7)
    );
    for (name, how, at_most) in PACKING.into_iter().filter(|(name, ..)| wanted(name)) {
        for backend in backends() {
            print(&format!("{name}, {backend}"), Ok(packing(how, backend, at_most)));
        }
    }
    for row in ROWS.iter().filter(|row| wanted(row.name)) {
        if !row.ours.contains(EACH_SIMD) {
            print(row.name, side_by_side(&bench, row, row.ours, args.runs.get()));
            continue;
        }
        for backend in backends() {
            let ours = row.ours.replace(EACH_SIMD, &format!("--simd={backend}"));
            let outcome = side_by_side(&bench, row, &ours, args.runs.get());
            print(&format!("{}, {backend}", row.name), outcome);
        }
    }
    println!("\n| Time and memory | One frame | Ten frames | Target |\n{}|", "|---".repeat(4));
    for (name, works) in MEMORY.iter().filter(|(name, ..)| wanted(&format!("{name} memory"))) {
        print(name, growth(&bench, works));
    }
    Ok(status.into())
}

/// The fastest instruction set. If that is AVX-512, also AVX2, because most machines have only
/// AVX2.
fn backends() -> Vec<Backend> {
    let mut all = Backend::available();
    all.split_off(all.len() - 1 - usize::from(Backend::default().is_avx512()))
}

fn side_by_side(bench: &Bench, row: &Row, our_work: &str, runs: usize) -> Result<(String, bool)> {
    let (mut ours, mut theirs): (Vec<Cost>, Vec<Cost>) = Default::default();
    let mut decoding = Vec::new();
    for _ in 0..runs {
        decoding.push(row.decodes.map_or(Ok(0.0), |folder| bench.decode(folder))?);
        for (costs, work) in [(&mut ours, our_work), (&mut theirs, row.peer.work)] {
            if costs.first().is_none_or(|cost| cost.seconds < SLOW_SECONDS)
                || row.simulates && costs.len() < SLOW_RUNS
            {
                costs.push(bench.measure(work)?);
            }
        }
    }
    let seconds = |costs: &[Cost]| median(costs.iter().map(|cost| cost.seconds));
    let memory = ours.iter().map(|cost| cost.megabytes).fold(0.0, f64::max);
    let our_seconds = seconds(&ours) - median(decoding.into_iter());
    let times = [our_seconds / f64::from(row.frames), seconds(&theirs)];
    let (cells, met) = cells(times, &format!("{memory:.0} MB"), row.peer.name, row.target);
    let is_limited = !row.simulates && !matches!(row.target, Target::None);
    Ok((cells, met && (memory <= MEMORY_TARGET || !is_limited)))
}

fn packing(how: Packing, backend: Backend, at_most: f64) -> (String, bool) {
    let frame = Frame::noise(0);
    let pixels = frame.picture.rgb8();
    let (mut words, mut bands, mut copy) = (frame.no_words(), frame.bands(), pixels.to_vec());
    // Alternate short bursts, so that each has a warm cache and both see the same machine load.
    let burst = |work: &mut dyn FnMut()| {
        median((0..11).map(|_| {
            let start = Instant::now();
            work();
            start.elapsed().as_secs_f64()
        }))
    };
    let both = |_| {
        let packed = burst(&mut || match how {
            Packing::Lines(lines) => {
                for first in frame.lines().step_by(lines as usize) {
                    frame.pack(backend, first..first + lines, black_box(&mut words));
                }
            }
            Packing::Rayon => frame.pack_with_rayon(backend, black_box(&mut bands)),
        });
        [packed, burst(&mut || black_box(&mut copy).copy_from_slice(black_box(pixels)))]
    };
    let rounds: Vec<[f64; 2]> = (0..101).map(both).collect();
    let times = [0, 1].map(|side| median(rounds.iter().map(|round| round[side])));
    cells(times, "", "`memcpy` of its pixels", Target::AtMost(at_most))
}

/// A row's cells after its name, and whether it meets its target.
fn cells([ours, theirs]: [f64; 2], memory: &str, peer: &str, target: Target) -> (String, bool) {
    let (wanted, met) = match target {
        Target::Faster(times) => (format!("at least {times}x as fast"), theirs >= times * ours),
        Target::AtMost(times) => (format!("at most {times}x as long"), ours <= times * theirs),
        Target::None => ("none".to_owned(), true),
    };
    let ratio = if matches!(target, Target::AtMost(_)) || ours > theirs {
        format!("{:.2}x as long", ours / theirs)
    } else {
        format!("{:.1}x as fast", theirs / ours)
    };
    (format!("{} | {memory} | {peer} | {} | {ratio} | {wanted}", time(ours), time(theirs)), met)
}

fn growth(bench: &Bench, [one, ten]: &[Work; 2]) -> Result<(String, bool)> {
    let costs = [bench.measure(one)?, bench.measure(ten)?];
    let [one, ten] = costs.map(|cost| format!("{}, {:.0} MB", time(cost.seconds), cost.megabytes));
    let met = costs.iter().all(|cost| cost.megabytes <= MEMORY_TARGET);
    Ok((format!("{one} | {ten} | at most {MEMORY_TARGET} MB"), met))
}

fn time(seconds: f64) -> String {
    match seconds {
        1.0.. => format!("{seconds:.2} s"),
        0.1.. => format!("{:.0} ms", seconds * 1e3),
        0.001.. => format!("{:.1} ms", seconds * 1e3),
        _ => format!("{:.3} ms", seconds * 1e3),
    }
}

fn processor() -> String {
    let info = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let name = info.lines().find_map(|line| line.strip_prefix("model name")?.split_once(": "));
    name.map_or(std::env::consts::ARCH, |(_, name)| name).to_owned()
}
