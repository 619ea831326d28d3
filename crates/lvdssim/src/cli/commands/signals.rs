//! `signals`: lists the signals of a waveform, and shows which of them form the link.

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

    /// Print the list as JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    link: LinkSettings,

    #[command(flatten)]
    signals: SignalSelection,
}

#[derive(Serialize)]
struct Json<'a> {
    signals: Vec<ListedSignal>,
    pins: Option<&'a Pins>,
    analyzer: Option<&'static str>,
    #[serde(flatten)]
    taps: &'a Taps,
}

#[derive(Serialize)]
struct ListedSignal {
    path: String,
    width: u32,
    kind: &'static str,
    /// The signal's role in the link. A bus has an entry for each bit or slice that has a role.
    roles: Vec<Role>,
    #[serde(flatten)]
    trace: Option<TraceSummary>,
}

/// A summary of the samples that an instrument recorded for a signal.
#[derive(Serialize)]
struct TraceSummary {
    format: &'static str,
    samples: u64,
    /// The time of the first sample, on the instrument's time axis.
    start_s: f64,
    /// The mean time between two samples.
    interval_s: f64,
    /// True if the samples are evenly spaced.
    even: bool,
    unit: Option<&'static str>,
    min: f32,
    max: f32,
}

impl TraceSummary {
    fn new(trace: &Trace) -> TraceSummary {
        TraceSummary {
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

    /// The table cells: the number of samples, the time between samples, and the range of values.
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
        // A signal keeps only its first role. An inner stage whose clock is not in the waveform may
        // be sampled with the clock lane.
        let mut seen = HashSet::new();
        for role in
            taps.links.iter().flat_map(self::roles).filter(|role| seen.insert(role.path.clone()))
        {
            let bus = role.path.rsplit_once('[').map(|(bus, _)| bus.to_owned());
            for path in bus.into_iter().chain([role.path.clone()]) {
                roles.entry(path).or_default().push(role.clone());
            }
        }
        let signals: Vec<ListedSignal> = wave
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
        let row = |signal: ListedSignal| {
            let role = |role: &Role| {
                format!("{} {}", &role.path[signal.path.len()..], role.role).trim_start().to_owned()
            };
            let bits =
                if signal.kind == "bits" { signal.width.to_string() } else { signal.kind.into() };
            let roles = signal.roles.iter().map(role).collect::<Vec<_>>().join(", ");
            let recorded = signal.trace.iter().flat_map(TraceSummary::cells);
            [signal.path, bits].into_iter().chain(recorded).chain([roles]).collect()
        };
        let mut formats: Vec<&str> =
            signals.iter().filter_map(|signal| Some(signal.trace.as_ref()?.format)).collect();
        formats.dedup();
        let (heading, source) = match (analyzer, formats.is_empty()) {
            (_, false) => (
                ui::heading(["signal", "bits", "samples", "interval", "range", "role"]).to_vec(),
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

/// Describes each stage of the link with its evidence, or says why there is no link.
fn links(taps: &Taps) -> String {
    let link = |(index, pins): (usize, &Pins)| {
        let what = match (index, pins.tap) {
            (0, _) => "the link is",
            (_, Tap::Pins) => "its input is",
            (_, Tap::Words) => "its words are",
            _ => "its pixel bus is",
        };
        let evidence =
            pins.evidence.iter().map(|reason| format!("  {}\n", ui::styled(ui::DIM, reason)));
        format!("{what} {}\n{}", flags(pins), evidence.collect::<String>())
    };
    match &taps.no_link {
        Some(why) => format!("there is no 7:1 link: {why}\n"),
        None => taps.links.iter().enumerate().map(link).collect(),
    }
}

/// The roles, listed under the path of each signal and also under the path of its bus, if any.
type Roles = HashMap<String, Vec<Role>>;

/// The role of each signal of a link.
fn roles(pins: &Pins) -> Vec<Role> {
    let channels = pins.channels();
    let with_channel = |index: usize, count: usize, role: &str| match channels.name(index) {
        Some(name) if count > 1 => format!("{name} {role}"),
        _ => role.into(),
    };
    let mut named: Vec<(&Pin, String)> = Vec::new();
    let clock =
        if pins.tap == Tap::Pins { "clock".into() } else { format!("clock of the {}", pins.tap) };
    named.extend(
        pins.clocks
            .iter()
            .enumerate()
            .map(|(index, pin)| (pin, with_channel(index, pins.clocks.len(), &clock))),
    );
    let per_channel = pins.lanes.len() / channels.count();
    let word = if pins.tap == Tap::Words { " word" } else { "" };
    named.extend(pins.lanes.iter().enumerate().map(|(index, pin)| {
        (pin, channels.lane_name(index / per_channel, index % per_channel) + word)
    }));
    if let Some(WordBus { clock_words, .. }) = &pins.words {
        named.extend(
            clock_words
                .iter()
                .enumerate()
                .map(|(index, pin)| (pin, with_channel(index, clock_words.len(), "clock word"))),
        );
    }
    if let Some(bus) = &pins.pixels {
        let controls = [(Some(&bus.de), "DE"), (bus.hs.as_ref(), "HS"), (bus.vs.as_ref(), "VS")];
        named.extend(controls.into_iter().filter_map(|(pin, role)| Some((pin?, role.into()))));
        let color = |index: usize| {
            with_channel(index / 3, channels.count(), ["red", "green", "blue"][index % 3])
        };
        named.extend(bus.rgb.iter().enumerate().map(|(index, pin)| (pin, color(index))));
    }
    let wire_roles = |(pin, role): (&Pin, String)| match pin.n_path.clone() {
        Some(n) => vec![
            Role { path: pin.path.clone(), role: format!("{role} P") },
            Role { path: n, role: role + " N" },
        ],
        None => vec![Role { path: pin.path.clone(), role }],
    };
    named.into_iter().flat_map(wire_roles).collect()
}

fn list(signal: &Signal, trace: Option<&Trace>, roles: &Roles) -> ListedSignal {
    let path = signal.path();
    let is_of_signal = |role: &&Role| role.path == path || signal.index(0).is_some();
    let mut signal_roles: Vec<Role> =
        roles.get(&path).into_iter().flatten().filter(is_of_signal).cloned().collect();
    // If a bus was dumped bit by bit, each bit gets the role of the whole bus.
    let bus_roles = path.rsplit_once('[').and_then(|(bus, _)| roles.get(bus)).into_iter().flatten();
    let is_for_whole_bus = |role: &&Role| signal.width() == 1 && !role.path.ends_with(']');
    signal_roles.extend(
        bus_roles
            .filter(is_for_whole_bus)
            .map(|role| Role { path: path.clone(), role: role.role.clone() }),
    );
    signal_roles.sort_by(|a, b| (a.path.len(), &a.path).cmp(&(b.path.len(), &b.path)));
    let kind = match signal.kind() {
        // The search for the link converts some analog signals to logic, but they are listed as
        // analog.
        _ if trace.is_some_and(|trace| trace.unit != Unit::Logic) => "real",
        Kind::Bits | Kind::TooWide => "bits",
        Kind::Real => "real",
        _ => "other",
    };
    ListedSignal {
        path,
        width: signal.width(),
        kind,
        roles: signal_roles,
        trace: trace.map(TraceSummary::new),
    }
}
