//! What every wire of a waveform has been doing lately.

use lvdssim_link::{CLOCK_WORD, MAX_LANES, SLOTS};
use lvdssim_wave::{Bits, Change, Kind, Level, Net, Sample, Signal, Wire};

use crate::locate::evidence::gcd;
use crate::measure::clock::Shape;

/// The pulses of a wire that are remembered.
const PULSES: usize = 32;
/// A longer pulse counts as this long, so that sums of them fit.
const LONGEST: u64 = 1 << 56;
/// Lanes are not looked for on a wider bus.
pub(super) const MAX_WIDTH: u32 = 64;
/// Once this many wires move, further ones are followed only on narrow signals; and past the
/// second figure, only on those that are no wider than a channel.
const MANY_WIRES: [usize; 2] = [100_000, 400_000];
pub(super) const NARROW: u32 = 16;
/// A longer period, in picoseconds, is more likely a line's than a link clock's.
pub(super) const SLOW: u64 = 200_000;
/// The edges that a reset alone gives a wire.
const RESET_EDGES: u64 = 2;
/// Pulses and periods are alike within this part of a period, which is less than a slot.
const ALIKE_PARTS: u64 = 10;
/// A clock has this many periods, with at most one pulse in this many unlike the one before.
const CLOCK_PERIODS: usize = 4;
const CLOCK_STRAYS: u64 = 4;
/// A pulse of more slots than this says nothing of the grid, since the period is known only roughly.
const SHORT_PULSE: f64 = 30.0;
/// A pulse is whole slots long within this, and a lane has one in this many that is not.
const GRID_TOLERANCE: f64 = 0.35;
const GRID_STRAYS: usize = 10;
/// A lane that is black in blanking holds its level for at least this many words.
const RESTING_WORDS: f32 = 4.0;
/// The pulses of P and N are alike within this part of their length.
const PAIR_PARTS: u64 = 4;

/// A wire that has moved.
#[derive(Clone, Default)]
pub(super) struct Activity {
    pub high: bool,
    pub edges: u64,
    /// How often a pulse was unlike the last one of its level.
    pub irregular: u64,
    last: u64,
    before_last: u64,
    /// The longest pulse since the first that a reset does not explain.
    longest: f32,
    /// The time before edge `n` is at `n % PULSES`.
    widths: [f32; PULSES],
}

/// How a wire that ticks like a clock does it.
#[derive(Debug, Clone, Copy)]
pub(super) struct Beat {
    pub period: u64,
    /// The slots for which it is high.
    pub high: f64,
}

impl Beat {
    /// How far, in slots, its high time is from a clock lane's.
    pub fn off_shape(self) -> f64 {
        (self.high - f64::from(CLOCK_WORD.count_ones())).abs()
    }

    /// How far, in slots, its high time is from half its period.
    pub fn off_even(self) -> f64 {
        (self.high - SLOTS as f64 / 2.0).abs()
    }

    pub fn is_proper(self) -> bool {
        Shape::high_for(self.high).is_proper()
    }

    pub fn is_shaped(self) -> bool {
        Shape::high_for(self.high).is_shaped()
    }
}

impl Activity {
    /// Whether it has moved more than a reset would make it.
    pub fn has_moved(&self) -> bool {
        self.edges > RESET_EDGES
    }

    fn edge(&mut self, time: u64, high: bool) {
        self.high = high;
        if time == self.last && self.edges > 0 {
            // A pulse of no length, from the simulator's own steps.
            (self.edges, self.last) = (self.edges - 1, self.before_last);
            return;
        }
        let width = time - self.last;
        let (other, same) = (self.width(0), self.width(1));
        self.irregular +=
            u64::from(self.has_moved() && width.abs_diff(same) > (same + other) / ALIKE_PARTS);
        self.widths[self.edges as usize % PULSES] = width as f32;
        self.longest = if self.has_moved() { self.longest.max(width as f32) } else { 0.0 };
        (self.edges, self.before_last, self.last) = (self.edges + 1, self.last, time);
    }

    /// The length of the pulse that ended `age` edges ago.
    fn width(&self, age: usize) -> u64 {
        (self.widths[(self.edges as usize).wrapping_sub(age + 1) % PULSES] as u64).min(LONGEST)
    }

    /// The last pulses, the latest first.
    fn widths(&self) -> impl Iterator<Item = u64> + Clone {
        (0..self.edges.saturating_sub(1).min(PULSES as u64) as usize).map(|age| self.width(age))
    }

    pub fn beat(&self) -> Option<Beat> {
        let widths: Vec<u64> = self.widths().collect();
        let pulses =
            widths.chunks_exact(2).map(|two| (two[0] + two[1], two[usize::from(self.high)]));
        let mut pulses: Vec<(u64, u64)> = pulses.collect();
        pulses.sort_unstable();
        let &(period, _) =
            pulses.get(pulses.len() / 2).filter(|_| pulses.len() >= CLOCK_PERIODS)?;
        let all = pulses.len();
        pulses.retain(|(other, _)| other.abs_diff(period) <= period / ALIKE_PARTS);
        let [time, high] = pulses.iter().fold([0, 0], |[time, high], (a, b)| [time + a, high + b]);
        let is_most = 3 * pulses.len() >= 2 * all;
        let steady = is_most && CLOCK_STRAYS * self.irregular <= self.edges && period > 0;
        steady.then(|| Beat {
            period: time / pulses.len() as u64,
            high: SLOTS as f64 * high as f64 / time as f64,
        })
    }

    /// The lengths in slots of the last short pulses, if nearly all are whole numbers.
    fn on_grid(&self, period: u64) -> Option<impl Iterator<Item = u64> + Clone> {
        let slots = self.widths().map(move |width| width as f64 * SLOTS as f64 / period as f64);
        let short = slots.filter(|&slots| slots < SHORT_PULSE);
        let is_whole = |slots: &f64| (slots - slots.round().max(1.0)).abs() <= GRID_TOLERANCE;
        let whole = short.clone().filter(is_whole);
        let strays = short.clone().count() - whole.clone().count();
        (GRID_STRAYS * strays <= short.count()).then(|| whole.map(|n| n.round() as u64))
    }

    /// Whether it could be a lane of a link with this clock period.
    pub fn fits(&self, period: u64) -> bool {
        self.on_grid(period).is_some()
    }

    /// Whether most of its last pulses are short, as those of a lane that carries DE always are.
    pub fn is_busy(&self, period: u64) -> bool {
        self.on_grid(period).is_some_and(|short| 2 * short.count() > self.widths().count())
    }

    /// Whether it has held its level for some words, which random bits do not.
    pub fn has_rested(&self, period: u64) -> bool {
        self.longest >= RESTING_WORDS * period as f32
    }

    /// Whether a slower clock, at two slots or more, cannot have made its last pulses.
    pub fn has_odd_pulse(&self, period: u64) -> bool {
        let gcd = self.on_grid(period).into_iter().flatten().fold(0, gcd);
        gcd == 1
    }

    /// Whether it sends changing words of seven slots in this clock period.
    pub fn is_serial(&self, period: u64) -> bool {
        self.irregular > 0
            && self.on_grid(period).is_some_and(|mut slots| {
                let within_words = slots.clone().filter(|slots| slots % SLOTS as u64 != 0).count();
                within_words >= 2 && slots.any(|slots| slots > 1)
            })
    }
}

pub(super) struct Survey {
    nets: Vec<NetState>,
    /// For each bit of a net that has moved, its place in `wires`, from 1.
    places: Vec<u32>,
    pub wires: Vec<(Wire, Activity)>,
    pub changes: u64,
}

#[derive(Clone, Copy, Default)]
struct NetState {
    width: u32,
    /// Where its bits are in `places`.
    first: Option<u32>,
    /// The bits that have ever been known, and the last known level of each.
    known: u64,
    high: u64,
    /// Whether it is `z`, by its lowest bit.
    floats: bool,
}

impl Survey {
    /// A survey of `signals`, in a file of at most so many `nets`, and the nets whose changes it takes.
    pub fn new<'a>(nets: usize, signals: impl Iterator<Item = &'a Signal>) -> (Survey, Vec<Net>) {
        let (mut states, mut nets) = (vec![NetState::default(); nets], Vec::new());
        for signal in signals {
            if let Some(state) = states.get_mut(signal.net().index()).filter(|s| s.width == 0) {
                state.width = signal.width();
                nets.push(signal.net());
            }
        }
        (Survey { nets: states, places: Vec::new(), wires: Vec::new(), changes: 0 }, nets)
    }

    pub fn push(&mut self, changes: &[Change]) {
        self.changes += changes.len() as u64;
        for change in changes {
            if let Sample::Bits(bits) = change.value {
                self.set(change.net, change.time, bits);
            }
        }
    }

    fn set(&mut self, net: Net, time: u64, bits: Bits) {
        let Some(state) = self.nets.get_mut(net.index()).filter(|s| s.width > 0) else { return };
        let known = !bits.unknown() & u64::MAX >> (MAX_WIDTH - state.width);
        let mut moved = (bits.high() ^ state.high) & known & state.known;
        state.high = state.high & !known | bits.high() & known;
        state.known |= known;
        state.floats = bits.level(0) == Level::Floating;
        let has_room = self.wires.len() < MANY_WIRES[usize::from(state.width <= NARROW)]
            || state.width as usize <= MAX_LANES;
        if moved != 0 && has_room && state.first.is_none() {
            state.first = Some(self.places.len() as u32);
            self.places.resize(self.places.len() + state.width as usize, 0);
        }
        while let Some(first) = state.first.filter(|_| moved != 0) {
            let bit = moved.trailing_zeros();
            moved &= moved - 1;
            let place = &mut self.places[(first + bit) as usize];
            if *place == 0 && has_room {
                self.wires.push((Wire { net, bit }, Activity::default()));
                *place = self.wires.len() as u32;
            }
            if let Some(at) = place.checked_sub(1) {
                self.wires[at as usize].1.edge(time, state.high >> bit & 1 != 0);
            }
        }
    }

    /// What a wire has done, if it has moved more than a reset would make it.
    pub fn activity(&self, wire: Wire) -> Option<&Activity> {
        let state = self.nets.get(wire.net.index()).filter(|state| wire.bit < state.width)?;
        let place = self.places[(state.first? + wire.bit) as usize].checked_sub(1)?;
        Some(&self.wires[place as usize].1).filter(|activity| activity.has_moved())
    }

    /// The last level that a wire had, if it has had one.
    pub fn level(&self, wire: Wire) -> Option<bool> {
        let state = self.nets.get(wire.net.index()).filter(|state| wire.bit < state.width)?;
        (state.known >> wire.bit & 1 != 0).then_some(state.high >> wire.bit & 1 != 0)
    }

    pub fn floats(&self, net: Net) -> bool {
        self.nets.get(net.index()).is_some_and(|state| state.floats)
    }

    /// Whether two wires have lately been each other's inverse.
    pub fn are_opposite(&self, a: Wire, b: Wire) -> bool {
        let alike = match (self.activity(a), self.activity(b)) {
            (Some(a), Some(b)) => {
                let mut widths = a.widths().zip(b.widths()).take(PULSES / 2);
                a.last.abs_diff(b.last) <= a.width(0) / PAIR_PARTS
                    && widths.all(|(a, b)| a.abs_diff(b) <= a / PAIR_PARTS)
            }
            (a, b) => a.is_none() && b.is_none(),
        };
        alike && self.level(a).zip(self.level(b)).is_some_and(|(a, b)| a != b)
    }
}

pub(super) fn is_followed(signal: &Signal) -> bool {
    signal.kind() == Kind::Bits && (1..=MAX_WIDTH).contains(&signal.width())
}
