//! Two channels that are half of a link of four. Their picture is only half as wide as the link's.

use std::collections::HashMap;

use lvdssim_link::Channels;
use lvdssim_wave::{Signal, Wire};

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

/// The signals and the bits of a file that are as wide as a link's, by their paths in lower case.
struct Directory<'a> {
    paths: HashMap<String, (String, Vec<Wire>)>,
    survey: &'a Survey,
}

/// Two more channels that move, and whose names continue those of the two channels of `pins`.
pub(super) fn beside<'a>(
    pins: &Pins,
    signals: impl Iterator<Item = &'a Signal> + Clone,
    survey: &Survey,
) -> Option<FurtherChannels> {
    if pins.channels() != Channels::Two {
        return None;
    }
    let data = pins.data();
    let width = signals.clone().find(|signal| signal.net() == data[0].wire.net)?.width();
    let mut paths = HashMap::new();
    for signal in signals.filter(|signal| signal.width() == width) {
        let wire = |bit| Wire { net: signal.net(), bit };
        let mut add = |path: String, wires| paths.insert(path.to_lowercase(), (path, wires));
        match data[0].width() {
            1 => (0..width).for_each(|bit| drop(add(signal.bit_path(bit), vec![wire(bit)]))),
            _ => drop(add(signal.path(), (0..width).map(wire).collect())),
        }
    }
    let directory = Directory { paths, survey };
    let lower: Vec<String> = data.iter().map(|pin| whole_path(pin).to_lowercase()).collect();
    let further = [with_other_marks(&lower), with_next_numbers(&lower)];
    further.into_iter().flatten().find_map(|further| directory.channels(&further, &lower))
}

/// The path of a wire, or of the bus that a slice is taken from.
fn whole_path(pin: &Pin) -> &str {
    let bus = pin.path.rsplit_once('[').filter(|(_, slice)| slice.contains(':'));
    bus.map_or(&pin.path, |(bus, _)| bus)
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
fn with_next_numbers(paths: &[String]) -> Vec<Vec<String>> {
    let run = std::iter::successors(Some(paths[0].clone()), |path| names::next(path));
    let mut run: Vec<String> = run.take(2 * paths.len()).collect();
    match run.len() == 2 * paths.len() && run.starts_with(paths) {
        true => vec![run.split_off(paths.len())],
        false => Vec::new(),
    }
}

impl Directory<'_> {
    /// The channels at the paths in `further`, if all are there and both channels move.
    fn channels(&self, further: &[String], link: &[String]) -> Option<FurtherChannels> {
        let found = |paths: &[String]| -> Option<Vec<&(String, Vec<Wire>)>> {
            paths.iter().map(|path| self.paths.get(path)).collect()
        };
        let (further, link) = (found(further)?, found(link)?);
        let [further_wires, link_wires] = [&further, &link].map(|signals| {
            signals.iter().flat_map(|(_, wires)| wires).copied().collect::<Vec<_>>()
        });
        let pairs = || further_wires.iter().copied().zip(link_wires.iter().copied());
        let moves = |wires: &[Wire]| wires.iter().any(|&wire| self.survey.activity(wire).is_some());
        let are_n_wires = pairs().all(|(a, b)| self.survey.are_opposite(a, b));
        let both_move = further_wires.chunks(further_wires.len() / 2).all(moves);
        (both_move && !are_n_wires).then(|| FurtherChannels {
            paths: [0, further.len() / 2].map(|at| further[at].0.clone()),
            are_copies: pairs().all(|(a, b)| self.survey.signature(a) == self.survey.signature(b)),
        })
    }
}
