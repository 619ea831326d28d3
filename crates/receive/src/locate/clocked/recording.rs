//! Recording some buses during some lines.

use std::collections::{HashMap, HashSet};
use std::ops::{ControlFlow, Range};
use std::rc::Rc;

use lvdssim_link::SLOTS;
use lvdssim_wave::{Probe, ReadError, Wave, Wire};

use super::field::{Change, Field};
use super::raster::Raster;
use crate::locate::bus::Bus;
use crate::locate::evidence::{best_of_family, bonus};
use crate::locate::given::MAX_PACKED;
use crate::names;

/// The most buses that are recorded, and the most changes of one: some twenty of the longest lines.
const MAX_BUSES: usize = 96;
const MAX_CHANGES: usize = 1 << 16;
/// The edges that show a clock's phase.
const CLOCK_EDGES: usize = 32;

// The worth of one bus against another, when there are too many.
const GATED_WORTH: f64 = 4.0;
const NAME_WORTH: f64 = 4.0;
const HAS_DE_WORTH: f64 = 6.0;
const SCOPE_WORTH: f64 = 2.0;
const WIDTH_WORTH: f64 = 1.0;
const MOVING_WORTH: f64 = 0.5;
/// The more often a bus changes in the lines, the less is it chance that it rests between them.
const WORTH_PER_OCTAVE: f64 = 0.05;
const USUAL_WIDTHS: [usize; 8] = [6, 7, 8, 18, 21, 24, 28, 35];

/// The values of some wires, which may have several names.
#[derive(Default)]
struct Track {
    changes: Vec<Change>,
    value: u128,
    inverted: u128,
    /// When the first of its changes that is kept may come, and how many are.
    from: u64,
    most: usize,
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

/// Records `buses` during `windows`, and the first edges of `clocks` from `start` on.
pub(super) fn record(
    wave: &mut Wave,
    [buses, clocks]: [&[&Bus]; 2],
    (windows, start): (&[Range<u64>], u64),
    inverted: &HashSet<Wire>,
) -> Result<[Vec<Field>; 2], ReadError> {
    let (mut tracks, mut places) = (Vec::new(), HashMap::new());
    let (mut probes, mut all_pieces) = (Vec::new(), Vec::new());
    for (is_clock, bus) in
        buses.iter().map(|bus| (false, bus)).chain(clocks.iter().map(|bus| (true, bus)))
    {
        places.entry((is_clock, &bus.wires)).or_insert_with(|| {
            for (probe, piece) in pieces(tracks.len(), &bus.wires) {
                probes.push(probe);
                all_pieces.push(piece);
            }
            let flip = |wire| u128::from(!is_clock && inverted.contains(wire));
            let inverted = bus.wires.iter().rev().fold(0, |mask, wire| mask << 1 | flip(wire));
            let (from, most) = if is_clock { (start, CLOCK_EDGES) } else { (0, MAX_CHANGES) };
            tracks.push(Track { inverted, from, most, ..Track::default() });
            tracks.len() - 1
        });
    }
    let (mut windows, mut open) = (windows.iter().peekable(), 0..0);
    wave.updates(&probes, |updates| {
        for update in updates {
            while let Some(window) = windows.next_if(|window| window.start <= update.time) {
                tracks
                    .iter_mut()
                    .filter(|track| track.from == 0)
                    .for_each(|track| track.keep(window.start));
                open = window.clone();
            }
            let Piece { track, low, mask } = all_pieces[update.probe];
            let track: &mut Track = &mut tracks[track];
            let before = track.value;
            track.value =
                before & !(u128::from(mask) << low) | u128::from(update.bits.high() & mask) << low;
            if open.contains(&update.time) && update.time >= track.from && track.value != before {
                track.keep(update.time);
            }
        }
        let is_past =
            windows.peek().is_none() && updates.last().is_some_and(|last| last.time >= open.end);
        if is_past { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    })?;
    let changes: Vec<Rc<[Change]>> = tracks.into_iter().map(|track| track.changes.into()).collect();
    let field = |is_clock, bus: &Bus| Field {
        bus: bus.clone(),
        changes: changes[places[&(is_clock, &bus.wires)]].clone(),
    };
    Ok([
        buses.iter().map(|bus| field(false, bus)).collect(),
        clocks.iter().map(|bus| field(true, bus)).collect(),
    ])
}

impl Track {
    fn keep(&mut self, time: u64) {
        let value = self.value ^ self.inverted;
        if self.changes.len() < self.most {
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
        let is_named = names::says_color(bus.name())
            || names::says(bus.name(), &[names::Word::Primary])
            || bus.width().is_multiple_of(SLOTS) && names::says_words(bus.name());
        let is_gated = in_lines >= lines && between == 0;
        let has_de = raster
            .is_some_and(|own| bus.width().is_multiple_of(SLOTS) && bus.wires.contains(&own.wire));
        bonus(is_gated, GATED_WORTH + WORTH_PER_OCTAVE * f64::from(in_lines.max(1)).log2())
            + bonus(is_named, NAME_WORTH)
            + bonus(has_de, HAS_DE_WORTH)
            + bonus(scopes.contains(bus.scope()), SCOPE_WORTH)
            + bonus(USUAL_WIDTHS.contains(&bus.width()), WIDTH_WORTH)
            + bonus(in_lines > 0, MOVING_WORTH)
    };
    let worths = buses.iter().map(|bus| (names::stem(bus.whole()), worth(bus))).collect();
    let mut ranked: Vec<(f64, &Bus)> =
        best_of_family(worths, MAX_PACKED).into_iter().zip(buses).collect();
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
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
