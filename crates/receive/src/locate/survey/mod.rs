//! One pass over the start of a capture, which records how each wire behaves. Memory use grows with
//! the number of wires that toggle, and not with the length of the capture.
//!
//! [`recent`] keeps the latest pulses of a wire, which identify clocks and serial lanes. [`train`]
//! keeps the runs of equal pulses of a wire, which identify DE and the syncs.

pub(super) mod recent;
pub(super) mod train;

use std::collections::BTreeMap;
use std::ops::ControlFlow;

use lvdssim_link::MAX_LANES;
use lvdssim_wave::{Level, Probe, ReadError, Update, Wave, Wire};

use self::recent::Activity;
use self::train::Pulses;

/// Limits on the number of toggling wires that are tracked. Above the first limit, new wires are
/// added only from narrow signals. Above the second, they are added only from signals that are no
/// wider than a channel.
const WIRE_LIMITS: [usize; 2] = [100_000, 200_000];
/// The maximum width of a narrow signal, in bits.
pub(super) const NARROW: u32 = 16;
/// Pulse trains are tracked for at least `MIN_TRAIN_CHANGES` changes. After that, tracking stops once
/// a video frame lasts more than 1 / `FRAME_DIVISOR` of the time that has been read. That frame is
/// then long enough to identify DE.
const MIN_TRAIN_CHANGES: u64 = 1 << 18;
const FRAME_DIVISOR: u64 = 4;

/// The number of signal changes before the first attempt to find a link in a survey.
pub(super) const FIRST_ATTEMPT: u64 = 1 << 16;
/// An attempt costs about as much as reading this many changes for each toggling wire. So no
/// attempt is made before that many changes have been read.
const CHANGES_PER_WIRE: u64 = 32;

/// Up to 64 bits of a net. Each mask has one bit for each wire.
#[derive(Default)]
struct Part {
    /// The wires whose latest pulses are tracked.
    recent: u64,
    /// The wires whose trains are tracked.
    trains: u64,
    /// The wires that have ever been 0 or 1.
    known: u64,
    /// The wires whose last known level is 1.
    high: u64,
    /// `known` and `high` before the current instant, if the part was updated in that instant.
    before: Option<(u64, u64)>,
    /// True if the lowest wire is `z`.
    floats: bool,
    /// For each wire, its index in [`Survey::wires`] plus 1, or 0 if the wire has not toggled.
    places: Vec<u32>,
}

struct TogglingWire {
    wire: Wire,
    activity: Activity,
    pulses: Option<Box<Pulses>>,
}

#[derive(Default)]
pub(crate) struct Survey {
    /// The lowest wire of each part, sorted.
    firsts: Vec<Wire>,
    parts: Vec<Part>,
    /// The indexes of the parts that were updated in the current instant.
    touched: Vec<usize>,
    wires: Vec<TogglingWire>,
    time: u64,
    pub changes: u64,
    /// True if the capture was read to its end.
    pub is_whole: bool,
    train_changes: u64,
    /// The duration of the longest run of lines that is next to vertical blanking.
    longest_frame: u64,
    /// The time at which the tracking of trains stopped. `None` while it continues.
    trains_end: Option<u64>,
}

impl Survey {
    /// A survey that tracks the latest pulses of the wires in `recent`, and the trains of the wires
    /// in `trains`.
    pub fn new(recent: impl Iterator<Item = Wire>, trains: impl Iterator<Item = Wire>) -> Survey {
        let mut parts: BTreeMap<Wire, Part> = BTreeMap::new();
        for wire in recent {
            parts.entry(first_of_part(wire)).or_default().recent |= mask(wire);
        }
        for wire in trains {
            parts.entry(first_of_part(wire)).or_default().trains |= mask(wire);
        }
        let trains_end = parts.values().all(|part| part.trains == 0).then_some(0);
        let (firsts, parts) = parts.into_iter().unzip();
        Survey { firsts, parts, trains_end, ..Survey::default() }
    }

    /// Reads `wave` from its start, until `is_enough` returns true. The tracking of trains stops at
    /// the time `horizon`, or once some wire has shown one frame and the start of the next.
    pub fn read(
        &mut self,
        wave: &mut Wave,
        horizon: u64,
        mut is_enough: impl FnMut(&Survey) -> bool + Send,
    ) -> Result<(), ReadError> {
        let probes: Vec<Probe> = self.firsts.iter().copied().map(Probe::Level).collect();
        let mut has_stopped = false;
        wave.updates(&probes, |updates| {
            for update in updates {
                self.set(update);
            }
            self.changes += updates.len() as u64;
            let has_frame = self.train_changes > MIN_TRAIN_CHANGES
                && self.longest_frame > self.time / FRAME_DIVISOR;
            if self.trains_end.is_none() && (has_frame || self.time > horizon) {
                self.trains_end = Some(self.time);
                for part in &mut self.parts {
                    part.trains = 0;
                }
            }
            has_stopped = is_enough(self);
            if has_stopped { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        })?;
        if !has_stopped {
            self.end_instant();
            self.is_whole = true;
            self.trains_end.get_or_insert(wave.end().unwrap_or(self.time));
        }
        Ok(())
    }

    /// Reads `wave` until `is_enough` returns true. `is_enough` is called after `first_attempt`
    /// changes, and then each time the number of changes has doubled.
    pub fn read_until(
        &mut self,
        wave: &mut Wave,
        first_attempt: u64,
        is_enough: impl Fn(&Survey) -> bool + Send + Sync,
    ) -> Result<(), ReadError> {
        let mut next_attempt = first_attempt;
        self.read(wave, u64::MAX, |survey| {
            if survey.changes < next_attempt.max(CHANGES_PER_WIRE * survey.toggling_wires() as u64)
            {
                return false;
            }
            next_attempt = 2 * survey.changes;
            is_enough(survey)
        })
    }

    #[inline(always)]
    fn set(&mut self, update: &Update) {
        if update.time > self.time {
            self.end_instant();
            self.time = update.time;
        }
        let part = &mut self.parts[update.probe];
        if part.recent | part.trains != 0 && part.before.is_none() {
            part.before = Some((part.known, part.high));
            self.touched.push(update.probe);
        }
        let known = !update.bits.unknown();
        part.known |= known;
        part.high = part.high & !known | update.bits.high();
        part.floats = update.bits.level(0) == Level::Floating;
        self.train_changes += u64::from(part.trains != 0);
    }

    /// Records the edges of the current instant. A change that is reversed in the same instant is
    /// not an edge.
    fn end_instant(&mut self) {
        while let Some(index) = self.touched.pop() {
            let part = &mut self.parts[index];
            let (was_known, was_high) = part.before.take().unwrap_or_default();
            let width = part.recent.count_ones();
            let has_room = self.wires.len() < WIRE_LIMITS[usize::from(width <= NARROW)]
                || width as usize <= MAX_LANES;
            let mut toggled = (part.high ^ was_high) & was_known & (part.recent | part.trains);
            while toggled != 0 {
                let bit = toggled.trailing_zeros() as usize;
                toggled &= toggled - 1;
                let has_trains = part.trains >> bit & 1 != 0;
                if part.places.get(bit).is_none_or(|&place| place == 0) {
                    if !has_room && !has_trains {
                        part.recent &= !(1 << bit);
                        continue;
                    }
                    let first = self.firsts[index];
                    let wire = Wire { bit: first.bit + bit as u32, ..first };
                    let pulses = has_trains.then(Box::default);
                    self.wires.push(TogglingWire { wire, activity: Activity::default(), pulses });
                    part.places.resize(part.places.len().max(bit + 1), 0);
                    part.places[bit] = self.wires.len() as u32;
                }
                let toggling = &mut self.wires[part.places[bit] as usize - 1];
                let is_high = part.high >> bit & 1 != 0;
                toggling.activity.edge(self.time, is_high);
                if has_trains && let Some(pulses) = &mut toggling.pulses {
                    let train = pulses.edge(self.time, is_high);
                    self.longest_frame = self.longest_frame.max(train.finished_frame());
                    part.trains &= !(u64::from(train.is_settled()) << bit);
                }
            }
        }
    }

    fn part(&self, wire: Wire) -> Option<&Part> {
        Some(&self.parts[self.firsts.binary_search(&first_of_part(wire)).ok()?])
    }

    fn toggling(&self, wire: Wire) -> Option<&TogglingWire> {
        let place = self.part(wire)?.places.get(wire.bit as usize % 64)?.checked_sub(1)?;
        Some(&self.wires[place as usize])
    }

    /// The number of wires that have toggled at least once.
    pub fn toggling_wires(&self) -> usize {
        self.wires.len()
    }

    /// The wires that have more edges than a reset would cause, each with its activity.
    pub fn activities(&self) -> impl Iterator<Item = (Wire, &Activity)> {
        let all = self.wires.iter().map(|toggling| (toggling.wire, &toggling.activity));
        all.filter(|(_, activity)| activity.is_active())
    }

    /// The activity of `wire`, if it has more edges than a reset would cause.
    pub fn activity(&self, wire: Wire) -> Option<&Activity> {
        Some(&self.toggling(wire)?.activity).filter(|activity| activity.is_active())
    }

    pub fn all_pulses(&self) -> impl Iterator<Item = (Wire, &Pulses)> {
        self.wires.iter().filter_map(|toggling| Some((toggling.wire, toggling.pulses.as_deref()?)))
    }

    pub fn pulses(&self, wire: Wire) -> Option<&Pulses> {
        self.toggling(wire)?.pulses.as_deref()
    }

    pub fn has_complete_trains(&self) -> bool {
        self.trains_end.is_some()
    }

    /// The time up to which the trains were tracked.
    pub fn trains_end(&self) -> u64 {
        self.trains_end.unwrap_or(self.time)
    }

    /// The last known level of `wire`, or `None` if it has never been 0 or 1.
    pub fn level(&self, wire: Wire) -> Option<bool> {
        let part = self.part(wire)?;
        (part.known & mask(wire) != 0).then_some(part.high & mask(wire) != 0)
    }

    /// True if the signal that contains `wire` is `z`.
    pub fn floats(&self, wire: Wire) -> bool {
        self.part(wire).is_some_and(|part| part.floats)
    }

    /// A hash of the edges of `wire`. Two wires have the same hash if they have the same edges at
    /// the same times.
    pub fn signature(&self, wire: Wire) -> u64 {
        self.activity(wire).map_or(0, |activity| activity.signature)
    }

    /// True if `a` is the inverse of `b` during their latest pulses.
    pub fn are_opposite(&self, a: Wire, b: Wire) -> bool {
        let have_same_edges = match (self.activity(a), self.activity(b)) {
            (Some(a), Some(b)) => a.has_edges_of(b),
            (a, b) => a.is_none() && b.is_none(),
        };
        have_same_edges && self.level(a).zip(self.level(b)).is_some_and(|(a, b)| a != b)
    }
}

fn first_of_part(wire: Wire) -> Wire {
    Wire { bit: wire.bit / 64 * 64, ..wire }
}

fn mask(wire: Wire) -> u64 {
    1 << (wire.bit % 64)
}
