//! An oscilloscope's CSV of the noise frame's odd channel.

use std::io::Write;

use anyhow::Result;
use lvdssim_benches::Frame;
use lvdssim_link::{Backend, CLOCK_WORD, SLOTS};

const SAMPLES: usize = 10_000_000;
/// The sample period, at 5 GS/s.
const STEP_S: f64 = 2e-10;
/// The sample period in slots of a 55 MHz link.
const SLOTS_PER_STEP: f64 = STEP_S * 385e6;
/// The duration of an edge, in slots.
const EDGE: f64 = 0.25;
/// The swing, the noise amplitude and the converter's step, in volts.
const SWING: f64 = 0.35;
const NOISE: f64 = 0.008;
const QUANTUM: f64 = 0.004;

/// The peer's script. Only `read_csv` is timed, not Python's start-up.
pub const LOAD: &str = "\
import pathlib, sys, time, pandas
start = time.perf_counter()
table = pandas.read_csv(sys.argv[1])
pathlib.Path('seconds.txt').write_text(str(time.perf_counter() - start))
";

pub enum Probes {
    /// P and N of lane 0.
    OnePair,
    /// The clock lane and the three data lanes.
    FourDifferential,
}

pub fn csv(probes: Probes, out: &mut dyn Write) -> Result<()> {
    let (frame, mut random) = (Frame::noise(0), fastrand::Rng::with_seed(0));
    let mut words = frame.no_words();
    frame.pack(Backend::default(), frame.lines(), &mut words);
    let level = |lane: Option<usize>, slot: usize| {
        let word = lane.map_or(CLOCK_WORD, |lane| words.lane(0, lane)[slot / SLOTS]);
        f64::from(word >> (SLOTS - 1 - slot % SLOTS) & 1) * 2.0 - 1.0
    };
    // For each channel: its lane, its center voltage, and the offset from the center for a 1.
    let channels: &[(Option<usize>, f64, f64)] = match probes {
        Probes::OnePair => &[(Some(0), 1.25, SWING / 2.0), (Some(0), 1.25, -SWING / 2.0)],
        Probes::FourDifferential => {
            &[None, Some(0), Some(1), Some(2)].map(|lane| (lane, 0.0, SWING))
        }
    };
    write!(out, "TIME")?;
    (1..=channels.len()).try_for_each(|channel| write!(out, ",CH{channel}"))?;
    for sample in 0..SAMPLES {
        let phase = sample as f64 * SLOTS_PER_STEP + 1.0;
        let (slot, done) = (phase as usize, (phase.fract() / EDGE).min(1.0));
        number(out, '\n', sample as f64 * STEP_S)?;
        for &(lane, middle, size) in channels {
            let level = level(lane, slot - 1) * (1.0 - done) + level(lane, slot) * done;
            let volts = middle + size * level + NOISE * (random.f64() - random.f64());
            number(out, ',', (volts / QUANTUM).round() * QUANTUM)?;
        }
    }
    Ok(writeln!(out)?)
}

/// Writes a number as a Tektronix oscilloscope does: `-1.48000000e-01`.
fn number(out: &mut dyn Write, before: char, value: f64) -> Result<()> {
    let text = format!("{value:.8e}");
    let (digits, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    Ok(write!(out, "{before}{digits}e{:+03}", exponent.parse::<i32>()?)?)
}
