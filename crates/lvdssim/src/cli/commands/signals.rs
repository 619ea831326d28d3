//! `signals`: what a waveform holds, and which of it is the link.

use std::collections::{HashMap, HashSet};

use anyhow::Result;
use lvdssim_receive::{Pin, Pins, Tap, Taps, WordBus};
use lvdssim_wave::{Kind, Signal, Trace, Unit};
use serde::Serialize;

use super::{Context, Verdict};
use crate::cli::terminal;
use crate::cli::waveform_args::Files;
use crate::settings::link::LinkSettings;
use crate::settings::signals::{SignalSelection, flags};
use crate::ui;

const EXAMPLES: &str = "\
Examples:
  lvdssim signals sim.vcd
  lvdssim signals sim.fst --json
  lvdssim signals C1.trc C2.trc";

/// List a waveform's signals, and the role found for each
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    files: Files,

    /// Print JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    link: LinkSettings,

    #[command(flatten)]
    signals: SignalSelection,
}

#[derive(Serialize)]
struct Json<'a> {
    signals: Vec<Listed>,
    pins: Option<&'a Pins>,
    analyzer: Option<&'static str>,
    #[serde(flatten)]
    taps: &'a Taps,
}

#[derive(Serialize)]
struct Listed {
    path: String,
    width: u32,
    kind: &'static str,
    /// For a bus, each of its bits that has one.
    roles: Vec<Role>,
    #[serde(flatten)]
    trace: Option<Recorded>,
}

/// What an instrument recorded of a signal.
#[derive(Serialize)]
struct Recorded {
    format: &'static str,
    samples: u64,
    /// The time of the first on the instrument's own axis, and the mean time from one to the next.
    start_s: f64,
    interval_s: f64,
    even: bool,
    unit: Option<&'static str>,
    min: f32,
    max: f32,
}

impl Recorded {
    fn of(trace: &Trace) -> Recorded {
        Recorded {
            format: trace.format,
            samples: trace.samples,
            start_s: trace.span[0],
            interval_s: trace.interval(),
            even: trace.is_even,
            unit: (trace.unit == Unit::Volts).then_some("V"),
            min: trace.range[0],
            max: trace.range[1],
        }
    }

    /// Its samples, the time between those, and its range.
    fn cells(&self) -> [String; 3] {
        let uneven = if self.even { "" } else { " on average" };
        let [min, max] = [self.min, self.max].map(|value| ui::significant(value.into(), 4));
        let range = format!("{min} to {max} {}", self.unit.unwrap_or_default());
        [self.samples.to_string(), ui::seconds(self.interval_s) + uneven, range.trim_end().into()]
    }
}

#[derive(Clone, Serialize)]
struct Role {
    path: String,
    role: String,
}

impl Args {
    pub fn run(self, context: &Context) -> Result<Verdict> {
        let options = self.signals.options(&self.link, context)?;
        let mut wave = self.files.open_wave(&self.signals, context, "signals")?;
        let taps = lvdssim_receive::locate_taps(&mut wave, &options)
            .map_err(|error| self.files.input().error(error))?;
        let mut roles: Roles = HashMap::new();
        // An inner stage may be sampled by the clock lane, for want of its own clock.
        let mut seen = HashSet::new();
        for role in
            taps.links.iter().flat_map(self::roles).filter(|role| seen.insert(role.path.clone()))
        {
            let bus = role.path.rsplit_once('[').map(|(bus, _)| bus.to_owned());
            for path in bus.into_iter().chain([role.path.clone()]) {
                roles.entry(path).or_default().push(role.clone());
            }
        }
        let signals: Vec<Listed> = wave
            .signals()
            .iter()
            .map(|signal| list(signal, wave.trace(signal.net()), &roles))
            .collect();
        context.notes(wave.notes_with_advice());
        let analyzer = wave.analyzer().map(|analyzer| analyzer.name);
        drop(wave);
        if self.json {
            terminal::print_json(&Json {
                signals,
                pins: taps.links.first(),
                analyzer,
                taps: &taps,
            })?;
            return Ok(Verdict::Pass);
        }
        let row = |signal: Listed| {
            let role = |role: &Role| {
                format!("{} {}", &role.path[signal.path.len()..], role.role).trim_start().to_owned()
            };
            let bits =
                if signal.kind == "bits" { signal.width.to_string() } else { signal.kind.into() };
            let roles = signal.roles.iter().map(role).collect::<Vec<_>>().join(", ");
            let recorded = signal.trace.iter().flat_map(Recorded::cells);
            [signal.path, bits].into_iter().chain(recorded).chain([roles]).collect()
        };
        let mut formats: Vec<&str> =
            signals.iter().filter_map(|signal| Some(signal.trace.as_ref()?.format)).collect();
        formats.dedup();
        let (heading, source) = match (analyzer, formats.is_empty()) {
            (_, false) => (
                ui::heading(["signal", "bits", "samples", "every", "range", "role"]).to_vec(),
                Some(format!("read as {}\n", formats.join(", "))),
            ),
            (analyzer, _) => (
                ui::heading(["signal", "bits", "role"]).to_vec(),
                analyzer.map(|name| {
                    format!("this is an export of {name}, whose times only count samples\n")
                }),
            ),
        };
        let rows: Vec<Vec<String>> =
            [heading].into_iter().chain(signals.into_iter().map(row)).collect();
        terminal::print(format_args!(
            "{}\n{}{}",
            ui::table("", &rows),
            source.unwrap_or_default(),
            links(&taps)
        ))?;
        Ok(Verdict::Pass)
    }
}

/// Each link with its evidence, the outermost last; or why there is none.
fn links(taps: &Taps) -> String {
    let link = |(at, pins): (usize, &Pins)| {
        let what = match (at, pins.tap) {
            (0, _) => "the link is",
            (_, Tap::Pins) => "its input is",
            (_, Tap::Words) => "its words are",
            _ => "its pixel bus is",
        };
        let evidence =
            pins.evidence.iter().map(|said| format!("  {}\n", ui::styled(ui::DIM, said)));
        format!("{what} {}\n{}", flags(pins), evidence.collect::<String>())
    };
    match &taps.no_link {
        Some(why) => format!("there is no 7:1 link: {why}\n"),
        None => taps.links.iter().enumerate().map(link).collect(),
    }
}

/// By the path of each signal, and by that of the bus that it may be a part of.
type Roles = HashMap<String, Vec<Role>>;

/// The role of each signal of a link.
fn roles(pins: &Pins) -> Vec<Role> {
    let channels = pins.channels();
    let of_channel =
        |at: usize, count: usize, role: &str| match channels.name(at).filter(|_| count > 1) {
            Some(name) => format!("{name} {role}"),
            None => role.into(),
        };
    let mut named: Vec<(&Pin, String)> = Vec::new();
    let clock =
        if pins.tap == Tap::Pins { "clock".into() } else { format!("clock of the {}", pins.tap) };
    named.extend(
        pins.clocks
            .iter()
            .enumerate()
            .map(|(at, pin)| (pin, of_channel(at, pins.clocks.len(), &clock))),
    );
    let (per_channel, word) =
        (pins.lanes.len() / channels.count(), if pins.tap == Tap::Words { " word" } else { "" });
    named.extend(
        pins.lanes
            .iter()
            .enumerate()
            .map(|(at, pin)| (pin, channels.lane_name(at / per_channel, at % per_channel) + word)),
    );
    if let Some(WordBus { clock_words, .. }) = &pins.words {
        named.extend(
            clock_words
                .iter()
                .enumerate()
                .map(|(at, pin)| (pin, of_channel(at, clock_words.len(), "clock word"))),
        );
    }
    if let Some(bus) = &pins.pixels {
        let controls = [(Some(&bus.de), "DE"), (bus.hs.as_ref(), "HS"), (bus.vs.as_ref(), "VS")];
        named.extend(controls.into_iter().filter_map(|(pin, role)| Some((pin?, role.into()))));
        let color =
            |at: usize| of_channel(at / 3, channels.count(), ["red", "green", "blue"][at % 3]);
        named.extend(bus.rgb.iter().enumerate().map(|(at, pin)| (pin, color(at))));
    }
    let sides = |(pin, role): (&Pin, String)| match pin.n_path.clone() {
        Some(n) => vec![
            Role { path: pin.path.clone(), role: format!("{role} P") },
            Role { path: n, role: role + " N" },
        ],
        None => vec![Role { path: pin.path.clone(), role }],
    };
    named.into_iter().flat_map(sides).collect()
}

fn list(signal: &Signal, trace: Option<&Trace>, roles: &Roles) -> Listed {
    let path = signal.path();
    let is_of_signal = |role: &&Role| role.path == path || signal.index(0).is_some();
    let mut signal_roles: Vec<Role> =
        roles.get(&path).into_iter().flatten().filter(is_of_signal).cloned().collect();
    // A bus that was dumped bit by bit has its role on its bits.
    let of_bus = path.rsplit_once('[').and_then(|(bus, _)| roles.get(bus)).into_iter().flatten();
    let is_whole = |role: &&Role| signal.width() == 1 && !role.path.ends_with(']');
    signal_roles.extend(
        of_bus.filter(is_whole).map(|role| Role { path: path.clone(), role: role.role.clone() }),
    );
    signal_roles.sort_by(|a, b| (a.path.len(), &a.path).cmp(&(b.path.len(), &b.path)));
    let kind = match signal.kind() {
        // The search for the link has made wires of some volts.
        _ if trace.is_some_and(|trace| trace.unit != Unit::Logic) => "real",
        Kind::Bits | Kind::TooWide => "bits",
        Kind::Real => "real",
        _ => "other",
    };
    Listed {
        path,
        width: signal.width(),
        kind,
        roles: signal_roles,
        trace: trace.map(Recorded::of),
    }
}
