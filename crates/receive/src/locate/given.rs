//! What the user says of where the link is.

use std::collections::HashSet;

use lvdssim_link::{MAX_LANES, SLOTS};
use lvdssim_wave::{Signal, Wave, Wire};

use super::bus::{Bus, SEPARATORS};
use super::paths::{ends_in, resolve};
use crate::error::Error;
use crate::options::Options;
use crate::pins::LANE_COUNTS;
use crate::tap::Tap;

/// The words that one bus may pack: the lanes and the clock words of two channels.
pub(super) const MAX_PACKED: usize = 2 * (MAX_LANES + 1);

#[derive(Default)]
pub(crate) struct Given {
    /// As stated, or as the named signals show.
    pub tap: Option<Tap>,
    /// For each signal, whether it is in the scope to look in; empty if that is all of the file.
    in_scope: Vec<bool>,
    pub clocks: Vec<Bus>,
    pub clock_words: Vec<Bus>,
    /// Wires, words, or one or two buses of packed words.
    pub lanes: Vec<Bus>,
    pub de: Option<Bus>,
    pub hs: Option<Bus>,
    pub vs: Option<Bus>,
    pub rgb: Vec<Bus>,
    pub inverted: HashSet<Wire>,
    pub to_invert: Vec<Bus>,
}

fn refuse<T>(why: String) -> Result<T, Error> {
    Err(Error::Signals(why))
}

fn all(wave: &Wave, paths: &[String]) -> Result<Vec<Bus>, Error> {
    let buses = paths.iter().map(|path| resolve(wave, path)).collect::<Result<Vec<_>, _>>()?;
    Ok(buses.into_iter().flatten().collect())
}

fn one_wire(wave: &Wave, flag: &str, path: &Option<String>) -> Result<Option<Bus>, Error> {
    match &all(wave, path.as_slice())?[..] {
        [] => Ok(None),
        [wire] if wire.width() == 1 => Ok(Some(wire.clone())),
        [bus, ..] => refuse(format!(
            "{flag} is one wire, but {} has more; name one of its bits",
            bus.whole()
        )),
    }
}

/// The bits of `buses`, each bus's from its lowest index.
fn bits(buses: &[Bus]) -> Result<Vec<Bus>, Error> {
    let mut wires = Vec::new();
    for bus in buses {
        if bus.width() > 2 * MAX_LANES {
            return refuse(format!(
                "{} is not a wire or a narrow bus, nor words of 7 bits; name its bits, or a slice",
                bus.path()
            ));
        }
        let start = wires.len();
        wires.extend(bus.each_bit());
        wires[start..].sort_by_key(|wire| wire.index(0));
    }
    Ok(wires)
}

impl Given {
    pub fn of(wave: &Wave, options: &Options) -> Result<Given, Error> {
        let (clock_words, clocks): (Vec<Bus>, _) =
            all(wave, &options.clock)?.into_iter().partition(|bus| bus.width() == SLOTS);
        let (lanes, to_invert) = (all(wave, &options.lanes)?, all(wave, &options.invert)?);
        let are_words = !lanes.is_empty() && lanes.iter().all(|bus| bus.width() % SLOTS == 0);
        let mut given = Given {
            tap: options.tap,
            in_scope: options
                .scope
                .as_deref()
                .map_or(Ok(Vec::new()), |scope| within(wave, scope))?,
            clocks: bits(&clocks)?,
            clock_words,
            lanes: if are_words { lanes } else { bits(&lanes)? },
            de: one_wire(wave, "--de", &options.de)?,
            hs: one_wire(wave, "--hs", &options.hs)?,
            vs: one_wire(wave, "--vs", &options.vs)?,
            rgb: all(wave, &options.rgb)?,
            inverted: to_invert.iter().flat_map(|bus| bus.wires.iter().copied()).collect(),
            to_invert,
        };
        let is_pixels = [&given.de, &given.hs, &given.vs].iter().any(|wire| wire.is_some())
            || !given.rgb.is_empty();
        let shown = [
            (is_pixels, Tap::Pixels, "--de, --hs, --vs and --rgb name a pixel bus"),
            (are_words, Tap::Words, "--lanes names words of 7 bits"),
            (!given.clock_words.is_empty(), Tap::Words, "--clock names a clock word"),
            (options.bit_order.is_some(), Tap::Words, "--bit-order is for words"),
            (!are_words && !given.lanes.is_empty(), Tap::Pins, "--lanes names serial lanes"),
        ];
        let mut reason = options.tap.map(|tap| format!("--tap is {tap}")).unwrap_or_default();
        for (_, tap, why) in shown.into_iter().filter(|&(applies, ..)| applies) {
            if given.tap.replace(tap).is_some_and(|other| other != tap) {
                return refuse(format!("{why}, but {reason}; name the signals of one tap"));
            }
            reason = why.into();
        }
        given.validate().map(|()| given)
    }

    /// Only what holds at every stage of the design, for a search at this `tap`.
    pub fn for_stages(&self, tap: Option<Tap>) -> Given {
        let (in_scope, inverted) = (self.in_scope.clone(), self.inverted.clone());
        Given { tap, in_scope, inverted, ..Given::default() }
    }

    /// The same, as if the user had named these `words`.
    pub fn with_words(&self, words: Vec<Bus>) -> Given {
        Given { lanes: words, ..self.for_stages(Some(Tap::Words)) }
    }

    /// The same, as if the user had named this `de`, and its scope among the file's `signals`.
    pub fn with_de(&self, signals: &[Signal], de: Bus) -> Given {
        let in_scope = signals.iter().map(|signal| Bus::scope_of(&signal.path()) == de.scope());
        Given { in_scope: in_scope.collect(), de: Some(de), ..self.for_stages(Some(Tap::Pixels)) }
    }

    pub fn allows(&self, tap: Tap) -> bool {
        self.tap.is_none_or(|given| given == tap)
    }

    /// Whether the signals of the link are named, so that no others are a rival.
    pub fn names_link(&self) -> bool {
        self.clocks.len() + self.clock_words.len() + self.lanes.len() + self.rgb.len() > 0
    }

    /// The `signals` of the file that are in the scope to look in.
    pub fn in_scope<'a>(&self, signals: &'a [Signal]) -> impl Iterator<Item = &'a Signal> + Clone {
        let is_in = |(at, _): &(usize, &Signal)| self.in_scope.get(*at) != Some(&false);
        signals.iter().enumerate().filter(is_in).map(|(_, signal)| signal)
    }

    fn validate(&self) -> Result<(), Error> {
        let (clocks, lanes) = (self.clocks.len(), self.lanes.len());
        let words = self.lanes.iter().map(|bus| bus.width() / SLOTS).sum::<usize>();
        let is_packed = words > lanes;
        let most_clocks = match self.tap {
            None | Some(Tap::Pins) if !(1..=MAX_LANES).contains(&lanes) => 2,
            _ => 1,
        };
        let named: Vec<&Bus> = self.clocks.iter().chain(&self.lanes).collect();
        let is_repeat = |(at, bus): &(usize, &&Bus)| {
            *at >= clocks && named[..*at].iter().any(|other| other.wires == bus.wires) && words == 0
        };
        if is_packed && (lanes > 2 || !(LANE_COUNTS[0] * lanes..=MAX_PACKED).contains(&words)) {
            refuse(format!(
                "a bus of words has 3 to {MAX_PACKED} of them, for one channel or both; name each lane's slice"
            ))
        } else if lanes > 0 && !is_packed && !LANE_COUNTS.contains(&lanes) {
            refuse(format!(
                "a link has 3, 4 or 5 data lanes on each of one or two channels, but --lanes names {lanes}"
            ))
        } else if clocks > most_clocks || self.clock_words.len() > 2 {
            let has = if self.allows(Tap::Pins) {
                "a link has one clock for each channel"
            } else {
                "words and pixels have one clock"
            };
            refuse(format!("{has}, but --clock names {}", clocks.max(self.clock_words.len())))
        } else if let Some((_, bus)) = named.iter().enumerate().find(is_repeat) {
            refuse(format!("{} is named twice", bus.path()))
        } else if ![0, 1, 2, 3, 6].contains(&self.rgb.len()) {
            refuse(format!(
                "--rgb names one bus or three for each pixel of a clock, not {}",
                self.rgb.len()
            ))
        } else {
            Ok(())
        }
    }
}

/// For each signal, whether it is in `scope` or below it.
fn within(wave: &Wave, scope: &str) -> Result<Vec<bool>, Error> {
    let scope = scope.trim().trim_matches(SEPARATORS);
    let is_in = |signal: &Signal| {
        let path = signal.path();
        path.match_indices(SEPARATORS).any(|(end, _)| ends_in(&path[..end], scope))
    };
    let inside: Vec<bool> = wave.signals().iter().map(is_in).collect();
    if !inside.contains(&true) {
        return refuse(format!("no scope is called {scope:?}; `lvdssim signals` lists the paths"));
    }
    Ok(inside)
}
