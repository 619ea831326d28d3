//! Finds the link in a probe's stream. The probe states the role of each signal, so only the
//! clocking has to be found. The start of the stream is enough for that, so the search can finish
//! while the simulation is still running.

use std::collections::VecDeque;
use std::ops::ControlFlow;

use lvdssim_link::SLOTS;
use lvdssim_wave::{Batch, Pass, Probe, Request, Signal, Wave, Wire};

use super::bus::Bus;
use crate::error::Error;
use crate::measure::line_timing::LineTiming;
use crate::options::Options;
use crate::pins::{Pin, Pins};
use crate::source::Source;
use crate::spec::LinkSignals;
use crate::text;

/// The number of signal changes before the first search. That is a few lines of a tiny mode.
const FIRST_SEARCH: u64 = 1 << 7;
/// Up to this many changes a search is cheap. It is then repeated often, so that the first frame is
/// not delayed.
const CHEAP_SEARCH: u64 = 1 << 14;
/// After this many changes, a link is accepted even if it has no lines.
const MAX_CHANGES: u64 = 1 << 22;
/// The widths in bits of a bus that holds three colors of equal depth, for one pixel and for two.
const ONE_PIXEL: [usize; 5] = [12, 15, 18, 24, 30];
const TWO_PIXELS: [usize; 3] = [36, 48, 60];

const ROLES: [&str; 8] = ["clock", "clock_n", "lanes", "lanes_n", "de", "hs", "vs", "rgb"];

/// The signals of a probe, each with its role.
pub(super) struct Roles {
    buses: Vec<(String, Bus)>,
    has_unknown: bool,
}

impl Roles {
    /// The roles of the signals in `wave`, or `None` if `wave` is not a probe's stream.
    pub fn of(wave: &Wave) -> Result<Option<Roles>, Error> {
        let Some(probed) = wave.probed() else { return Ok(None) };
        let buses = probed.roles.iter().cloned().zip(wave.signals().iter().map(Bus::of));
        let roles = Roles { buses: buses.collect(), has_unknown: probed.has_unknown };
        roles.validate().map_err(Error::Signals)?;
        Ok(Some(roles))
    }

    fn validate(&self) -> Result<(), String> {
        if let Some((role, _)) = self.buses.iter().find(|(role, _)| !ROLES.contains(&&**role)) {
            let roles = ROLES.join(", ");
            return Err(format!("a probe's signal must be one of {roles}, not {role:?}"));
        }
        for (p, n) in [("clock", "clock_n"), ("lanes", "lanes_n")] {
            let [ps, ns] = [p, n].map(|role| self.all(role).map(Bus::width).sum::<usize>());
            if ns > 0 && (ns != ps || self.all(p).any(|bus| bus.width() % SLOTS == 0)) {
                return Err(format!(
                    "{n} needs one wire for each serial wire of {p}; {p} has {}, and {n} has {ns}",
                    text::count(ps as u64, "bit")
                ));
            }
        }
        let colors: Vec<usize> = self.colors().iter().map(Bus::width).collect();
        match colors[..] {
            [] | [16 | 32] | [16 | 32, 16 | 32] => Ok(()),
            _ if colors.iter().all(|width| (4..=10).contains(width))
                && colors.len().is_multiple_of(3) =>
            {
                Ok(())
            }
            _ => Err(format!(
                "rgb must be three buses of 4 to 10 bits, or one bus of 12, 15, 16, 18, 24, 30 or \
                 32 bits (twice that for two pixels per clock), not {} bits",
                self.all("rgb").map(|bus| bus.width().to_string()).collect::<Vec<_>>().join(" + ")
            )),
        }
    }

    fn all<'a>(&'a self, role: &'a str) -> impl Iterator<Item = &'a Bus> {
        self.buses.iter().filter(move |(name, _)| name == role).map(|(_, bus)| bus)
    }

    /// The buses that have `role`. A bus of packed words is split into its words, lowest first.
    fn words(&self, role: &str) -> Vec<Bus> {
        let cut = |bus: &Bus| match (bus.width() / SLOTS, bus.width() % SLOTS) {
            (words @ 2.., 0) => (0..words).map(|at| bus.slice(at * SLOTS, 1, SLOTS)).collect(),
            _ => vec![bus.clone()],
        };
        self.all(role).flat_map(cut).collect()
    }

    /// The red, green and blue buses of each pixel. In a packed bus, red has the highest bits of a
    /// pixel, and the first pixel has the lowest bits of the bus.
    fn colors(&self) -> Vec<Bus> {
        let cut = |bus: &Bus| {
            let pixels = match bus.width() {
                width if ONE_PIXEL.contains(&width) => 1,
                width if TWO_PIXELS.contains(&width) => 2,
                _ => return vec![bus.clone()],
            };
            let depth = bus.width() / pixels / 3;
            let places = (0..pixels).flat_map(|pixel| [2, 1, 0].map(|color| 3 * pixel + color));
            places.map(|place| bus.slice(place * depth, 1, depth)).collect()
        };
        self.all("rgb").flat_map(cut).collect()
    }

    /// Returns `options`, with the probe's signals filled in wherever the options name no signal.
    pub fn named_in(&self, options: &Options) -> Options {
        let mut options = options.clone();
        let lists = [
            (&mut options.clock, self.words("clock")),
            (&mut options.lanes, self.words("lanes")),
            (&mut options.rgb, self.colors()),
        ];
        for (paths, buses) in lists.into_iter().filter(|(paths, _)| paths.is_empty()) {
            paths.extend(buses.iter().map(Bus::path));
        }
        for (path, role) in
            [(&mut options.de, "de"), (&mut options.hs, "hs"), (&mut options.vs, "vs")]
        {
            *path = path.take().or(self.all(role).next().map(Bus::path));
        }
        options
    }

    /// Adds the N wires to `pins`, and records whether the probe can see `x` and `z`.
    pub fn complete(&self, pins: &mut Pins) {
        let wires = |role| self.all(role).flat_map(Bus::each_bit);
        let pairs =
            wires("clock").zip(wires("clock_n")).chain(wires("lanes").zip(wires("lanes_n")));
        for (p, n) in pairs {
            let is_p = |pin: &&mut Pin| pin.wire == p.wires[0];
            for pin in pins.clocks.iter_mut().chain(&mut pins.lanes).filter(is_p) {
                pin.n_path = Some(n.path());
                pin.n_wire = Some(n.wires[0]);
            }
        }
        pins.hides_unknown = !self.has_unknown;
    }
}

/// Searches longer and longer prefixes of a probe's stream, until a prefix has some lines of the
/// link.
///
/// The progress is kept, so that the search can continue after the stream has run out of data.
pub(crate) struct StreamStart {
    /// The pass that counts the signal changes.
    counter: Option<Pass>,
    /// The number of changes that have been counted.
    counted: u64,
    /// The number of changes in the next prefix that is not yet in `due`.
    next_length: u64,
    /// The prefixes that are ready to be searched. Each has its number of changes and its end time.
    due: VecDeque<(u64, u64)>,
}

impl Default for StreamStart {
    fn default() -> StreamStart {
        StreamStart { counter: None, counted: 0, next_length: FIRST_SEARCH, due: VecDeque::new() }
    }
}

impl StreamStart {
    /// Returns the result of `search` for the shortest prefix of `wave` that has lines. If no
    /// prefix has lines, searches the whole stream.
    pub(super) fn search<T, Why>(
        &mut self,
        wave: &mut Wave,
        options: &Options,
        mut search: impl FnMut(&mut Wave) -> Result<Result<(Pins, T), Why>, Error>,
    ) -> Result<Result<(Pins, T), Why>, Error> {
        while let Some((changes, time)) = self.next_prefix(wave)? {
            wave.end_at(Some(time));
            let found = search(wave)?;
            let is_settled = match &found {
                Ok((pins, _)) => changes >= MAX_CHANGES || has_lines(wave, pins, options)?,
                Err(_) => false,
            };
            wave.end_at(None);
            if is_settled {
                return Ok(found);
            }
            self.due.pop_front();
        }
        search(wave)
    }

    /// Reads until the next prefix is complete, and returns its number of changes and its end time.
    /// Returns `None` if the stream ends first.
    fn next_prefix(&mut self, wave: &mut Wave) -> Result<Option<(u64, u64)>, Error> {
        let StreamStart { counter, counted, next_length, due } = self;
        let counter = counter.get_or_insert_with(|| {
            let probe = |signal: &Signal| Probe::Level(Wire { net: signal.net(), bit: 0 });
            let probes = wave.signals().iter().map(probe).collect();
            Pass::new(wave.signals(), &[Request::Updates(probes)])
        });
        if due.is_empty() {
            wave.read(counter, &mut |_, batch| {
                let Batch::Updates(updates) = batch else { return ControlFlow::Continue(()) };
                while let Some(update) = updates.get((*next_length - *counted) as usize) {
                    due.push_back((*next_length, update.time));
                    let is_cheap = *next_length < CHEAP_SEARCH;
                    *next_length += if is_cheap { *next_length / 8 } else { *next_length };
                }
                *counted += updates.len() as u64;
                if due.is_empty() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            })?;
        }
        Ok(due.front().copied())
    }
}

fn has_lines(wave: &mut Wave, pins: &Pins, options: &Options) -> Result<bool, Error> {
    let link = LinkSignals::of_pins(pins.clone(), options);
    let tape = Source::of_wave(wave).sample(link.sampling(), |_| ControlFlow::Continue(()))?;
    let line_timing = LineTiming::of(&tape, &link.wiring, None);
    Ok(line_timing.is_some_and(|line_timing| {
        line_timing.is_sure || line_timing.is_as_wanted(&link.wiring, options)
    }))
}
