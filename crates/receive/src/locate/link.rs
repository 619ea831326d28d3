//! The link of a capture, and what else in it may be one.

use lvdssim_wave::Wave;

use super::namesakes::{Directory, is_same};
use super::search::{Search, search};
use super::{de, names};
use crate::capture::{Capture, Format};
use crate::error::Error;
use crate::measure::wiring::Wiring;
use crate::options::Options;
use crate::pins::{Pin, Pins};
use crate::sample::source::Source;

/// The most other links that are judged, each at the cost of a pass.
const MAX_OTHERS: usize = 4;
/// A clock whose name starts with this many letters of its lanes' names was made with them.
const OWN_PREFIX: usize = 2;

pub(crate) struct Link<'a> {
    pub source: Source<'a>,
    /// Where a panel looks for each lane.
    pub straight: Wiring,
    pub others: Vec<Other>,
}

/// Other signals of the file that may be a link.
#[derive(Clone)]
pub(crate) struct Other {
    pub pins: Pins,
    pub kinship: Kinship,
    /// Whether they are named as the other channel of the link's port, which may be left idle.
    pub is_spare: bool,
}

/// What says that signals are a link.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kinship {
    /// They are named as the link is, however they behave.
    Namesake,
    /// They behave like one, with a clock that is named as they are.
    OwnClock,
    /// They behave like one with some clock, as a stage inside a serializer may.
    Loose,
}

/// The signals of the 7:1 link in a waveform, if it has one.
///
/// # Errors
///
/// If the file is damaged, or `options` names signals that it does not have.
pub fn locate(wave: &mut Wave, options: &Options) -> Result<Option<Pins>, Error> {
    Ok(in_wave(wave, options)?.ok().map(|(pins, _)| pins))
}

impl<'a> Link<'a> {
    /// The link of `capture`, or why it has none.
    pub fn of(
        capture: &'a mut Capture,
        options: &Options,
    ) -> Result<Result<Link<'a>, String>, Error> {
        let (source, others) = match &mut capture.0 {
            Format::Words(file) => (Source::Words(file), Vec::new()),
            Format::Wave(wave) => match in_wave(wave, options)? {
                Ok((pins, others)) => (Source::Pins { wave, pins }, others),
                Err(why) => return Ok(Err(why)),
            },
        };
        Ok(Ok(Link { others, ..Link::at(source, options) }))
    }

    pub fn at(source: Source<'a>, options: &Options) -> Link<'a> {
        let straight =
            Wiring::straight(source.planes(), options.wants_mirror(), options.wants_de_low());
        Link { source, straight, others: Vec::new() }
    }

    /// Looks for DE everywhere. Where the names give the lanes no order, it takes them in the one
    /// that DE shows, and returns whether that is another.
    pub fn find_de(&mut self) -> Result<(de::Found, bool), Error> {
        let (found, is_whole) =
            (de::find(&mut self.source, &self.straight)?, self.source.is_whole());
        match (&mut self.source, &found.lock) {
            (Source::Pins { pins, .. }, Some(lock))
                if is_whole && lock.wiring.homes != self.straight.homes =>
            {
                *pins = lock.wiring.arrange(pins);
                Ok((de::find(&mut self.source, &self.straight)?, true))
            }
            _ => Ok((found, false)),
        }
    }
}

fn in_wave(
    wave: &mut Wave,
    options: &Options,
) -> Result<Result<(Pins, Vec<Other>), String>, Error> {
    let (found, candidates) = match search(wave, options)? {
        Search::Found(pins, _) if !options.lanes.is_empty() || !options.clock.is_empty() => {
            return Ok(Ok((pins, Vec::new())));
        }
        Search::Found(pins, candidates) => (pins, candidates),
        Search::Nothing(why) => return Ok(Err(why)),
    };
    let directory = Directory::new(wave.signals());
    let pins = directory.outermost(found);
    let namesakes = directory.namesakes(&pins).into_iter().map(|other| (other, true));
    let mut others: Vec<Other> = Vec::new();
    for (other, is_namesake) in namesakes.chain(candidates.into_iter().map(|other| (other, false)))
    {
        let is_used = |lane: &Pin| {
            pins.all().any(|own| [Some(own.wire), own.n_wire].contains(&Some(lane.wire)))
        };
        if other.lanes.iter().any(is_used)
            || others.iter().any(|known| is_same(&known.pins, &other))
        {
            continue;
        }
        let [own, lane, clock] =
            [&pins.lanes[0], &other.lanes[0], &other.clocks[0]].map(|pin| pin.path.to_lowercase());
        let scope = lane.rfind('.').map_or(0, |dot| dot + 1);
        let has_own_clock =
            !is_used(&other.clocks[0]) && names::shared_start(&lane, &clock) >= scope + OWN_PREFIX;
        let is_spare = names::partners(&own, &lane).is_some();
        let kinship = match (is_namesake, has_own_clock) {
            (true, _) => Kinship::Namesake,
            (_, true) => Kinship::OwnClock,
            _ => Kinship::Loose,
        };
        others.push(Other { pins: other, kinship, is_spare });
    }
    others.truncate(MAX_OTHERS);
    Ok(Ok((pins, others)))
}
