//! The recorded values of a bus, and measurements of its activity.

use std::ops::Range;
use std::rc::Rc;

use lvdssim_link::SLOTS;

use super::raster::Line;
use crate::locate::bus::Bus;

/// A bus is busy if it has this many changes per line. Slow control registers have fewer.
const BUSY_CHANGES: usize = 12;
/// A bus is a counter if at least this fraction of its changes are steps of one.
const COUNTER_STEP_SHARE: f64 = 0.8;
/// The minimum number of such steps in a counter.
const MIN_COUNTER_STEPS: usize = 8;
/// A bus is a shift register if more than this fraction of its changes are equal shifts. The other
/// changes are loads, or move only zeros.
const SHIFT_SHARE: f64 = 0.4;
/// The number of changes that are compared to decide if one bus is a copy of another.
const COMPARED_CHANGES: usize = 256;

/// A time, and the value from that time on. Unknown bits are 0.
pub(super) type Change = (u64, u128);

#[derive(Clone)]
pub(super) struct BusTrace {
    pub bus: Bus,
    pub changes: Rc<[Change]>,
}

/// How some buses behave during lines and during horizontal blanking.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct BusActivity {
    pub toggles: bool,
    pub is_busy: bool,
    /// True if each bus has one idle value in the middle of every blanking interval, and some bus
    /// leaves its idle value during a line.
    pub is_gated: bool,
    /// Like `is_gated`, but the buses keep their idle values for the whole blanking interval, as
    /// when DE masks them.
    pub is_gated_exactly: bool,
}

impl BusTrace {
    /// Like [`Bus::slice`], with a positive `step`.
    pub fn slice(&self, first: usize, step: usize, count: usize) -> BusTrace {
        let part = |value: u128| {
            (0..count).fold(0, |part, at| part | (value >> (first + step * at) & 1) << at)
        };
        let mut changes: Vec<Change> =
            self.changes.iter().map(|&(time, value)| (time, part(value))).collect();
        changes.dedup_by_key(|&mut (_, value)| value);
        BusTrace { bus: self.bus.slice(first, step as isize, count), changes: changes.into() }
    }

    /// A copy in which all bits outside `mask` are low.
    pub fn masked(&self, mask: u128) -> BusTrace {
        let mut changes: Vec<Change> =
            self.changes.iter().map(|&(time, value)| (time, value & mask)).collect();
        changes.dedup_by_key(|&mut (_, value)| value);
        BusTrace { bus: self.bus.clone(), changes: changes.into() }
    }

    pub fn width(&self) -> usize {
        self.bus.width()
    }

    pub fn at(&self, time: u64) -> u128 {
        let later = self.changes.partition_point(|&(start, _)| start <= time);
        later.checked_sub(1).map_or(0, |at| self.changes[at].1)
    }

    /// The changes after the start of `span`, and before its end.
    pub fn within(&self, span: Range<u64>) -> &[Change] {
        let later = &self.changes[self.changes.partition_point(|&(time, _)| time <= span.start)..];
        &later[..later.partition_point(|&(time, _)| time < span.end)]
    }

    /// The total time within `span` for which the value is not 0.
    pub fn time_high(&self, span: Range<u64>) -> u64 {
        let starts =
            [span.start].into_iter().chain(self.within(span.clone()).iter().map(|&(time, _)| time));
        let ends = starts.clone().skip(1).chain([span.end]);
        starts
            .zip(ends)
            .filter(|&(start, _)| self.at(start) != 0)
            .map(|(start, end)| end - start)
            .sum()
    }

    /// The pulses of `bit` at the given level. A pulse is left out unless both its edges were
    /// recorded.
    pub fn pulses(&self, bit: usize, is_high: bool) -> impl Iterator<Item = Range<u64>> {
        let level = move |&(_, value): &Change| value >> bit & 1 != 0;
        let mut edges: Vec<Change> = self.changes.to_vec();
        edges.dedup_by_key(|change| level(change));
        (2..edges.len()).filter_map(move |at| {
            (level(&edges[at - 1]) == is_high).then_some(edges[at - 1].0..edges[at].0)
        })
    }

    pub fn activity(&self, lines: &[Line]) -> BusActivity {
        BusActivity::of(std::slice::from_ref(self), lines)
    }

    pub fn is_counter(&self) -> bool {
        let steps =
            self.changes.windows(2).filter(|pair| pair[0].1.abs_diff(pair[1].1) == 1).count();
        steps >= MIN_COUNTER_STEPS && steps as f64 >= COUNTER_STEP_SHARE * self.changes.len() as f64
    }

    /// True if `later` is a copy of this trace, delayed by less than half a line.
    pub fn is_delayed_in(&self, later: &BusTrace, lines: &[Line]) -> bool {
        let changes = |trace: &BusTrace, delay: u64| -> Vec<Change> {
            let all =
                lines.iter().flat_map(|line| trace.within(line.start + delay..line.next + delay));
            all.take(COMPARED_CHANGES).map(|&(time, value)| (time - delay, value)).collect()
        };
        let original = changes(self, 0);
        let (Some(&(time, value)), Some(line)) = (original.first(), lines.first()) else {
            return false;
        };
        let reach = (line.next - line.start) / 2;
        let is_delay = |delay: u64| {
            // A clock's period may differ by a picosecond from one cycle to the next.
            let holds = |trace: &BusTrace, time: u64, value| {
                trace.at(time + delay / 8) == value || trace.at(time) == value
            };
            original.iter().all(|&(time, value)| holds(later, time + delay, value))
                && changes(later, delay).iter().all(|&(time, value)| holds(self, time, value))
        };
        original != changes(later, 0)
            && later
                .within(time..time + reach)
                .iter()
                .filter(|&&(_, later_value)| later_value == value)
                .take(4)
                .any(|&(later_time, _)| is_delay(later_time - time))
    }
}

impl BusActivity {
    pub fn of(traces: &[BusTrace], lines: &[Line]) -> BusActivity {
        let idle_value =
            |trace: &BusTrace| lines.first().map(|line| trace.at(line.mid_blanking().start));
        let holds = |trace: &BusTrace, span: Range<u64>| {
            Some(trace.at(span.start)) == idle_value(trace) && trace.within(span).is_empty()
        };
        let each = || traces.iter().flat_map(|trace| lines.iter().map(move |line| (trace, line)));
        let is_gated = each().all(|(trace, line)| holds(trace, line.mid_blanking()))
            && !each().all(|(trace, line)| holds(trace, line.start..line.end));
        // A bus may settle a little after DE does.
        let between = |line: &Line| {
            line.end + (line.next - line.end) / 1024..line.next - (line.next - line.end) / 1024 - 1
        };
        let changes = |trace: &BusTrace| {
            lines.iter().map(|line| trace.within(line.start..line.end).len()).sum::<usize>()
        };
        BusActivity {
            toggles: traces.iter().any(|trace| trace.changes.len() > 1),
            is_busy: !lines.is_empty()
                && traces.iter().any(|trace| changes(trace) >= BUSY_CHANGES * lines.len()),
            is_gated,
            is_gated_exactly: is_gated && each().all(|(trace, line)| holds(trace, between(line))),
        }
    }
}

/// True if `words` are the shift registers of a serializer or a deserializer: they change many times
/// per line, mostly by moving their bits one or two places.
pub(super) fn are_shift_registers(words: &[BusTrace], lines: &[Line]) -> bool {
    let steps = || words.iter().flat_map(|trace| trace.changes.windows(2));
    let is_usual_step = |places: usize, [from, to]: [usize; 2]| {
        let is_shift = |step: &&[Change]| {
            let moved = step[from].1 >> places;
            moved != 0 && moved == step[to].1 & ((1 << (SLOTS - places)) - 1)
        };
        steps().filter(is_shift).count() as f64 > SHIFT_SHARE * steps().count() as f64
    };
    steps().count() >= BUSY_CHANGES * words.len() * lines.len().max(1)
        && [1, 2].into_iter().any(|by| is_usual_step(by, [0, 1]) || is_usual_step(by, [1, 0]))
}

/// True if each trace in `later` is a delayed copy of the trace with the same index in `earlier`.
/// Pairs of constant traces are ignored, but at least one pair must toggle.
pub(super) fn are_delayed_in(earlier: &[BusTrace], later: &[BusTrace], lines: &[Line]) -> bool {
    let toggling = || {
        earlier
            .iter()
            .zip(later)
            .filter(|(first, other)| first.changes.len().max(other.changes.len()) > 1)
    };
    earlier.len() == later.len()
        && toggling().next().is_some()
        && toggling().all(|(first, other)| first.is_delayed_in(other, lines))
}

/// The two halves of a list of buses, which may be the two channels of a link.
pub(super) struct Halves<'a> {
    pub traces: [&'a [BusTrace]; 2],
    /// The path of the first bus of each half, in lower case.
    pub paths: [String; 2],
    pub activity: [BusActivity; 2],
    /// True if one half is a delayed copy of the other.
    pub are_copies: bool,
    /// True if the halves have the same values at all times.
    pub are_equal: bool,
}

impl<'a> Halves<'a> {
    pub fn new(all: &'a [BusTrace], lines: &[Line]) -> Halves<'a> {
        let (first, second) = all.split_at(all.len() / 2);
        Halves {
            traces: [first, second],
            paths: [first, second].map(|half| half[0].bus.whole().to_lowercase()),
            activity: [first, second].map(|half| BusActivity::of(half, lines)),
            are_copies: are_delayed_in(first, second, lines)
                || are_delayed_in(second, first, lines),
            are_equal: first.iter().zip(second).all(|(a, b)| a.changes == b.changes),
        }
    }
}
