//! A legal power-up and power-down of a panel, with a read of its EDID.
//!
//! ```
//! use lvdssim_panel::Panel;
//! use lvdssim_transmit::power::{Options, Sequence};
//!
//! let sequence = Sequence::new(&Panel::built_in("B140RTN02")?, &Options::default())?;
//! let mut vcd = Vec::new();
//! sequence.vcd(&mut vcd)?;
//! assert!(String::from_utf8(vcd)?.contains("link_active"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod error;
mod i2c;
mod schedule;

use std::io::{self, Seek, Write};
use std::num::NonZeroU8;

use lvdssim_link::Picoseconds;
use lvdssim_panel::{BacklightKind, Bounds, Panel};
use lvdssim_wave::write::{Color, Header, Radix, Signal, Timescale, Value, View, Writer};

pub use self::error::Error;
use self::error::MAX_PWM_PULSES;
use self::schedule::{MS, Schedule, Supply};

const SCOPE: &str = "power";
const RAMP_STEPS: i64 = 100;

/// The options of a [`Sequence`].
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Options {
    /// True if the supplies are real-valued ramps in volts, and false if they are one-bit wires.
    pub analog: bool,
    /// How many times the panel is switched on and off. The EDID is read in the first cycle only.
    pub cycles: NonZeroU8,
}

impl Default for Options {
    fn default() -> Options {
        Options { analog: false, cycles: NonZeroU8::MIN }
    }
}

/// A time in nanoseconds, a signal, and its new value.
type Change = (i64, Signal, Value);

/// A power sequence, ready to write.
#[derive(Debug, Clone)]
pub struct Sequence {
    header: Header,
    groups: Vec<(&'static str, Color, Vec<Signal>)>,
    changes: Vec<Change>,
    steps: Vec<(i64, &'static str)>,
    end: i64,
    /// The file's time unit, in nanoseconds.
    tick: i64,
}

impl Sequence {
    /// Places every edge with a margin inside the panel's limits.
    ///
    /// # Errors
    ///
    /// If the panel states no power sequence, or its limits cannot all be met.
    pub fn new(panel: &Panel, options: &Options) -> Result<Sequence, Error> {
        let schedule = Schedule::new(panel, panel.power_sequence()?)?;
        let cycles = i64::from(options.cycles.get());
        if schedule.pwm.pulses * cycles > MAX_PWM_PULSES {
            return Err(Error::TooLong);
        }
        // Logic analyzer software makes one sample for every tick, so use the coarsest time unit
        // that is exact.
        let coarse = Sequence::draw(panel, options, &schedule, Timescale::Microsecond, 1000)?;
        if coarse.changes.iter().all(|(time, ..)| time % coarse.tick == 0) {
            return Ok(coarse);
        }
        Sequence::draw(panel, options, &schedule, Timescale::Nanosecond, 1)
    }

    fn draw(
        panel: &Panel,
        options: &Options,
        schedule: &Schedule,
        timescale: Timescale,
        tick: i64,
    ) -> Result<Sequence, Error> {
        let light = panel.backlight.unwrap_or_default();
        let is_led = light.kind == BacklightKind::Led;
        let mut header = Header::new(timescale);
        let mut declare = |name, is_real| {
            if is_real {
                (header.real(SCOPE, name), Value::Real(0.0))
            } else {
                (header.bits(SCOPE, name, 1), false.into())
            }
        };
        let [vdd, link] = [declare("vdd", options.analog), declare("link_active", false)];
        let led = is_led.then(|| [declare("vled", options.analog), declare("led_pwm", false)]);
        let enable = declare(if is_led { "led_en" } else { "lamp_en" }, false);
        let [scl, sda] = [declare("ddc_scl", false), declare("ddc_sda", false)];
        let backlight: Vec<_> = led.into_iter().flatten().chain([enable]).collect();
        let groups = [
            ("panel", Color::Orange, vec![vdd, link]),
            ("backlight", Color::Yellow, backlight),
            ("EDID", Color::Green, vec![scl, sda]),
        ];

        let volts = |bounds: Bounds, usual| options.analog.then(|| bounds.choose(usual));
        let mut cycle = Vec::new();
        let vdd_volts = volts(panel.electrical.unwrap_or_default().vdd_v, 3.3);
        cycle.extend(supply(vdd.0, &schedule.vdd, vdd_volts));
        cycle.extend(pulse(link.0, schedule.link));
        cycle.extend(pulse(enable.0, schedule.enable));
        // The bus is pulled up by VDD.
        cycle.extend([scl.0, sda.0].into_iter().flat_map(|line| pulse(line, schedule.vdd.on)));
        if let Some([vled, pwm]) = led {
            cycle.extend(supply(vled.0, &schedule.vled, volts(light.supply_v, 12.0)));
            cycle.extend(schedule.pwm.highs().flat_map(|high| pulse(pwm.0, high)));
        }

        let initial = groups.iter().flat_map(|(.., declared)| declared);
        let mut changes: Vec<Change> = initial.map(|&(signal, value)| (0, signal, value)).collect();
        let cycles = i64::from(options.cycles.get());
        for start in (0..cycles).map(|index| index * schedule.period) {
            changes
                .extend(cycle.iter().map(|&(time, signal, value)| (start + time, signal, value)));
        }
        let read_starts = schedule.vdd.on.0 + MS;
        for (after, [clock, data]) in i2c::read_edid(&panel.edid()?) {
            let time = read_starts + after;
            changes.extend([(time, scl.0, clock.into()), (time, sda.0, data.into())]);
        }
        changes.sort_by_key(|&(time, signal, _)| (time, signal));

        let mut steps = schedule.steps(is_led);
        steps.push((read_starts, "EDID read"));
        steps.sort_by_key(|&(time, _)| time);
        let signals =
            |declared: Vec<(Signal, Value)>| declared.iter().map(|&(signal, _)| signal).collect();
        let groups = groups.map(|(title, color, declared)| (title, color, signals(declared)));
        let last = changes.last().map_or(0, |(time, ..)| time + MS);
        let end = last.max(schedule.vdd.on.0 + cycles * schedule.period);
        Ok(Sequence { header, groups: groups.into(), changes, steps, end, tick })
    }

    /// The time and the description of each step of the first cycle.
    pub fn steps(&self) -> impl Iterator<Item = (Picoseconds, &'static str)> {
        self.steps.iter().map(|&(time, what)| (Picoseconds(time as u64 * 1000), what))
    }

    /// Writes a VCD.
    ///
    /// # Errors
    ///
    /// If `out` fails.
    pub fn vcd(&self, out: impl Write + Send) -> io::Result<()> {
        self.write(Writer::vcd(out, &self.header)?)
    }

    /// Writes an FST file.
    ///
    /// # Errors
    ///
    /// If `out` fails.
    pub fn fst(&self, out: impl Write + Seek + Send) -> io::Result<()> {
        self.write(Writer::fst(out, &self.header)?)
    }

    fn write(&self, mut writer: Writer) -> io::Result<()> {
        for &(time, signal, value) in &self.changes {
            writer.change(self.ticks(time), signal, value)?;
        }
        writer.finish(self.ticks(self.end))
    }

    /// A GTKWave save file for the waveform with the file name `waveform` in the same folder.
    pub fn save_file(&self, waveform: &str) -> String {
        let (first, last) = (self.steps[0].0, self.steps[self.steps.len() - 2].0);
        let mut view = View::new(&self.header, 0..self.ticks(last + 2 * first));
        for (title, color, signals) in &self.groups {
            view.group(title, signals.iter().map(|&signal| (signal, *color, Radix::Binary)));
        }
        view.save_file(waveform)
    }

    fn ticks(&self, time: i64) -> u64 {
        (time / self.tick) as u64
    }
}

fn pulse(signal: Signal, (on, off): (i64, i64)) -> [Change; 2] {
    [(on, signal, true.into()), (off, signal, false.into())]
}

/// The changes of a supply: linear ramps to and from `volts`, or without `volts`, a wire that is
/// high while the supply is above 90%.
fn supply(signal: Signal, supply: &Supply, volts: Option<f64>) -> Vec<Change> {
    let Some(volts) = volts else { return pulse(signal, supply.on).into() };
    let ramp = |at_90_percent: i64, step_time: i64| {
        (0..=RAMP_STEPS).map(move |step| {
            let level = (volts * 1e6 * step as f64 / RAMP_STEPS as f64).round() / 1e6;
            (at_90_percent + (step - RAMP_STEPS * 9 / 10) * step_time, signal, Value::Real(level))
        })
    };
    // From 10% to 90% is eight tenths of the steps.
    let [rise, fall] = [supply.rise, supply.fall].map(|time| time / (RAMP_STEPS * 8 / 10));
    ramp(supply.on.0, rise).chain(ramp(supply.on.1, -fall).rev()).collect()
}
