//! Which clock some buses change on, or else how long their samples are.

use lvdssim_link::{Mode, SLOTS};
use lvdssim_wave::Wire;

use super::field::Field;
use super::scene::{Lines, Scene};
use crate::assumption::Assumption;
use crate::locate::bus::Bus;
use crate::locate::evidence::{bonus, gcd};
use crate::locate::survey::Survey;
use crate::names;
use crate::pins::{Order, Pins, Strobe, Timebase};
use crate::text;

/// A clock has had this many periods in a row.
const STEADY_PERIODS: u32 = 6;
/// A time is whole periods within this share of one, and all but this share of a bus's changes are.
const ON_BEAT: f64 = 0.2;
const STRAYS: f64 = 0.1;
/// A line is whole periods within this share of one, which is less than a seventh.
const LINE_ON_BEAT: f64 = 0.1;
/// The slot of a link at 20 MHz, below which no receiver locks.
const SLOWEST_SLOT_PS: f64 = 7200.0;
/// The changes of a bus that are looked at in each line.
const CHANGES: usize = 64;

// Of the clocks that fit, the slowest would do; but a flat picture fits divided clocks too.
const WANTED_WIDTH_POINTS: f64 = 8.0;
const NAME_POINTS: f64 = 4.0;
const ANALYZER_POINTS: f64 = 3.5;
const SAME_SCOPE_POINTS: f64 = 1.0;
const SAME_INSTANT_POINTS: f64 = 1.0;
const POINTS_PER_OCTAVE: f64 = 1.25;

/// What words or pixels are sampled by.
#[derive(Clone)]
pub(super) struct Clock {
    bus: Option<Bus>,
    strobe: Strobe,
    /// The time of a word.
    pub period: f64,
    is_nominal: bool,
    /// The words of a line, if there are lines.
    pub words: Option<u64>,
}

/// The period of a wire that ticks.
pub(super) fn period(survey: &Survey, wire: Wire) -> Option<f64> {
    let run = survey.pulses(wire)?.trains[1].best;
    run.period().filter(|_| run.count > STEADY_PERIODS)
}

/// The period of `clock` over its recorded edges, which are in the first line.
fn recorded_period(clock: &Field) -> Option<f64> {
    let times: Vec<u64> = clock.changes.iter().skip(1).step_by(2).map(|change| change.0).collect();
    let periods = times.len().checked_sub(1).filter(|&count| count > STEADY_PERIODS as usize)?;
    Some((times[periods] - times[0]) as f64 / periods as f64)
}

/// The times at which `fields` change, from the start of a line, for each line and field.
struct Changes(Vec<Vec<u64>>);

impl Changes {
    fn of(fields: &[Field], lines: Option<&Lines>) -> Changes {
        let spans = lines.map_or(vec![(0, u64::MAX)], |lines| {
            lines.all.iter().map(|line| (line.start, line.next)).collect()
        });
        let times = |field: &Field, (start, end)| {
            field.within(start..end).iter().take(CHANGES).map(|change| change.0 - start).collect()
        };
        Changes(
            fields
                .iter()
                .flat_map(|field| spans.iter().map(move |&span| times(field, span)))
                .collect(),
        )
    }

    fn intervals(&self) -> impl Iterator<Item = u64> + Clone {
        self.0.iter().flat_map(|times| times.windows(2).map(|pair| pair[1] - pair[0]))
    }

    /// Each bus may have a delay of its own.
    fn keep_to(&self, period: f64) -> bool {
        let from_first =
            self.0.iter().flat_map(|times| times.iter().skip(1).map(|time| time - times[0]));
        let strays =
            from_first.clone().filter(|&time| !is_whole(time as f64 / period, ON_BEAT)).count();
        strays as f64 <= STRAYS * from_first.count() as f64
    }
}

fn is_whole(periods: f64, within: f64) -> bool {
    (periods - periods.round()).abs() < within
}

impl Scene<'_, '_> {
    /// The clock of `fields`, which are in `scope` and have `channels` pixels a word.
    pub fn clock(
        &self,
        fields: &[Field],
        lines: Option<&Lines>,
        scope: &str,
        channels: usize,
    ) -> Option<Clock> {
        let changes = Changes::of(fields, lines);
        let lengths: Vec<f64> = lines
            .iter()
            .flat_map(|own| [Some(own.raster.run.width as f64), own.raster.run.period()])
            .flatten()
            .collect();
        let words = |period: f64| lengths.first().map(|width| (width / period).round() as u64);
        // A line that is too long or too short now and then moves the mean distance.
        let fits = |period: f64| {
            changes.keep_to(period)
                && lengths
                    .first()
                    .is_none_or(|width| is_whole(width / period, LINE_ON_BEAT) && *width >= period)
        };
        let fits_all = |period: f64| {
            fits(period) && lengths.iter().all(|length| is_whole(length / period, LINE_ON_BEAT))
        };
        let wanted =
            self.clues.options.wanted_size().map(|size| u64::from(size.0) / channels as u64);
        let is_wanted = |period: f64| wanted.is_some() && words(period) == wanted;
        let is_given = !self.clues.given.clocks.is_empty();

        let mut clocks: Vec<(f64, Clock)> = Vec::new();
        for field in &self.clocks {
            let usual = period(self.clues.survey, field.bus.wires[0]);
            // After a stop, the clock may have another rate than during these lines.
            let mut periods = usual.into_iter().chain(usual.and(lines).and(recorded_period(field)));
            let Some(own) =
                periods.find(|&period| fits(period)).or(is_given.then_some(usual).flatten())
            else {
                continue;
            };
            // A serializer's fast clock may be the only one, with words that are loaded on every seventh.
            let word = own * SLOTS as f64;
            let is_fast = if wanted.is_some() {
                is_wanted(word)
            } else {
                own < SLOWEST_SLOT_PS
                    && self.clues.analyzer.is_none()
                    && fields.iter().any(|field| field.changes.len() > 2 * CHANGES)
            };
            let is_serial = lines.is_some()
                && is_fast
                && fits_all(word)
                && fields.iter().all(|own| own.width() == SLOTS);
            let nth = if is_serial { SLOTS as u32 } else { 1 };
            let Some((is_rising, lag)) =
                edge(field, own, lines.map(|own| own.all[0].start), fields)
                    .or(is_given.then_some((true, 1.0)))
            else {
                continue;
            };
            let period = own * f64::from(nth);
            let name = field.bus.name();
            let points = bonus(
                names::says_clock(&name.to_lowercase())
                    || names::says(name, &[names::Word::ClockEnable]),
                NAME_POINTS,
            ) + bonus(field.bus.scope() == scope, SAME_SCOPE_POINTS)
                + bonus(lag < ON_BEAT, SAME_INSTANT_POINTS)
                + POINTS_PER_OCTAVE * (own / self.clues.tick as f64).log2()
                - bonus(!fits_all(own), NAME_POINTS);
            let (bus, strobe) = (Some(field.bus.clone()), Strobe::Edge { is_rising, nth });
            let is_nominal = self.clues.analyzer.is_some();
            clocks.push((points, Clock { bus, strobe, period, is_nominal, words: words(period) }));
        }
        let start = lines.map_or(0, |own| own.all[0].start);
        let ticking = |period: u64, is_nominal| Clock {
            bus: None,
            strobe: Strobe::Tick { origin: start % period },
            period: period as f64,
            is_nominal,
            words: words(period as f64),
        };
        if let Some(sample) =
            self.clues.analyzer.as_ref().and_then(|own| own.sample).filter(|_| !is_given)
        {
            let points = ANALYZER_POINTS + SAME_SCOPE_POINTS + SAME_INSTANT_POINTS;
            clocks.push((
                points + POINTS_PER_OCTAVE * (sample as f64 / self.clues.tick as f64).log2(),
                ticking(sample, true),
            ));
        } else if clocks.is_empty() && !is_given {
            // With no clock in the file, the changes themselves must show how long a word is.
            let (tick, lines) =
                (self.clues.tick, lengths.iter().map(|length| length.round() as u64));
            let grid = changes.0.iter().flatten().copied().chain(lines).fold(0, gcd).max(1);
            let is_dense = changes.intervals().any(|interval| interval == grid);
            let of_width =
                lengths.first().zip(wanted).map(|(width, words)| *width as u64 / words.max(1));
            let period =
                of_width.filter(|&own| own > 0 && grid % own == 0 && is_wanted(own as f64));
            let period = period.or(is_dense.then_some(grid));
            let period = self
                .clues
                .options
                .sample_rate
                .and(Some(tick))
                .filter(|_| period.is_none())
                .or(period);
            clocks.extend(period.map(|period| {
                (0.0, ticking(period, period == tick || self.clues.analyzer.is_some()))
            }));
        }
        clocks
            .retain(|(_, clock)| clock.words.is_none_or(|words| words <= Mode::MAX_ACTIVE.into()));
        let rank = |(points, clock): &(f64, Clock)| {
            points + bonus(is_wanted(clock.period), WANTED_WIDTH_POINTS)
        };
        clocks.into_iter().rev().max_by(|a, b| rank(a).total_cmp(&rank(b))).map(|(_, clock)| clock)
    }

    /// What every link on `clock` has.
    pub fn pins(&self, clock: &Clock, order: Order) -> Pins {
        let nth = clock.strobe.nth();
        let clocks = clock.bus.iter().map(|bus| bus.pin(&self.clues.given.inverted)).collect();
        let mut pins =
            Pins::new(clocks, Vec::new(), (clock.period / f64::from(nth)).round() as u64, order);
        let sample = self.clues.analyzer.as_ref().and_then(|own| own.sample).unwrap_or(pins.period);
        pins.strobe = clock.strobe;
        pins.time = Timebase::of(sample, self.clues.options.sample_rate, clock.is_nominal);
        if clock.bus.is_none() && self.clues.analyzer.is_none() {
            let note = format!(
                "the file has no clock for these signals, so one is taken to tick every {} ps; dump the clock too",
                pins.period
            );
            pins.assume(
                Assumption::new(Assumption::CLOCK, "times of the changes", "--clock"),
                note,
            );
        }
        pins
    }
}

impl Clock {
    /// What it says for the buses being a link's.
    pub fn evidence(&self) -> String {
        let words = self
            .words
            .map(|words| format!(", {} a line", text::count(words, "clock")))
            .unwrap_or_default();
        match (&self.bus, self.strobe) {
            (Some(bus), Strobe::Edge { is_rising, nth }) => {
                let (which, edge) = (
                    if nth > 1 { "every seventh" } else { "the" },
                    if is_rising { "rising" } else { "falling" },
                );
                format!("they change on {which} {edge} edge of {}{words}", bus.path())
            }
            _ => format!("the file has one sample for each clock{words}"),
        }
    }
}

/// Whether the edge of `clock` that last comes before a change is a rising one, and how many
/// periods before. The change is the `start` of a line, or else the last of `fields`.
fn edge(clock: &Field, period: f64, start: Option<u64>, fields: &[Field]) -> Option<(bool, f64)> {
    let first = clock.changes.get(2).filter(|_| clock.changes.len() > 4)?.0;
    let time = start.or_else(|| {
        fields.iter().find_map(|field| field.within(first..u64::MAX).first()).map(|change| change.0)
    });
    let lag = |&(edge, level): &(u64, u128)| {
        let periods = (time.unwrap_or(first) as f64 - edge as f64) / period;
        // The period is a mean, and an edge may be a hair after it.
        (level != 0, (periods + 0.01).rem_euclid(1.0))
    };
    let [one, other] = [2, 3].map(|at| lag(&clock.changes[at]));
    Some(if one.1 < other.1 { one } else { other })
}
