//! The link of a probe's stream. The probe says what each signal is, so all that is left to find is
//! how they are clocked, and the start of the stream shows that while the simulation still runs.

use std::ops::ControlFlow;

use lvdssim_link::SLOTS;
use lvdssim_wave::{Signal, Wave};

use super::bus::Bus;
use crate::error::Error;
use crate::measure::pitch::Pitch;
use crate::measure::wiring::Wiring;
use crate::options::Options;
use crate::pins::{Pin, Pins};
use crate::sample::source::{Nudge, Source};
use crate::sample::tape::Tape;

/// The changes after which the stream is first looked at: a few lines of a tiny mode.
const FIRST_LOOK: u64 = 1 << 7;
/// Up to this many a look costs little, and the next comes soon, so that no first frame is late.
const CHEAP_LOOK: u64 = 1 << 14;
/// After this many a link is taken as it is found, though it has no lines.
const PATIENCE: u64 = 1 << 22;
/// The bits of a bus that has three equal colors, and of one that has two such pixels.
const ONE_PIXEL: [usize; 5] = [12, 15, 18, 24, 30];
const TWO_PIXELS: [usize; 3] = [36, 48, 60];

const ROLES: [&str; 8] = ["clock", "clock_n", "lanes", "lanes_n", "de", "hs", "vs", "rgb"];

/// The signals of a probe, by what they are for.
pub(super) struct Roles {
    buses: Vec<(String, Bus)>,
    has_unknown: bool,
}

impl Roles {
    /// Those of `wave`, if it is a probe's stream.
    pub fn of(wave: &Wave) -> Result<Option<Roles>, Error> {
        let Some(probed) = wave.probed() else { return Ok(None) };
        let buses = probed.roles.iter().cloned().zip(wave.signals().iter().map(Bus::of));
        let roles = Roles { buses: buses.collect(), has_unknown: probed.has_unknown };
        roles.validate().map_err(Error::Signals)?;
        Ok(Some(roles))
    }

    fn validate(&self) -> Result<(), String> {
        if let Some((role, _)) = self.buses.iter().find(|own| !ROLES.contains(&&*own.0)) {
            return Err(format!("a probe's signal is one of {}, not {role:?}", ROLES.join(", ")));
        }
        for (p, n) in [("clock", "clock_n"), ("lanes", "lanes_n")] {
            let [ps, ns] = [p, n].map(|role| self.all(role).map(Bus::width).sum::<usize>());
            if ns > 0 && (ns != ps || self.all(p).any(|bus| bus.width() % SLOTS == 0)) {
                return Err(format!(
                    "{n} needs a wire for each serial wire of {p}, which has {ps} bits, but has {ns}"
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
                "rgb is three buses of 4 to 10 bits or one of 12, 15, 16, 18, 24, 30 or 32, and twice that \
                 for two pixels a clock, not {} bits",
                self.all("rgb").map(|bus| bus.width().to_string()).collect::<Vec<_>>().join(" + ")
            )),
        }
    }

    fn all<'a>(&'a self, role: &'a str) -> impl Iterator<Item = &'a Bus> {
        self.buses.iter().filter(move |own| own.0 == role).map(|own| &own.1)
    }

    /// The buses of `role`, with one that packs words cut into those, the lowest first.
    fn words(&self, role: &str) -> Vec<Bus> {
        let cut = |bus: &Bus| match (bus.width() / SLOTS, bus.width() % SLOTS) {
            (words @ 2.., 0) => (0..words).map(|at| bus.slice(at * SLOTS, 1, SLOTS)).collect(),
            _ => vec![bus.clone()],
        };
        self.all(role).flat_map(cut).collect()
    }

    /// Red, green and blue of each pixel. On one bus, red is on top and the first pixel lowest.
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

    /// `options`, which name the probe's signals wherever they named none.
    pub fn named_in(&self, options: &Options) -> Options {
        let mut options = options.clone();
        let lists = [
            (&mut options.clock, self.words("clock")),
            (&mut options.lanes, self.words("lanes")),
            (&mut options.rgb, self.colors()),
        ];
        for (paths, buses) in lists.into_iter().filter(|own| own.0.is_empty()) {
            paths.extend(buses.iter().map(Bus::path));
        }
        for (path, role) in
            [(&mut options.de, "de"), (&mut options.hs, "hs"), (&mut options.vs, "vs")]
        {
            *path = path.take().or(self.all(role).next().map(Bus::path));
        }
        options
    }

    /// Gives `pins` their N wires, and says what the probe cannot see.
    pub fn complete(&self, pins: &mut Pins) {
        let wires = |role| self.all(role).flat_map(Bus::each_bit);
        let pairs =
            wires("clock").zip(wires("clock_n")).chain(wires("lanes").zip(wires("lanes_n")));
        for (p, n) in pairs {
            let is_p = |pin: &&mut Pin| pin.wire == p.wires[0];
            for pin in pins.clocks.iter_mut().chain(&mut pins.lanes).filter(is_p) {
                (pin.n_path, pin.n_wire) = (Some(n.path()), Some(n.wires[0]));
            }
        }
        pins.hides_unknown = !self.has_unknown;
    }
}

/// What `search` finds in the shortest start of `wave` that has some lines of the link, or else in
/// all of it.
pub(super) fn in_the_start<T, Why>(
    wave: &mut Wave,
    options: &Options,
    mut search: impl FnMut(&mut Wave) -> Result<Result<(Pins, T), Why>, Error>,
) -> Result<Result<(Pins, T), Why>, Error> {
    let mut changes = FIRST_LOOK;
    while let Some(time) = time_after(wave, changes)? {
        wave.end_at(Some(time));
        let found = search(wave)?;
        let is_settled = match &found {
            Ok((pins, _)) => changes >= PATIENCE || has_lines(wave, pins, options)?,
            Err(_) => false,
        };
        wave.end_at(None);
        if is_settled {
            return Ok(found);
        }
        changes += if changes < CHEAP_LOOK { changes / 8 } else { changes };
    }
    search(wave)
}

/// When `wave` has had this many changes, unless it ends first.
fn time_after(wave: &mut Wave, count: u64) -> Result<Option<u64>, Error> {
    let nets: Vec<_> = wave.signals().iter().map(Signal::net).collect();
    let (mut left, mut time) = (count as usize, None);
    wave.changes(&nets, |changes| {
        time = changes.get(left).map(|change| change.time);
        left = left.saturating_sub(changes.len());
        if time.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    })?;
    Ok(time)
}

fn has_lines(wave: &mut Wave, pins: &Pins, options: &Options) -> Result<bool, Error> {
    let wiring = Wiring::straight(pins.planes(), options.wants_mirror(), options.wants_de_low());
    let mut tape = Tape::new(pins.planes());
    Source::of(wave, pins.clone())
        .stream(Nudge::default(), &mut tape, |_| ControlFlow::Continue(()))?;
    let pitch = Pitch::of(&tape, &wiring, None);
    Ok(pitch.is_some_and(|pitch| pitch.is_sure || pitch.is_as_wanted(&wiring, options)))
}
