//! Records the values of buses during selected lines.

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};
use std::ops::{ControlFlow, Range};
use std::rc::Rc;

use lvdssim_link::SLOTS;
use lvdssim_wave::{Probe, ReadError, Wave, Wire};

use super::bus_trace::{BusTrace, Change};
use super::raster::Raster;
use crate::locate::bus::Bus;
use crate::locate::families;
use crate::locate::given::MAX_PACKED;
use crate::names::{self, Word};

/// The maximum number of buses that are recorded.
const MAX_BUSES: usize = 96;
/// The maximum number of changes recorded for one bus. This covers about 20 of the longest lines.
const MAX_CHANGES: usize = 1 << 16;
const USUAL_WIDTHS: [usize; 8] = [6, 7, 8, 18, 21, 24, 28, 35];

/// The priority of a bus when there are too many to record. Fields are compared in order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Priority {
    /// True if the bus may hold words, and one of its bits is the likeliest DE.
    has_de: bool,
    /// One point for a name that suggests a link, and one for changing only during lines.
    points: u8,
    is_beside_de: bool,
    has_usual_width: bool,
    /// The number of changes during lines. With more changes, a bus is less likely to be constant
    /// in blanking by chance.
    changes: u32,
}

/// The recorded values of one set of wires. Buses that are aliases of each other share a track.
#[derive(Default)]
struct Track {
    changes: Vec<Change>,
    value: u128,
    inverted: u128,
}

/// A run of wires that are read together, and its place in a bus: the bits in `mask` go to the
/// [`Track`] with the index `track`, starting at bit `low`.
struct Piece {
    track: usize,
    low: usize,
    mask: u64,
}

/// The probes that are needed to read `wires` into `track`.
fn pieces(track: usize, wires: &[Wire]) -> Vec<(Probe, Piece)> {
    let runs =
        wires.chunk_by(|a, b| a.net == b.net && a.bit + 1 == b.bit).flat_map(|run| run.chunks(64));
    let mut low = 0;
    let piece = |run: &[Wire]| {
        low += run.len();
        (
            Probe::Level(run[0]),
            Piece { track, low: low - run.len(), mask: u64::MAX >> (64 - run.len()) },
        )
    };
    runs.map(piece).collect()
}

/// Records `buses` during `windows`.
pub(super) fn record(
    wave: &mut Wave,
    buses: &[&Bus],
    windows: &[Range<u64>],
    inverted: impl Fn(Wire) -> bool,
) -> Result<Vec<BusTrace>, ReadError> {
    let mut tracks = Vec::new();
    let mut places = HashMap::new();
    let mut probes = Vec::new();
    let mut all_pieces = Vec::new();
    for bus in buses {
        places.entry(&bus.wires).or_insert_with(|| {
            for (probe, piece) in pieces(tracks.len(), &bus.wires) {
                probes.push(probe);
                all_pieces.push(piece);
            }
            let bits = bus.wires.iter().rev();
            let inverted = bits.fold(0, |mask, &wire| mask << 1 | u128::from(inverted(wire)));
            tracks.push(Track { inverted, ..Track::default() });
            tracks.len() - 1
        });
    }
    let mut windows = windows.iter().peekable();
    let mut open = 0..0;
    wave.updates(&probes, |updates| {
        for update in updates {
            while let Some(window) = windows.next_if(|window| window.start <= update.time) {
                for track in &mut tracks {
                    track.keep(window.start);
                }
                open = window.clone();
            }
            let Piece { track, low, mask } = all_pieces[update.probe];
            let track: &mut Track = &mut tracks[track];
            let before = track.value;
            track.value =
                before & !(u128::from(mask) << low) | u128::from(update.bits.high() & mask) << low;
            if open.contains(&update.time) && track.value != before {
                track.keep(update.time);
            }
        }
        let is_past =
            windows.peek().is_none() && updates.last().is_some_and(|last| last.time >= open.end);
        if is_past { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    })?;
    let changes: Vec<Rc<[Change]>> = tracks.into_iter().map(|track| track.changes.into()).collect();
    let trace =
        |&bus: &&Bus| BusTrace { bus: bus.clone(), changes: changes[places[&bus.wires]].clone() };
    Ok(buses.iter().map(trace).collect())
}

impl Track {
    fn keep(&mut self, time: u64) {
        let value = self.value ^ self.inverted;
        if self.changes.len() < MAX_CHANGES {
            self.changes.pop_if(|&mut (last_time, _)| last_time == time);
            if self.changes.last().is_none_or(|&(_, last_value)| last_value != value) {
                self.changes.push((time, value));
            }
        }
    }
}

/// Selects the `buses` to record. If there are too many, it prefers those that have a typical name,
/// change only during the lines of `raster`, or are in one of `scopes`.
pub(super) fn select_buses<'a>(
    wave: &mut Wave,
    buses: &'a [Bus],
    raster: Option<&Raster>,
    scopes: &HashSet<&str>,
) -> Result<Vec<&'a Bus>, ReadError> {
    let mut places: HashMap<&[Wire], usize> = HashMap::new();
    for bus in buses {
        let next = places.len();
        places.entry(&bus.wires).or_insert(next);
    }
    if places.len() <= MAX_BUSES {
        return Ok(buses.iter().collect());
    }
    let counts = match raster {
        Some(raster) => count_changes(wave, &places, raster)?,
        None => vec![[0; 2]; places.len()],
    };
    let lines = raster.map_or(1, |raster| raster.run.count);
    let priority = |bus: &Bus| {
        let [in_lines, between] = counts[places[&*bus.wires]];
        let may_be_words = bus.width().is_multiple_of(SLOTS);
        let is_named = names::says_color(bus.name())
            || names::says(bus.name(), &[Word::Primary])
            || may_be_words && names::says_words(bus.name());
        let is_gated = in_lines >= lines && between == 0;
        Priority {
            has_de: may_be_words && raster.is_some_and(|raster| bus.wires.contains(&raster.wire)),
            points: u8::from(is_named) + u8::from(is_gated),
            is_beside_de: scopes.contains(bus.scope()),
            has_usual_width: USUAL_WIDTHS.contains(&bus.width()),
            changes: in_lines,
        }
    };
    let priorities = buses.iter().map(|bus| (names::stem(bus.whole()), priority(bus))).collect();
    let mut ranked: Vec<(Priority, &Bus)> =
        families::best_ranks(priorities, MAX_PACKED).into_iter().zip(buses).collect();
    ranked.sort_by_key(|&(priority, _)| Reverse(priority));
    let mut kept = HashSet::new();
    for (_, bus) in ranked {
        if kept.len() < MAX_BUSES {
            kept.insert(&*bus.wires);
        }
    }
    Ok(buses.iter().filter(|bus| kept.contains(&*bus.wires)).collect())
}

/// Two counts of changes for each bus, over the lines of `raster`. The second count is for the
/// middle third of horizontal blanking, and the first is for all other times.
fn count_changes(
    wave: &mut Wave,
    places: &HashMap<&[Wire], usize>,
    raster: &Raster,
) -> Result<Vec<[u32; 2]>, ReadError> {
    let (probes, pieces): (Vec<_>, Vec<_>) =
        places.iter().flat_map(|(wires, &at)| pieces(at, wires)).unzip();
    let (mut counts, mut last) = (vec![[0u32; 2]; places.len()], vec![None; probes.len()]);
    let share = raster.active_share();
    let end = raster.run.last + raster.run.width;
    wave.updates(&probes, |updates| {
        for update in updates.iter().filter(|update| (raster.run.start..end).contains(&update.time))
        {
            let piece = &pieces[update.probe];
            let phase = ((update.time - raster.run.start) as f64 / raster.period()).fract();
            let is_between = (1.0 / 3.0..2.0 / 3.0).contains(&((phase - share) / (1.0 - share)));
            let value = Some(update.bits.high() & piece.mask);
            let count = &mut counts[piece.track][usize::from(is_between)];
            *count = count.saturating_add(
                (std::mem::replace(&mut last[update.probe], value) != value).into(),
            );
        }
        if updates.last().is_some_and(|last| last.time >= end) {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    })?;
    Ok(counts)
}
