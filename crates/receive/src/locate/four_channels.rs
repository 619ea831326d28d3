//! Two channels that are half of a link of four. Their picture is only half as wide as the link's.

use lvdssim_link::Channels;
use lvdssim_wave::{Wave, Wire};

use super::bus::Bus;
use super::paths::resolve;
use super::survey::Survey;
use crate::names;
use crate::pins::{Pin, Pins};

/// Channels are counted with digits or letters, from one of these.
const FIRST_MARKS: [u8; 3] = [b'0', b'1', b'a'];

/// The two channels that follow or precede those of a link.
pub(crate) struct FurtherChannels {
    /// The first signal of each.
    pub paths: [String; 2],
    /// Whether they repeat the link's, as they also would on a picture of wide bars.
    pub are_copies: bool,
}

/// Two more channels whose names continue those of the two channels of `pins`, if either moves.
pub(super) fn beside(wave: &Wave, pins: &Pins, survey: &Survey) -> Option<FurtherChannels> {
    if pins.channels() != Channels::Two {
        return None;
    }
    let paths: Vec<String> = pins.data().iter().map(|pin| pin.path.to_lowercase()).collect();
    let link_wires = || pins.data().iter().flat_map(Pin::wires);
    let channels = |further: Vec<String>| {
        let buses = further.iter().map(|path| resolve(wave, path).ok()?.pop());
        let buses: Vec<Bus> = buses.collect::<Option<_>>()?;
        let wires: Vec<Wire> = buses.iter().flat_map(|bus| bus.wires.clone()).collect();
        let pairs = || wires.iter().copied().zip(link_wires());
        let are_channels = wires.len() == link_wires().count()
            && !link_wires().any(|wire| wires.contains(&wire))
            && wires.iter().any(|&wire| survey.activity(wire).is_some())
            && !pairs().all(|(a, b)| survey.are_opposite(a, b));
        are_channels.then(|| FurtherChannels {
            paths: [0, buses.len() / 2].map(|at| buses[at].path()),
            are_copies: pairs().all(|(a, b)| survey.signature(a) == survey.signature(b)),
        })
    };
    with_other_marks(&paths).into_iter().chain(with_next_numbers(&paths)).find_map(channels)
}

/// If the two channels in `paths` differ in a mark that counts, as `a_d0` and `b_d0` do: for each
/// way to count four, the paths of the other two.
fn with_other_marks(paths: &[String]) -> Vec<Vec<String>> {
    let (first, second) = paths.split_at(paths.len() / 2);
    let mark_at = |(a, b): (&String, &String)| {
        let at = names::shared_start(a, b);
        (a.get(at + 1..)? == b.get(at + 1..)?).then_some(at)
    };
    let Some(places) = first.iter().zip(second).map(mark_at).collect::<Option<Vec<_>>>() else {
        return Vec::new();
    };
    let used = [&first[0], &second[0]].map(|path| path.as_bytes()[places[0]]);
    let channel = |mark: u8| {
        let marked = move |(path, &at): (&String, &usize)| {
            format!("{}{}{}", path.get(..at).unwrap_or_default(), char::from(mark), &path[at + 1..])
        };
        first.iter().zip(&places).map(marked)
    };
    let counts = FIRST_MARKS.into_iter().map(|first| first..first + 4);
    counts
        .filter(|marks| used.iter().all(|mark| marks.contains(mark)))
        .map(|marks| marks.filter(|mark| !used.contains(mark)).flat_map(channel).collect())
        .collect()
}

/// If the lanes of both channels are numbered in one run, as many paths again that continue it.
fn with_next_numbers(paths: &[String]) -> Option<Vec<String>> {
    let run = std::iter::successors(Some(paths[0].clone()), |path| names::next(path));
    let mut run: Vec<String> = run.take(2 * paths.len()).collect();
    (run.len() == 2 * paths.len() && run.starts_with(paths)).then(|| run.split_off(paths.len()))
}
