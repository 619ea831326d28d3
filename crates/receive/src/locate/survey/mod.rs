//! One pass over the start of a capture, which records what each wire does. Its memory grows with
//! the number of wires that move, and not with the length of the capture.
//!
//! [`recent`] keeps a wire's last pulses, which show clocks and serial lanes. [`train`] keeps its
//! runs of equal pulses, which show DE and the syncs.

pub(super) mod recent;
pub(super) mod train;

use std::collections::BTreeMap;
use std::ops::ControlFlow;

use lvdssim_link::MAX_LANES;
use lvdssim_wave::{Level, Probe, ReadError, Update, Wave, Wire};

use self::recent::Activity;
use self::train::Pulses;

/// Past the first number of moving wires, further ones are followed only on narrow signals. Past
/// the second, only on signals that are no wider than a channel.
const MANY_WIRES: [usize; 2] = [100_000, 200_000];
pub(super) const NARROW: u32 = 16;
/// The trains are followed for at least this many changes, and then until one frame is this part
/// of all that was read.
const LEAST_TRAIN_CHANGES: u64 = 1 << 18;
const FRAME_PARTS: u64 = 4;

/// A survey is first looked at after this many changes. A look costs about as much as the second
/// number of changes for each wire, so it also waits for those.
pub(super) const FIRST_LOOK: u64 = 1 << 16;
const CHANGES_PER_WIRE: u64 = 32;

/// Up to 64 bits of a net. Each mask has a bit for each of its wires.
#[derive(Default)]
struct Part {
    /// The wires whose last pulses are followed, and those whose trains are.
    recent: u64,
    trains: u64,
    /// The wires that have ever been 0 or 1, and the last such level of each.
    known: u64,
    high: u64,
    /// `known` and `high` before the current instant, if the part was set in that instant.
    before: Option<(u64, u64)>,
    /// Whether its lowest wire is `z`.
    floats: bool,
    /// For each wire, its index in [`Survey::wires`] plus 1, or 0 if it has not moved.
    places: Vec<u32>,
}

struct MovingWire {
    wire: Wire,
    activity: Activity,
    pulses: Option<Box<Pulses>>,
}

#[derive(Default)]
pub(crate) struct Survey {
    /// The lowest wire of each part, in order.
    firsts: Vec<Wire>,
    parts: Vec<Part>,
    /// The parts that are set in the current instant.
    touched: Vec<usize>,
    wires: Vec<MovingWire>,
    time: u64,
    pub changes: u64,
    /// Whether the capture was read to its end.
    pub is_whole: bool,
    train_changes: u64,
    /// The time of the longest run of lines that has vertical blanking beside it.
    longest_frame: u64,
    /// The time up to which the trains were followed, once they are complete.
    trains_end: Option<u64>,
}

impl Survey {
    /// A survey of the last pulses of the wires in `recent`, and of the trains of those in `trains`.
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

    /// Reads `wave` from its start, until `is_enough`. The trains are complete at the `horizon`, or
    /// once some wire has shown a frame and the start of another.
    pub fn read(
        &mut self,
        wave: &mut Wave,
        horizon: u64,
        mut is_enough: impl FnMut(&Survey) -> bool + Send,
    ) -> Result<(), ReadError> {
        let probes: Vec<Probe> = self.firsts.iter().copied().map(Probe::Level).collect();
        let mut has_stopped = false;
        wave.updates(&probes, |updates| {
            updates.iter().for_each(|update| self.set(update));
            self.changes += updates.len() as u64;
            let has_frame = self.train_changes > LEAST_TRAIN_CHANGES
                && self.longest_frame > self.time / FRAME_PARTS;
            if self.trains_end.is_none() && (has_frame || self.time > horizon) {
                self.trains_end = Some(self.time);
                self.parts.iter_mut().for_each(|part| part.trains = 0);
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

    /// Reads `wave` until `is_enough`. That is asked after `first_look` changes, and whenever the
    /// number of changes has doubled.
    pub fn read_until(
        &mut self,
        wave: &mut Wave,
        first_look: u64,
        is_enough: impl Fn(&Survey) -> bool + Send + Sync,
    ) -> Result<(), ReadError> {
        let mut next_look = first_look;
        self.read(wave, u64::MAX, |survey| {
            if survey.changes < next_look.max(CHANGES_PER_WIRE * survey.moving_wires() as u64) {
                return false;
            }
            next_look = 2 * survey.changes;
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

    /// Takes the edges of the current instant. A change that is undone at once is no edge.
    fn end_instant(&mut self) {
        while let Some(index) = self.touched.pop() {
            let part = &mut self.parts[index];
            let (was_known, was_high) = part.before.take().unwrap_or_default();
            let width = part.recent.count_ones();
            let has_room = self.wires.len() < MANY_WIRES[usize::from(width <= NARROW)]
                || width as usize <= MAX_LANES;
            let mut moved = (part.high ^ was_high) & was_known & (part.recent | part.trains);
            while moved != 0 {
                let bit = moved.trailing_zeros() as usize;
                moved &= moved - 1;
                let has_trains = part.trains >> bit & 1 != 0;
                if part.places.get(bit).is_none_or(|&place| place == 0) {
                    if !has_room && !has_trains {
                        part.recent &= !(1 << bit);
                        continue;
                    }
                    let first = self.firsts[index];
                    let wire = Wire { bit: first.bit + bit as u32, ..first };
                    let pulses = has_trains.then(Box::default);
                    self.wires.push(MovingWire { wire, activity: Activity::default(), pulses });
                    part.places.resize(part.places.len().max(bit + 1), 0);
                    part.places[bit] = self.wires.len() as u32;
                }
                let moving = &mut self.wires[part.places[bit] as usize - 1];
                let is_high = part.high >> bit & 1 != 0;
                moving.activity.edge(self.time, is_high);
                if has_trains && let Some(pulses) = &mut moving.pulses {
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

    fn moving(&self, wire: Wire) -> Option<&MovingWire> {
        let place = self.part(wire)?.places.get(wire.bit as usize % 64)?.checked_sub(1)?;
        Some(&self.wires[place as usize])
    }

    /// The wires that have moved at all.
    pub fn moving_wires(&self) -> usize {
        self.wires.len()
    }

    /// The wires that have moved more than a reset would make them.
    pub fn activities(&self) -> impl Iterator<Item = (Wire, &Activity)> {
        let all = self.wires.iter().map(|moving| (moving.wire, &moving.activity));
        all.filter(|(_, activity)| activity.has_moved())
    }

    /// What a wire has done, if it has moved more than a reset would make it.
    pub fn activity(&self, wire: Wire) -> Option<&Activity> {
        Some(&self.moving(wire)?.activity).filter(|activity| activity.has_moved())
    }

    pub fn all_pulses(&self) -> impl Iterator<Item = (Wire, &Pulses)> {
        self.wires.iter().filter_map(|moving| Some((moving.wire, moving.pulses.as_deref()?)))
    }

    pub fn pulses(&self, wire: Wire) -> Option<&Pulses> {
        self.moving(wire)?.pulses.as_deref()
    }

    pub fn has_complete_trains(&self) -> bool {
        self.trains_end.is_some()
    }

    /// The time up to which the trains were followed.
    pub fn trains_end(&self) -> u64 {
        self.trains_end.unwrap_or(self.time)
    }

    /// The last level that a wire had, if it has ever been 0 or 1.
    pub fn level(&self, wire: Wire) -> Option<bool> {
        let part = self.part(wire)?;
        (part.known & mask(wire) != 0).then_some(part.high & mask(wire) != 0)
    }

    /// Whether the signal that has this wire is `z`.
    pub fn floats(&self, wire: Wire) -> bool {
        self.part(wire).is_some_and(|part| part.floats)
    }

    /// A number that two wires share if they are copies, with the same edges at the same times.
    pub fn signature(&self, wire: Wire) -> u64 {
        self.activity(wire).map_or(0, |activity| activity.signature)
    }

    /// Whether two wires have lately been each other's inverse.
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
