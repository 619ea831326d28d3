//! One pass over a waveform, which reduces each signal to the spans in which it is on.

use std::ops::ControlFlow;

use lvdssim_wave::{Change, Level, ReadError, Sample, Traces, Unit, Wave};

use super::analog::{self, Point};
use super::clock::{BURST, CLOCK_PULSES, Clocking, High};
use super::rail::Rail;
use super::slice;
use super::trace::Trace;
use crate::power::error::Error;
use crate::power::probe::{Probe, Role};
use crate::power::span::{MS, Span, union};

/// The maximum number of pulses or real values that are stored for a signal. A burst of a clock
/// counts as one pulse.
const MAX_KEPT: usize = 4_000_000;
/// The maximum for a wire that is only guessed to be a lane. A file may have a hundred such wires.
const MAX_KEPT_OF_GUESSED_LANE: usize = MAX_KEPT / 16;
/// A clock lane is high for four of its seven slots.
const LINK_DUTY: f64 = 4.0 / 7.0;
/// The tolerance on a clock lane's duty. It allows for rounded times, but excludes a duty of 50%.
const DUTY_TOLERANCE: f64 = 0.02;
/// An analog trace of `link_active` is treated as a lane if it has this many pulses in a row. Fewer
/// pulses are ringing.
const LANE_PULSES: u64 = 32;
/// A gate-level model is `x` for less than this time while it changes from one level to the other.
const LONGEST_EDGE: f64 = 0.001 * MS;

pub(in crate::power) struct Recording {
    /// The span from the first value in the file to its last timestamp.
    pub span: Span,
    /// One trace for each probe, in the same order.
    pub traces: Vec<Trace>,
}

pub(in crate::power) fn read(wave: &mut Wave, probes: Vec<Probe>) -> Result<Recording, Error> {
    let is_volts =
        |probe: &Probe| wave.trace(probe.wire.net).is_some_and(|trace| trace.unit != Unit::Logic);
    let nets: Vec<_> =
        probes.iter().map(|probe| (!is_volts(probe)).then_some(probe.wire.net)).collect();
    let mut recorders: Vec<Recorder> = probes.into_iter().map(Recorder::new).collect();
    let mut first = wave.is_instrument().then_some(0);
    if let Some(traces) = wave.traces() {
        recorders.iter_mut().try_for_each(|recorder| recorder.take_samples(traces))?;
    }
    // A guessed wire with too many pulses must not stop the check.
    let is_fatal = |recorder: &Recorder| recorder.is_full() && !recorder.probe.is_guess();
    wave.last_pass();
    wave.changes(&nets.iter().flatten().copied().collect::<Vec<_>>(), |changes| {
        first = first.or(changes.first().map(|change| change.time));
        for (recorder, &net) in recorders.iter_mut().zip(&nets) {
            if !recorder.is_full() {
                for change in changes.iter().filter(|change| Some(change.net) == net) {
                    recorder.take(change, first);
                }
            }
        }
        if recorders.iter().any(is_fatal) {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    })?;
    if let Some(Recorder { probe, .. }) = recorders.iter().find(|recorder| is_fatal(recorder)) {
        return Err(Error::Signal(format!(
            "{} has more pulses or values than the limit of {MAX_KEPT}; if it really is the {} \
             signal, capture a shorter time or use a lower sample rate",
            probe.path, probe.name
        )));
    }

    let start = first.unwrap_or(0) as f64;
    let span = Span { start, end: (wave.end().unwrap_or(0) as f64).max(start) };
    let traces = recorders.into_iter().map(|recorder| recorder.finish(span)).collect();
    Ok(Recording { span, traces })
}

struct Recorder {
    probe: Probe,
    points: Vec<Point>,
    highs: Vec<High>,
    high_since: Option<f64>,
    /// The number of pulses with a duty of four sevenths, minus the number of other pulses.
    shape_votes: i64,
    unknown: Vec<Span>,
    unknown_since: Option<f64>,
    /// True if the signal was on at its last known value. `None` if it has had no known value.
    was_on: Option<bool>,
    /// The time between an instrument's samples in picoseconds, or 0.
    step: f64,
    /// The samples of a supply that an instrument measured.
    rail: Option<Rail>,
    /// The spans in which a lane that an instrument measured toggles.
    bursts: Option<Vec<High>>,
}

impl Recorder {
    fn new(probe: Probe) -> Recorder {
        Recorder {
            probe,
            points: Vec::new(),
            highs: Vec::new(),
            high_since: None,
            shape_votes: 0,
            unknown: Vec::new(),
            unknown_since: None,
            was_on: None,
            step: 0.0,
            rail: None,
            bursts: None,
        }
    }

    fn is_full(&self) -> bool {
        let is_lane = matches!(self.probe.role, Role::Clock | Role::Lane);
        let limit =
            if is_lane && self.probe.is_guess() { MAX_KEPT_OF_GUESSED_LANE } else { MAX_KEPT };
        self.points.len().max(self.highs.len()).max(self.unknown.len()) > limit
    }

    /// Records the whole trace, if the signal is an analog trace of an instrument.
    fn take_samples(&mut self, traces: &Traces) -> Result<(), ReadError> {
        let net = self.probe.wire.net;
        let Some(trace) = traces.trace(net) else { return Ok(()) };
        self.step = if trace.is_even { trace.interval() * 1e12 } else { 0.0 };
        if trace.unit == Unit::Logic {
            return Ok(());
        } else if self.probe.is_real {
            let (rail, points) = Rail::read(traces, net, MAX_KEPT)?;
            self.rail = Some(rail);
            self.points = points;
            self.was_on = Some(true);
            return Ok(());
        }
        slice::levels(traces, net, trace.range[1], |time, is_high| {
            if !self.is_full() {
                self.level(time, if is_high { Level::High } else { Level::Low });
            }
        })?;
        if matches!(self.probe.role, Role::LinkActive | Role::Clock | Role::Lane) {
            let bursts = slice::bursts(traces, net, trace.range, self.step, MAX_KEPT)?;
            let is_level = self.probe.role == Role::LinkActive
                && bursts.iter().all(|burst| burst.pulses < LANE_PULSES);
            self.bursts = (!is_level).then_some(bursts);
        }
        Ok(())
    }

    fn take(&mut self, change: &Change, first: Option<u64>) {
        let time = change.time as f64;
        let since = if Some(change.time) == first { f64::NEG_INFINITY } else { time };
        match change.value {
            Sample::Real(value) if self.probe.is_real && value.is_finite() => {
                self.known(since, value > 0.0);
                self.point(time, value);
            }
            Sample::Real(_) if self.probe.is_real => self.not_known(since),
            Sample::Bits(bits) if !self.probe.is_real => {
                self.level(since, bits.level(self.probe.wire.bit));
            }
            _ => {}
        }
    }

    fn point(&mut self, time: f64, value: f64) {
        self.points.pop_if(|last| last.time == time);
        // For a value that repeats, only the first and the last time are needed.
        if self.points.last_chunk().is_some_and(|[a, b]| a.value == value && b.value == value) {
            self.points.pop();
        }
        self.points.push(Point { time, value });
    }

    fn level(&mut self, time: f64, level: Level) {
        let is_on = level == if self.probe.is_active_low { Level::Low } else { Level::High };
        match level {
            Level::Unknown => self.not_known(time),
            _ => self.known(time, is_on),
        }
        if is_on {
            self.high_since.get_or_insert(time);
        } else if let Some(start) = self.high_since.take().filter(|&start| start < time) {
            self.pulse(Span { start, end: time });
        }
    }

    fn not_known(&mut self, time: f64) {
        self.unknown_since.get_or_insert(if self.was_on.is_some() {
            time
        } else {
            f64::NEG_INFINITY
        });
    }

    fn known(&mut self, time: f64, is_on: bool) {
        let was_on = self.was_on.replace(is_on);
        let Some(start) = self.unknown_since.take().filter(|&start| start < time) else { return };
        let is_edge = was_on == Some(!is_on) && time - start < LONGEST_EDGE;
        if is_edge {
            return;
        }
        match self.unknown.last_mut() {
            // The span before reset is never merged with later spans, since it is not a fault.
            Some(last) if last.start.is_finite() && start - last.end < BURST => last.end = time,
            _ => self.unknown.push(Span { start, end: time }),
        }
    }

    fn pulse(&mut self, pulse: Span) {
        let Some(last) = self.highs.last_mut() else {
            return self.highs.push(High { span: pulse, pulses: 1 });
        };
        let high = pulse.length();
        let low = pulse.start - last.span.end;
        let is_link_shaped = (high / (high + low) - LINK_DUTY).abs() < DUTY_TOLERANCE;
        self.shape_votes += if is_link_shaped { 1 } else { -1 };
        let is_fast = !matches!(self.probe.role, Role::Vdd | Role::Vled | Role::Pwm | Role::Enable);
        if is_fast && high.max(low) < BURST && (last.pulses > 1 || last.span.length() < BURST) {
            last.span.end = pulse.end;
            last.pulses += 1;
        } else if low == 0.0 {
            last.span.end = pulse.end;
        } else {
            self.highs.push(High { span: pulse, pulses: 1 });
        }
    }

    fn finish(mut self, capture: Span) -> Trace {
        let is_truncated = self.is_full();
        let is_link_shaped = self.shape_votes >= CLOCK_PULSES as i64;
        if let Some(start) = self.high_since {
            self.pulse(Span { start, end: f64::INFINITY });
        }
        match (self.was_on, self.unknown_since) {
            (None, _) => self.unknown.push(Span::ALWAYS),
            (_, Some(start)) if start < capture.end => {
                self.unknown.push(Span { start, end: f64::INFINITY });
            }
            _ => {}
        }
        let volts = analog::top(&self.points, capture.end);
        let (mut on, mut live): (Vec<Span>, Vec<Span>) = match volts {
            Some(top) => analog::spans(&self.points, top).into_iter().unzip(),
            None => self.highs.iter().map(|high| (high.span, high.span)).unzip(),
        };
        if volts.is_some() {
            self.highs = on.iter().map(|&span| High { span, pulses: 1 }).collect();
        }
        if let Some(bursts) = self.bursts {
            on = bursts.iter().map(|burst| burst.span).collect();
            live = union([live, on.clone()].concat());
            self.highs = bursts;
        }
        let clocking = Clocking::new(&self.highs, is_link_shaped, capture);
        let Recorder { probe, points, unknown, rail, step, .. } = self;
        Trace { probe, on, live, unknown, points, volts, rail, step, clocking, is_truncated }
    }
}
