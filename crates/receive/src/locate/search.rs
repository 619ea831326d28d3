//! Which taps a waveform has, and which of them is the outermost.

use std::borrow::Cow;

use lvdssim_wave::{Wave, Wire};
use serde::Serialize;

use super::clocked::search::{self as clocked, Candidate, Limits};
use super::clocked::sight::Sight;
use super::given::Given;
use super::nearest::{Miss, NoLink};
use super::other::{Kinship, Other};
use super::pins::search::{self as pins, Reach, Search};
use super::probed::{Roles, StreamStart};
use crate::error::Error;
use crate::eye::front::Front;
use crate::options::{Expected, Options, lend};
use crate::pins::Pins;
use crate::tap::Tap;

/// The most other links that are judged. Each costs as much time and memory as the main one.
const MAX_OTHERS: usize = 4;

/// The links of a waveform.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Taps {
    /// One for each tap that it has, the outermost first.
    pub links: Vec<Pins>,
    /// If it has none, what comes nearest.
    pub nearest: Vec<Miss>,
    /// And then why there is none, and what to dump.
    pub no_link: Option<String>,
}

/// The signals of the 7:1 link in a waveform, if it has one: those of its outermost tap. The
/// pairs of an analog capture become wires of it.
///
/// # Errors
///
/// If the file is damaged, or `options` names signals that it does not have.
pub fn locate(wave: &mut Wave, options: &Options) -> Result<Option<Pins>, Error> {
    Ok(outermost(wave, options, None, &mut StreamStart::default())?.0.ok().map(|(pins, _)| pins))
}

/// Like [`locate`], with every tap that the waveform has.
///
/// # Errors
///
/// As for [`locate`].
pub fn locate_taps(wave: &mut Wave, options: &Options) -> Result<Taps, Error> {
    Ok(match outermost(wave, options, None, &mut StreamStart::default())?.0 {
        Ok((outer, _)) => {
            let inner = inner(wave, &outer, options, Within::default(), None)?;
            Taps { links: [vec![outer], inner].concat(), nearest: Vec::new(), no_link: None }
        }
        Err(why) => {
            Taps { links: Vec::new(), no_link: Some(why.finding().message), nearest: why.nearest }
        }
    })
}

/// The link and what else may be one, or why there is none.
pub(super) type Outermost = Result<(Pins, Vec<Other>), NoLink>;

/// That, and what has made wires of the volts of an analog capture.
pub(super) fn outermost(
    wave: &mut Wave,
    options: &Options,
    mut expect: Option<Expected>,
    start: &mut StreamStart,
) -> Result<(Outermost, Option<Front>), Error> {
    let roles = Roles::of(wave)?;
    let options =
        &*roles.as_ref().map_or(Cow::Borrowed(options), |own| Cow::Owned(own.named_in(options)));
    let named = [&options.clock[..], &options.lanes].concat();
    let front = Front::slice(wave, options.panel.as_ref(), &options.pairs, &named)?;
    let (options, given) = (&*with_true_time(wave, options), Given::of(wave, options)?);
    let mut search = |wave: &mut Wave| find(wave, options, &given, lend(&mut expect));
    let found = if roles.is_some() { start.search(wave, options, search) } else { search(wave) }?;
    let found = found.map(|(mut pins, mut others)| {
        front.iter().for_each(|front| front.describe(&mut pins));
        roles.iter().for_each(|roles| roles.complete(&mut pins));
        others.truncate(if given.names_link() { 0 } else { MAX_OTHERS });
        let wires: Vec<Wire> = pins
            .signals()
            .filter(|pin| pin.inverted)
            .flat_map(|pin| pin.wires().chain(pin.n_wire))
            .collect();
        for bus in
            given.to_invert.iter().filter(|bus| !bus.wires.iter().any(|wire| wires.contains(wire)))
        {
            pins.guesses.push(format!(
                "--invert names {}, which is no whole signal of the link that is judged",
                bus.path()
            ));
        }
        (pins, others)
    });
    Ok((found, front))
}

/// `options`, without a sample rate that an instrument's reader has already used.
fn with_true_time<'a>(wave: &Wave, options: &'a Options) -> Cow<'a, Options> {
    match options.sample_rate.is_some() && wave.is_instrument() {
        true => Cow::Owned(Options { sample_rate: None, ..options.clone() }),
        false => Cow::Borrowed(options),
    }
}

fn find(
    wave: &mut Wave,
    options: &Options,
    given: &Given,
    expect: Option<Expected>,
) -> Result<Outermost, Error> {
    let may_be_clocked = given.tap != Some(Tap::Pins) && clocked::has_buses(wave, given, &[]);
    // Most pins show at once, and then the search for the other taps can be spared.
    if may_be_clocked
        && given.allows(Tap::Pins)
        && let Search::Found(pins, others) = pins::search(wave, options, given, Reach::Start)?
    {
        return Ok(Ok((*pins, others)));
    }
    let limits = Limits { horizon: u64::MAX, line_time: None, taken: &[] };
    let found = clocked::search(wave, options, given, &limits, &mut Sight::new(expect))?;
    let (mut inner, mut nearest) =
        (if found.words.is_empty() { found.pixels } else { found.words }, found.nearest);
    if given.allows(Tap::Pins) {
        let beside = |best: &Candidate| Reach::Beside {
            word_time: best.word_time,
            line_time: best.line_time,
        };
        match pins::search(wave, options, given, inner.first().map_or(Reach::All, beside))? {
            Search::Found(pins, others) => return Ok(Ok((*pins, others))),
            Search::Nothing(misses) => nearest.extend(misses),
            Search::Silent(lanes) => {
                inner.iter_mut().take(1).for_each(|best| best.pins.silent = Some(lanes.clone()))
            }
            Search::Unclocked(miss) => {
                let before = |Candidate { pins, .. }: &Candidate| Miss {
                    tap: pins.tap,
                    signals: vec![pins.place().into()],
                    why: format!(
                        "{} is only a stage before those; --tap {} judges it alone",
                        pins.place(),
                        pins.tap
                    ),
                };
                return Ok(Err(NoLink::before_broken_pins(
                    [miss].into_iter().chain(inner.first().map(before)).collect(),
                )));
            }
        }
    }
    let other = |(pins, is_likely)| Other {
        pins,
        kinship: if is_likely { Kinship::OwnClock } else { Kinship::Loose },
        is_spare: false,
    };
    let others = super::clocked::rivals::of(&inner).into_iter().map(other).collect();
    Ok(match inner.into_iter().next() {
        Some(best) => Ok((best.pins, others)),
        None => Err(NoLink::new(wave, given.tap, nearest)),
    })
}

/// Where the stages before a link must show, if that is known. Both are in the file's picoseconds.
#[derive(Clone, Copy, Default)]
pub(crate) struct Within {
    pub horizon: Option<u64>,
    pub line_time: Option<f64>,
}

/// What the user has said of the stages before `outer`, and the wires that `outer` has taken.
/// There is nothing if no stages are to be looked for.
fn inner_constraints(
    wave: &Wave,
    outer: &Pins,
    options: &Options,
) -> Result<Option<(Given, Vec<Wire>)>, Error> {
    if options.tap.is_some() || outer.tap == Tap::Pixels || wave.probed().is_some() {
        return Ok(None);
    }
    let mut given = Given::of(wave, options)?.for_stages();
    given.tap = (outer.tap == Tap::Words).then_some(Tap::Pixels);
    let taken = outer.signals().flat_map(|pin| pin.wires().chain(pin.n_wire)).collect();
    Ok(Some((given, taken)))
}

/// Whether the file declares the buses for a stage before `outer`. This reads no values.
pub(super) fn may_have_inner(wave: &Wave, outer: &Pins, options: &Options) -> Result<bool, Error> {
    let constraints = inner_constraints(wave, outer, options)?;
    Ok(constraints.is_some_and(|(given, taken)| clocked::has_buses(wave, &given, &taken)))
}

/// The stages of the design before `outer`, the outermost first.
pub(super) fn inner(
    wave: &mut Wave,
    outer: &Pins,
    options: &Options,
    Within { horizon, line_time }: Within,
    expect: Option<Expected>,
) -> Result<Vec<Pins>, Error> {
    let Some((given, taken)) = inner_constraints(wave, outer, options)? else {
        return Ok(Vec::new());
    };
    let options = &*with_true_time(wave, options);
    let limits = Limits { horizon: horizon.unwrap_or(u64::MAX), line_time, taken: &taken };
    let found = clocked::search(wave, options, &given, &limits, &mut Sight::new(expect))?;
    let best = [found.words, found.pixels].into_iter().filter_map(|all| all.into_iter().next());
    Ok(best.map(|best| best.pins).collect())
}
