//! Detects that two channels are only half of a link of four channels. The picture on those two
//! channels has half the real width.

use lvdssim_link::Channels;
use lvdssim_wave::{Wave, Wire};

use super::bus::Bus;
use super::paths::resolve;
use super::survey::Survey;
use crate::names;
use crate::pins::{Pin, Pins};

/// Channels are labeled with consecutive digits or letters, which start at one of these characters.
const FIRST_MARKS: [u8; 3] = [b'0', b'1', b'a'];

/// The other two channels of a link of four channels.
pub(crate) struct FurtherChannels {
    /// The path of the first signal of each channel.
    pub paths: [String; 2],
    /// True if these channels send the same data as the first two. A real link of four channels
    /// also does that if its picture consists of wide bars.
    pub are_copies: bool,
}

/// Finds two more channels whose names continue the names of the two channels in `pins`. At least
/// one of their wires must toggle.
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

/// For two channels whose `paths` differ in one digit or letter, such as `a_d0` and `b_d0`. Returns
/// the paths of the other two channels, once for each possible sequence of four labels.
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

/// If the lanes of both channels are numbered consecutively, returns the same number of paths that
/// continue the sequence.
fn with_next_numbers(paths: &[String]) -> Option<Vec<String>> {
    let run = std::iter::successors(Some(paths[0].clone()), |path| names::next(path));
    let mut run: Vec<String> = run.take(2 * paths.len()).collect();
    (run.len() == 2 * paths.len() && run.starts_with(paths)).then(|| run.split_off(paths.len()))
}
