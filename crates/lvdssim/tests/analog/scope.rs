//! Traces with known properties, and a simulated oscilloscope that samples them.

use std::fmt::Write;

use crate::common::Folder;

/// A mode of 24x6 pixels, whose slots last 2 ns to within 1 ppm.
pub const MODE: &str = "--modeline '71.428571 24 28 32 40 6 7 8 10'";
pub const SLOT: f64 = 2000.0;

pub struct Random(pub u64);

impl Random {
    /// A uniformly distributed number from -1 to 1.
    pub fn next(&mut self) -> f64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed =
            (0..3).fold(self.0, |bits, _| (bits ^ bits >> 31).wrapping_mul(0xbf58_476d_1ce4_e5b9));
        (mixed >> 11) as f64 / (1u64 << 52) as f64 - 1.0
    }

    /// An approximately normal number, with a standard deviation of 1.
    pub fn normal(&mut self) -> f64 {
        self.next() + self.next() + self.next()
    }
}

pub fn random_bits(count: usize, seed: u64) -> Vec<bool> {
    let mut random = Random(seed);
    (0..count).map(|_| random.next() > 0.0).collect()
}

pub fn clock_bits(count: usize) -> Vec<bool> {
    (0..count).map(|slot| b"1100011"[slot % 7] == b'1').collect()
}

/// The slots of the clock lane and of `lanes` data lanes, as `render` sends them with `flags`.
pub fn rendered(folder: &Folder, flags: &str, lanes: usize) -> Vec<Vec<bool>> {
    folder.run(&format!("render {flags} -o words.hex")).exits(0);
    let text = folder.text("words.hex");
    let words: Vec<u64> =
        text.lines().filter_map(|line| u64::from_str_radix(line, 16).ok()).collect();
    let lane = |lane: usize| {
        words
            .iter()
            .flat_map(|word| (0..7).rev().map(move |bit| word >> (7 * lane + bit) & 1 != 0))
            .collect()
    };
    [clock_bits(7 * words.len())].into_iter().chain((0..lanes).map(lane)).collect()
}

/// One differential pair. Times are in picoseconds, and levels in volts.
#[derive(Clone)]
pub struct Lane {
    pub bits: Vec<bool>,
    pub slot: f64,
    pub swing: f64,
    pub common: f64,
    /// The duration of an edge, which is a linear ramp.
    pub edge: f64,
    /// The mean delay of the middle of an edge.
    pub skew: f64,
    /// The maximum random deviation of an edge from that mean.
    pub jitter: f64,
}

impl Lane {
    pub fn new(bits: Vec<bool>) -> Lane {
        Lane { bits, slot: SLOT, swing: 0.35, common: 1.25, edge: 500.0, skew: 0.0, jitter: 0.0 }
    }

    pub fn length(&self) -> f64 {
        self.bits.len() as f64 * self.slot
    }

    /// The differential voltage, P minus N.
    pub fn volts(&self, time: f64) -> f64 {
        let nearest = ((time - self.skew) / self.slot).round();
        let level = |slot: f64| {
            if self.bits[(slot as usize).min(self.bits.len() - 1)] { 1.0 } else { -1.0 }
        };
        let mut random = Random(nearest as u64);
        let middle = nearest * self.slot + self.skew + self.jitter * random.next();
        let done = ((time - middle) / self.edge + 0.5).clamp(0.0, 1.0);
        self.swing * (level(nearest - 1.0) * (1.0 - done) + level(nearest) * done)
    }

    pub fn wire(&self, time: f64, sign: f64) -> f64 {
        self.common + sign * self.volts(time) / 2.0
    }
}

/// The samples of an oscilloscope's channels. They start before the trigger.
#[derive(Clone)]
pub struct Scope {
    pub step: f64,
    pub channels: Vec<(String, Vec<f64>)>,
    count: usize,
}

impl Scope {
    pub fn new(length: f64, step: f64) -> Scope {
        Scope { step, channels: Vec::new(), count: (length / step) as usize }
    }

    pub fn probe(mut self, name: &str, volts: impl FnMut(f64) -> f64) -> Scope {
        let samples = (0..self.count).map(|at| at as f64 * self.step).map(volts).collect();
        self.channels.push((name.into(), samples));
        self
    }

    fn next(self, volts: impl FnMut(f64) -> f64) -> Scope {
        let name = format!("CH{}", self.channels.len() + 1);
        self.probe(&name, volts)
    }

    /// Probes P and N of each lane separately, as `CH1` and so on.
    pub fn of_wires(lanes: &[Lane], step: f64) -> Scope {
        let both = |scope: Scope, lane: &Lane| {
            scope.next(|time| lane.wire(time, 1.0)).next(|time| lane.wire(time, -1.0))
        };
        lanes.iter().fold(Scope::new(lanes[0].length(), step), both)
    }

    /// Probes each lane with a differential probe.
    pub fn of_pairs(lanes: &[Lane], step: f64) -> Scope {
        lanes.iter().fold(Scope::new(lanes[0].length(), step), |scope, lane| {
            scope.next(|time| lane.volts(time))
        })
    }

    pub fn map(mut self, mut change: impl FnMut(f64) -> f64) -> Scope {
        self.channels
            .iter_mut()
            .flat_map(|channel| &mut channel.1)
            .for_each(|value| *value = change(*value));
        self
    }

    /// Adds noise with the standard deviation `noise`, and rounds to steps of `quantum`, in volts.
    pub fn noisy(self, noise: f64, quantum: f64) -> Scope {
        let mut random = Random(7);
        self.map(|volts| ((volts + noise * random.normal()) / quantum).round() * quantum)
    }

    /// Applies a first-order low-pass filter, as a lossy cable does.
    pub fn slowed(mut self, time_constant: f64) -> Scope {
        let fraction = 1.0 - (-self.step / time_constant).exp();
        for (_, samples) in &mut self.channels {
            (1..samples.len()).for_each(|at| {
                samples[at] = samples[at - 1] + fraction * (samples[at] - samples[at - 1])
            });
        }
        self
    }

    pub fn only(&self, channel: usize) -> Scope {
        Scope { channels: vec![self.channels[channel].clone()], ..*self }
    }

    pub fn csv(&self) -> String {
        let mut text =
            self.channels.iter().fold("TIME".to_owned(), |text, channel| text + "," + &channel.0);
        for at in 0..self.count {
            write!(text, "\n{:.9e}", (at as f64 - 100.0) * self.step * 1e-12).unwrap();
            self.channels.iter().for_each(|channel| write!(text, ",{:.5}", channel.1[at]).unwrap());
        }
        text + "\n"
    }

    /// Writes the samples as `scope.csv` in a new folder.
    pub fn saved(&self) -> Folder {
        let folder = Folder::new();
        folder.write("scope.csv", self.csv());
        folder
    }
}
