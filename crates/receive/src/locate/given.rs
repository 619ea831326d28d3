//! Resolves and validates the options that say where the link is.

use std::collections::HashSet;

use lvdssim_link::{MAX_LANES, OptionSyntax, SLOTS};
use lvdssim_wave::{Signal, Wave, Wire};

use super::bus::{Bus, SEPARATORS};
use super::paths::{ends_in, resolve};
use crate::error::Error;
use crate::options::Options;
use crate::pins::LANE_COUNTS;
use crate::tap::Tap;

/// The maximum number of words in one packed bus: the lanes and the clock words of two channels.
pub(super) const MAX_PACKED: usize = 2 * (MAX_LANES + 1);

/// The signals that the options name.
#[derive(Default)]
pub(crate) struct Given {
    /// The tap that the options state, or that the named signals imply.
    pub tap: Option<Tap>,
    /// For each signal of the file, true if it is in the scope to search. Empty if the whole file
    /// is searched.
    in_scope: Vec<bool>,
    pub clocks: Vec<Bus>,
    pub clock_words: Vec<Bus>,
    /// The data lanes: single wires, 7-bit words, or one or two buses of packed words.
    pub lanes: Vec<Bus>,
    pub de: Option<Bus>,
    pub hs: Option<Bus>,
    pub vs: Option<Bus>,
    pub rgb: Vec<Bus>,
    /// All wires of the buses in `to_invert`.
    pub inverted: HashSet<Wire>,
    pub to_invert: Vec<Bus>,
}

fn reject<T>(why: String) -> Result<T, Error> {
    Err(Error::Signals(why))
}

fn all(wave: &Wave, paths: &[String]) -> Result<Vec<Bus>, Error> {
    let buses = paths.iter().map(|path| resolve(wave, path)).collect::<Result<Vec<_>, _>>()?;
    Ok(buses.into_iter().flatten().collect())
}

fn one_wire(wave: &Wave, option: &str, path: &Option<String>) -> Result<Option<Bus>, Error> {
    match &all(wave, path.as_slice())?[..] {
        [] => Ok(None),
        [wire] if wire.width() == 1 => Ok(Some(wire.clone())),
        [bus, ..] => reject(format!(
            "{option} must name one wire, but {} has several bits; name one of them",
            bus.whole()
        )),
    }
}

/// Splits `buses` into single wires. The wires of each bus are sorted by index, lowest first.
fn bits(buses: &[Bus]) -> Result<Vec<Bus>, Error> {
    let mut wires = Vec::new();
    for bus in buses {
        if bus.width() > 2 * MAX_LANES {
            return reject(format!(
                "{} is too wide to split into wires, and cannot be read as words of 7 bits; name \
                 single bits of it, or a slice",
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
        let syntax = options.syntax;
        let (clock_words, clocks): (Vec<Bus>, _) =
            all(wave, &options.clock)?.into_iter().partition(|bus| bus.width() == SLOTS);
        let lanes = all(wave, &options.lanes)?;
        let to_invert = all(wave, &options.invert)?;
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
            de: one_wire(wave, &syntax.option("de"), &options.de)?,
            hs: one_wire(wave, &syntax.option("hs"), &options.hs)?,
            vs: one_wire(wave, &syntax.option("vs"), &options.vs)?,
            rgb: all(wave, &options.rgb)?,
            inverted: to_invert.iter().flat_map(|bus| bus.wires.iter().copied()).collect(),
            to_invert,
        };
        let is_pixels = [&given.de, &given.hs, &given.vs].iter().any(|wire| wire.is_some())
            || !given.rgb.is_empty();
        let [de, hs, vs, rgb, lanes, clock] =
            ["de", "hs", "vs", "rgb", "lanes", "clock"].map(|name| syntax.option(name));
        let implied = [
            (is_pixels, Tap::Pixels, format!("{de}, {hs}, {vs} and {rgb} name a pixel bus")),
            (are_words, Tap::Words, format!("{lanes} names words of 7 bits")),
            (!given.clock_words.is_empty(), Tap::Words, format!("{clock} names a clock word")),
            (
                options.bit_order.is_some(),
                Tap::Words,
                format!("{} applies only to words", syntax.option("bit_order")),
            ),
            (
                !are_words && !given.lanes.is_empty(),
                Tap::Pins,
                format!("{lanes} names serial lanes"),
            ),
        ];
        let stated = options.tap.map(|tap| format!("{} is {tap}", syntax.option("tap")));
        let mut reason = stated.unwrap_or_default();
        for (_, tap, why) in implied.into_iter().filter(|&(applies, ..)| applies) {
            if given.tap.replace(tap).is_some_and(|other| other != tap) {
                return reject(format!("{why}, but {reason}; name the signals of only one tap"));
            }
            reason = why;
        }
        given.validate(syntax).map(|()| given)
    }

    /// Keeps only the scope and the inversions, which apply to every stage, for a search at `tap`.
    pub fn for_stages(&self, tap: Option<Tap>) -> Given {
        let in_scope = self.in_scope.clone();
        let inverted = self.inverted.clone();
        Given { tap, in_scope, inverted, ..Given::default() }
    }

    /// Like [`Given::for_stages`], as if the user had named `words` as the lanes.
    pub fn with_words(&self, words: Vec<Bus>) -> Given {
        Given { lanes: words, ..self.for_stages(Some(Tap::Words)) }
    }

    /// Like [`Given::for_stages`], as if the user had named `de`. Of the file's `signals`, only
    /// those in the scope of `de` are searched.
    pub fn with_de(&self, signals: &[Signal], de: Bus) -> Given {
        let in_scope = signals.iter().map(|signal| Bus::scope_of(&signal.path()) == de.scope());
        Given { in_scope: in_scope.collect(), de: Some(de), ..self.for_stages(Some(Tap::Pixels)) }
    }

    pub fn allows(&self, tap: Tap) -> bool {
        self.tap.is_none_or(|given| given == tap)
    }

    /// True if the user named a clock, lanes or colors. Other signals are then not judged as
    /// rivals.
    pub fn names_link(&self) -> bool {
        self.clocks.len() + self.clock_words.len() + self.lanes.len() + self.rgb.len() > 0
    }

    /// The `signals` of the file that are in the scope to search.
    pub fn in_scope<'a>(&self, signals: &'a [Signal]) -> impl Iterator<Item = &'a Signal> + Clone {
        let is_in = |(at, _): &(usize, &Signal)| self.in_scope.get(*at) != Some(&false);
        signals.iter().enumerate().filter(is_in).map(|(_, signal)| signal)
    }

    fn validate(&self, syntax: OptionSyntax) -> Result<(), Error> {
        let clocks = self.clocks.len();
        let lanes = self.lanes.len();
        let words = self.lanes.iter().map(|bus| bus.width() / SLOTS).sum::<usize>();
        let is_packed = words > lanes;
        let max_clocks = match self.tap {
            None | Some(Tap::Pins) if !(1..=MAX_LANES).contains(&lanes) => 2,
            _ => 1,
        };
        let named: Vec<&Bus> = self.clocks.iter().chain(&self.lanes).collect();
        let is_repeat = |(at, bus): &(usize, &&Bus)| {
            *at >= clocks && named[..*at].iter().any(|other| other.wires == bus.wires) && words == 0
        };
        if is_packed && (lanes > 2 || !(LANE_COUNTS[0] * lanes..=MAX_PACKED).contains(&words)) {
            reject(format!(
                "a packed bus must hold 3 to {MAX_PACKED} words, for one channel or for both; name \
                 the slice of each lane instead"
            ))
        } else if lanes > 0 && !is_packed && !LANE_COUNTS.contains(&lanes) {
            reject(format!(
                "a link has 3, 4 or 5 data lanes on each of one or two channels, but {} names \
                 {lanes}",
                syntax.option("lanes")
            ))
        } else if clocks > max_clocks || self.clock_words.len() > 2 {
            let has = if self.allows(Tap::Pins) {
                "a link has one clock for each channel"
            } else {
                "words and pixels have one clock"
            };
            let count = clocks.max(self.clock_words.len());
            reject(format!("{has}, but {} names {count}", syntax.option("clock")))
        } else if let Some((_, bus)) = named.iter().enumerate().find(is_repeat) {
            reject(format!("{} is named twice", bus.path()))
        } else if ![0, 1, 2, 3, 6].contains(&self.rgb.len()) {
            reject(format!(
                "{} must name one bus or three for each pixel of a clock, but names {}",
                syntax.option("rgb"),
                self.rgb.len()
            ))
        } else {
            Ok(())
        }
    }
}

/// For each signal of `wave`, true if it is in `scope` or below it.
fn within(wave: &Wave, scope: &str) -> Result<Vec<bool>, Error> {
    let scope = scope.trim().trim_matches(SEPARATORS);
    let is_in = |signal: &Signal| {
        let path = signal.path();
        path.match_indices(SEPARATORS).any(|(end, _)| ends_in(&path[..end], scope))
    };
    let inside: Vec<bool> = wave.signals().iter().map(is_in).collect();
    if !inside.contains(&true) {
        return reject(format!("no scope is called {scope:?}; `lvdssim signals` lists the paths"));
    }
    Ok(inside)
}
