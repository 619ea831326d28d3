//! Finds the clock on which some buses change. If the file has no clock, finds their sample period.

use lvdssim_link::{Mode, SLOTS};

use super::bus_trace::BusTrace;
use super::context::{Lines, SearchContext};
use super::edges::RecordedClock;
use crate::assumption::Assumption;
use crate::locate::bus::Bus;
use crate::locate::evidence::gcd;
use crate::pins::{Order, Pins, Strobe, Timebase};
use crate::text;

/// A time counts as a whole number of periods if it is within this fraction of a period.
const EDGE_TOLERANCE: f64 = 0.2;
/// The maximum fraction of the changes of a bus that may be between clock edges.
const MAX_OFF_EDGE_SHARE: f64 = 0.1;
/// The tolerance for the length of a line, as a fraction of a period. It must be less than 1/7.
const LINE_TOLERANCE: f64 = 0.1;
/// The slot time of a 20 MHz link. No receiver locks to a slower link.
const SLOWEST_SLOT_PS: f64 = 7200.0;
/// The number of changes of a bus that are examined in each line.
const CHANGES_PER_LINE: usize = 24;
/// With more changes than this, it is not by chance that a bus changes only on every seventh edge.
const BUSY_CHANGES: usize = 128;

/// The clock with which words or pixels are sampled.
#[derive(Clone)]
pub(super) struct Clock {
    bus: Option<Bus>,
    strobe: Strobe,
    /// The duration of a word, in picoseconds.
    pub period: f64,
    /// True if the file's times only count samples, and are not real times.
    pub is_nominal: bool,
    /// The number of active words in a line, if there are lines.
    pub words: Option<u64>,
}

/// How well a clock fits some buses. Fields are compared in order. The slowest clock that fits is
/// usually right, but a flat picture also fits divided clocks.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Fit {
    gives_wanted_width: bool,
    has_whole_line_total: bool,
    is_named: bool,
    /// The logarithm of the period, in coarse steps so that rounding errors have no effect.
    log_period: i32,
    is_in_same_scope: bool,
    changes_with_buses: bool,
}

/// The times at which some buses change.
struct Changes {
    /// For each line and bus, the start of the line and the first changes after it.
    in_lines: Vec<(u64, Vec<u64>)>,
    /// The start and the end of the active part of the first line.
    line: Option<(u64, u64)>,
    /// The start of the line directly after the first, if that line was recorded.
    next_line: Option<u64>,
}

impl Changes {
    fn of(traces: &[BusTrace], lines: Option<&Lines>) -> Changes {
        let all = lines.map_or(&[][..], |lines| &lines.all);
        let mut spans: Vec<_> = all.iter().map(|line| line.start..line.next).collect();
        if all.is_empty() {
            spans.push(0..u64::MAX);
        }
        let mut in_lines = Vec::new();
        for trace in traces {
            for span in &spans {
                let times =
                    trace.within(span.clone()).iter().take(CHANGES_PER_LINE).map(|&(time, _)| time);
                in_lines.push((span.start, times.collect()));
            }
        }
        let next_line = all.get(1).filter(|next| next.y == all[0].y + 1).map(|next| next.start);
        Changes { in_lines, line: all.first().map(|line| (line.start, line.end)), next_line }
    }

    /// A time at which the buses change: the start of the first line, or else a late change.
    fn reference(&self) -> Option<u64> {
        let last_changes = self.in_lines.iter().filter_map(|(_, times)| times.last().copied());
        self.line.map(|(start, _)| start).or(last_changes.min())
    }

    /// The length of the first line, if a word lasts `nth` periods of `clock`. `None` if the buses
    /// do not change on that grid.
    fn fit(&self, clock: &RecordedClock, nth: u32) -> Option<LineFit> {
        let words = |from, to| Some((clock.cycles(to)? - clock.cycles(from)?) / f64::from(nth));
        let mut fit = LineFit { words: None, has_whole_total: true };
        if let Some((start, end)) = self.line {
            let width = words(start, end)
                .filter(|&width| is_whole(width, LINE_TOLERANCE) && width > 0.5)?;
            let total = self.next_line.and_then(|next| words(start, next));
            fit.words = Some(width.round() as u64);
            fit.has_whole_total = total.is_none_or(|total| is_whole(total, LINE_TOLERANCE));
        }
        // Each bus may have a different delay, so distances are measured from its first change.
        let mut all = 0.0;
        let mut off_edge = 0.0;
        for (_, times) in &self.in_lines {
            for distance in times.iter().skip(1).filter_map(|&time| words(times[0], time)) {
                all += 1.0;
                off_edge += f64::from(!is_whole(distance, EDGE_TOLERANCE));
            }
        }
        (off_edge <= MAX_OFF_EDGE_SHARE * all).then_some(fit)
    }
}

struct LineFit {
    words: Option<u64>,
    has_whole_total: bool,
}

fn is_whole(periods: f64, within: f64) -> bool {
    (periods - periods.round()).abs() < within
}

impl SearchContext<'_, '_> {
    /// The best clock for `traces`, which are in `scope` and carry `channels` pixels per word.
    pub fn clock(
        &self,
        traces: &[BusTrace],
        lines: Option<&Lines>,
        scope: &str,
        channels: usize,
    ) -> Option<Clock> {
        let changes = Changes::of(traces, lines);
        let wanted = self.wanted_width().map(|width| width / channels as u64);
        let on_edges = |clock| self.on_edges(clock, traces, &changes, scope, wanted);
        let mut clocks: Vec<(Fit, Clock)> = self.clocks.iter().filter_map(on_edges).collect();
        let sample = self.inputs.analyzer.as_ref().and_then(|analyzer| analyzer.sample);
        if self.inputs.given.clocks.is_empty() && (sample.is_some() || clocks.is_empty()) {
            let period = sample.or_else(|| self.sample_time(&changes, wanted));
            clocks.extend(period.map(|period| self.on_ticks(period, &changes)));
        }
        clocks
            .retain(|(_, clock)| clock.words.is_none_or(|words| words <= Mode::MAX_ACTIVE.into()));
        let rank = |(fit, clock): &(Fit, Clock)| Fit {
            gives_wanted_width: wanted.is_some() && clock.words == wanted,
            ..*fit
        };
        clocks.into_iter().rev().max_by_key(rank).map(|(_, clock)| clock)
    }

    /// Evaluates `clock`, and chooses its best name. `None` if `traces` do not change on its edges,
    /// unless the user named the clock.
    fn on_edges(
        &self,
        clock: &RecordedClock,
        traces: &[BusTrace],
        changes: &Changes,
        scope: &str,
        wanted: Option<u64>,
    ) -> Option<(Fit, Clock)> {
        let is_given = !self.inputs.given.clocks.is_empty();
        let usual = clock.usual_period(self.inputs.survey)?;
        let period = changes.line.and_then(|(start, _)| clock.period_at(start)).unwrap_or(usual);
        let by_time = || {
            let words =
                changes.line.map(|(start, end)| ((end - start) as f64 / period).round() as u64);
            LineFit { words, has_whole_total: false }
        };
        let fit = changes.fit(clock, 1).or_else(|| is_given.then(by_time))?;

        // The file may have only the serializer's bit clock. Words then change on every seventh
        // edge.
        let is_fast = period < SLOWEST_SLOT_PS
            && self.inputs.analyzer.is_none()
            && traces.iter().any(|trace| trace.changes.len() > BUSY_CHANGES);
        let is_serial = |serial: &LineFit| {
            serial.has_whole_total
                && if wanted.is_some() { serial.words == wanted } else { is_fast }
        };
        let are_words = changes.line.is_some() && traces.iter().all(|trace| trace.width() == SLOTS);
        let serial =
            are_words.then(|| changes.fit(clock, SLOTS as u32)).flatten().filter(is_serial);
        let nth = if serial.is_some() { SLOTS as u32 } else { 1 };

        let edge = changes.reference().and_then(|time| clock.edge_before(time, period));
        let (is_rising, lag) = edge.unwrap_or((true, period));
        let bus = *clock.names.iter().find(|bus| bus.scope() == scope).or(clock.names.first())?;
        let rank = Fit {
            gives_wanted_width: false,
            has_whole_line_total: fit.has_whole_total,
            is_named: clock.is_named,
            log_period: log_period(period),
            is_in_same_scope: bus.scope() == scope,
            changes_with_buses: lag < EDGE_TOLERANCE * period,
        };
        let clock = Clock {
            bus: Some(bus.clone()),
            strobe: Strobe::Edge { is_rising, nth },
            period: period * f64::from(nth),
            is_nominal: self.inputs.analyzer.is_some(),
            words: serial.unwrap_or(fit).words,
        };
        Some((rank, clock))
    }

    /// The duration of a word in a file that has no clock, derived from the times of the changes.
    fn sample_time(&self, changes: &Changes, wanted: Option<u64>) -> Option<u64> {
        let width = changes.line.map(|(start, end)| end - start);
        let total = changes.line.zip(changes.next_line).map(|((start, _), next)| next - start);
        let offsets = changes
            .in_lines
            .iter()
            .flat_map(|(start, times)| times.iter().map(move |time| time - start));
        let grid = offsets.chain(width).chain(total).fold(0, gcd).max(1);
        let mut steps = changes.in_lines.iter().flat_map(|(_, times)| times.windows(2));
        let is_dense = steps.any(|pair| pair[1] - pair[0] == grid);
        let of_wanted_width = width.zip(wanted).and_then(|(width, words)| {
            let period = width.checked_div(words).filter(|&period| period > 0)?;
            (grid % period == 0 && width / period == words).then_some(period)
        });
        let of_stated_rate = self.inputs.options.sample_rate.map(|_| self.inputs.tick);
        of_wanted_width.or(is_dense.then_some(grid)).or(of_stated_rate)
    }

    /// A virtual clock with this `period`, for a file that does not contain the clock.
    fn on_ticks(&self, period: u64, changes: &Changes) -> (Fit, Clock) {
        let clock = Clock {
            bus: None,
            strobe: Strobe::Tick { origin: changes.line.map_or(0, |(start, _)| start % period) },
            period: period as f64,
            is_nominal: period == self.inputs.tick || self.inputs.analyzer.is_some(),
            words: changes.line.map(|(start, end)| (end - start + period / 2) / period),
        };
        let log_period = log_period(clock.period);
        (Fit { has_whole_line_total: true, is_named: true, log_period, ..Fit::default() }, clock)
    }

    /// The [`Pins`] of a link with this `clock`, without any data signals yet.
    pub fn pins(&self, clock: &Clock, order: Order) -> Pins {
        let period = (clock.period / f64::from(clock.strobe.nth())).round() as u64;
        let clocks = clock.bus.iter().map(|bus| bus.pin(&self.inputs.given.inverted)).collect();
        let mut pins = Pins::new(clocks, Vec::new(), period, order);
        let sample = self.inputs.analyzer.as_ref().and_then(|analyzer| analyzer.sample);
        pins.strobe = clock.strobe;
        pins.time = Timebase::of(
            sample.unwrap_or(period),
            self.inputs.options.sample_rate,
            clock.is_nominal,
        );
        if clock.bus.is_none() && self.inputs.analyzer.is_none() {
            let note = format!(
                "the file has no clock for these signals, so a clock period of {period} ps is \
                 assumed; dump the clock too"
            );
            pins.assume(Assumption::new(Assumption::CLOCK, "times of the changes", "clock"), note);
        }
        pins
    }
}

fn log_period(period: f64) -> i32 {
    (16.0 * period.log2()).round() as i32
}

impl Clock {
    /// A sentence about this clock, for the evidence that is shown to the user.
    pub fn description(&self) -> String {
        let words =
            self.words.map(|words| format!(", with {} per line", text::count(words, "clock")));
        let words = words.unwrap_or_default();
        match (&self.bus, self.strobe) {
            (Some(bus), Strobe::Edge { is_rising, nth }) => {
                let which = if nth > 1 { "every seventh" } else { "the" };
                let edge = if is_rising { "rising" } else { "falling" };
                format!("the signals change on {which} {edge} edge of {}{words}", bus.path())
            }
            _ => format!("the file has one sample for each clock{words}"),
        }
    }
}
