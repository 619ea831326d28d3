//! Recording some buses during some lines.

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};
use std::ops::{ControlFlow, Range};
use std::rc::Rc;

use lvdssim_link::SLOTS;
use lvdssim_wave::{Probe, ReadError, Wave, Wire};

use super::field::{Change, Field};
use super::raster::Raster;
use crate::locate::bus::Bus;
use crate::locate::families;
use crate::locate::given::MAX_PACKED;
use crate::names::{self, Word};

/// The most buses that are recorded, and the most changes of one: some twenty of the longest lines.
const MAX_BUSES: usize = 96;
const MAX_CHANGES: usize = 1 << 16;
const USUAL_WIDTHS: [usize; 8] = [6, 7, 8, 18, 21, 24, 28, 35];

/// How much a bus is worth recording, when there are too many. An earlier field outweighs all later ones.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Worth {
    /// Whether it may be a word, and one of its bits is the leading DE.
    has_de: bool,
    /// One for a link's name, and one for changing in the lines and not between them.
    signs: u8,
    is_beside_de: bool,
    has_usual_width: bool,
    /// The more often it changes in the lines, the less it is chance that it rests between them.
    changes: u32,
}

/// The values of some wires, which may have several names.
#[derive(Default)]
struct Track {
    changes: Vec<Change>,
    value: u128,
    inverted: u128,
}

/// Some bits of a probe, which are some of a track's.
struct Piece {
    track: usize,
    low: usize,
    mask: u64,
}

/// The probes that `wires` take, each with where its bits go.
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
) -> Result<Vec<Field>, ReadError> {
    let (mut tracks, mut places) = (Vec::new(), HashMap::new());
    let (mut probes, mut all_pieces) = (Vec::new(), Vec::new());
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
    let (mut windows, mut open) = (windows.iter().peekable(), 0..0);
    wave.updates(&probes, |updates| {
        for update in updates {
            while let Some(window) = windows.next_if(|window| window.start <= update.time) {
                tracks.iter_mut().for_each(|track| track.keep(window.start));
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
    let field =
        |&bus: &&Bus| Field { bus: bus.clone(), changes: changes[places[&bus.wires]].clone() };
    Ok(buses.iter().map(field).collect())
}

impl Track {
    fn keep(&mut self, time: u64) {
        let value = self.value ^ self.inverted;
        if self.changes.len() < MAX_CHANGES {
            self.changes.pop_if(|last| last.0 == time);
            if self.changes.last().is_none_or(|last| last.1 != value) {
                self.changes.push((time, value));
            }
        }
    }
}

/// Those of `buses` that are worth recording. Of too many, it takes those that are named like a
/// link's, are in one of `scopes`, or change during the lines of `raster` and not between them.
pub(super) fn sift<'a>(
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
    let worth = |bus: &Bus| {
        let [in_lines, between] = counts[places[&*bus.wires]];
        let may_be_words = bus.width().is_multiple_of(SLOTS);
        let is_named = names::says_color(bus.name())
            || names::says(bus.name(), &[Word::Primary])
            || may_be_words && names::says_words(bus.name());
        let is_gated = in_lines >= lines && between == 0;
        Worth {
            has_de: may_be_words && raster.is_some_and(|raster| bus.wires.contains(&raster.wire)),
            signs: u8::from(is_named) + u8::from(is_gated),
            is_beside_de: scopes.contains(bus.scope()),
            has_usual_width: USUAL_WIDTHS.contains(&bus.width()),
            changes: in_lines,
        }
    };
    let worths = buses.iter().map(|bus| (names::stem(bus.whole()), worth(bus))).collect();
    let mut ranked: Vec<(Worth, &Bus)> =
        families::best_ranks(worths, MAX_PACKED).into_iter().zip(buses).collect();
    ranked.sort_by_key(|&(worth, _)| Reverse(worth));
    let mut kept = HashSet::new();
    for (_, bus) in ranked {
        if kept.len() < MAX_BUSES {
            kept.insert(&*bus.wires);
        }
    }
    Ok(buses.iter().filter(|bus| kept.contains(&*bus.wires)).collect())
}

/// For each bus, how often it is set during the lines of `raster`, and in the middle of their blanking.
fn count_changes(
    wave: &mut Wave,
    places: &HashMap<&[Wire], usize>,
    raster: &Raster,
) -> Result<Vec<[u32; 2]>, ReadError> {
    let (probes, pieces): (Vec<_>, Vec<_>) =
        places.iter().flat_map(|(wires, &at)| pieces(at, wires)).unzip();
    let (mut counts, mut last) = (vec![[0u32; 2]; places.len()], vec![None; probes.len()]);
    let (share, end) = (raster.active_share(), raster.run.last + raster.run.width);
    wave.updates(&probes, |updates| {
        for update in updates.iter().filter(|update| (raster.run.start..end).contains(&update.time))
        {
            let (piece, phase) = (
                &pieces[update.probe],
                ((update.time - raster.run.start) as f64 / raster.period()).fract(),
            );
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
