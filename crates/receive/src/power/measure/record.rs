//! One pass over a waveform, which boils each signal down to the times when it is on.

use std::ops::ControlFlow;

use lvdssim_wave::{Change, Level, ReadError, Sample, Traces, Unit, Wave};

use super::analog;
use super::clock::{BURST, CLOCK_PULSES, Clocking, High};
use super::rail::Rail;
use super::slice;
use super::trace::Trace;
use crate::power::error::Error;
use crate::power::probe::{Probe, Role};
use crate::power::span::{MS, Span, united};

/// The most pulses of a wire, or values of a real, that are kept. A clock's bursts count as one.
const MAX_KEPT: usize = 4_000_000;
/// The same for a wire that is only named like a lane. A file may have a hundred of those.
const MAX_KEPT_OF_GUESSED_LANE: usize = MAX_KEPT / 16;
/// A clock lane is high for four of its seven slots.
const LINK_DUTY: f64 = 4.0 / 7.0;
/// How far a clock lane's duty may be off: enough for rounded times, and well short of a half.
const DUTY_TOLERANCE: f64 = 0.02;
/// A trace that is said to show the link is a lane if it has this many pulses in a row. Fewer are ringing.
const LANE_PULSES: u64 = 32;
/// A gate-level model is `x` on its way from one level to the other, for less than this.
const LONGEST_EDGE: f64 = 0.001 * MS;

pub(in crate::power) struct Recording {
    /// From the first value to the last time.
    pub span: Span,
    /// One for each probe, in their order.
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
    // A wire that is only a guess must not stop the check.
    let is_fatal = |recorder: &Recorder| recorder.is_full() && !recorder.probe.is_guess();
    wave.last_pass();
    wave.changes(&nets.iter().flatten().copied().collect::<Vec<_>>(), |changes| {
        first = first.or(changes.first().map(|change| change.time));
        for (recorder, &net) in recorders.iter_mut().zip(&nets) {
            if !recorder.is_full() {
                let of_net = changes.iter().filter(|change| Some(change.net) == net);
                of_net.for_each(|change| recorder.take(change, first));
            }
        }
        match recorders.iter().any(is_fatal) {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        }
    })?;
    if let Some(Recorder { probe, .. }) = recorders.iter().find(|recorder| is_fatal(recorder)) {
        return Err(Error::Signal(format!(
            "{} has more pulses or values than the limit of {MAX_KEPT}; if it is {}, capture less \
             time or at a lower rate",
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
    points: Vec<analog::Point>,
    highs: Vec<High>,
    high_since: Option<f64>,
    /// How many more pulses were four sevenths of their period than were not.
    shape_votes: i64,
    unknown: Vec<Span>,
    unknown_since: Option<f64>,
    /// Whether it was on at its last known value, if it has had one.
    was_on: Option<bool>,
    /// Of an instrument's trace: the time between its samples, and those of a supply; or when a
    /// lane is driven, and when it toggles.
    step: f64,
    rail: Option<Rail>,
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

    /// Takes all of its trace, if that is an instrument's volts.
    fn take_samples(&mut self, traces: &Traces) -> Result<(), ReadError> {
        let net = self.probe.wire.net;
        let Some(trace) = traces.trace(net) else { return Ok(()) };
        self.step = if trace.is_even { trace.interval() * 1e12 } else { 0.0 };
        if trace.unit == Unit::Logic {
            return Ok(());
        } else if self.probe.is_real {
            let (rail, points) = Rail::read(traces, net, MAX_KEPT)?;
            (self.rail, self.points, self.was_on) = (Some(rail), points, Some(true));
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
        self.points.pop_if(|last| last.0 == time);
        // Of a value that repeats, the first and the last time are enough.
        if self.points.last_chunk().is_some_and(|[a, b]| a.1 == value && b.1 == value) {
            self.points.pop();
        }
        self.points.push((time, value));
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
            // The time before reset is kept apart, since it is excused.
            Some(last) if last.start.is_finite() && start - last.end < BURST => last.end = time,
            _ => self.unknown.push(Span { start, end: time }),
        }
    }

    fn pulse(&mut self, pulse: Span) {
        let Some(last) = self.highs.last_mut() else {
            return self.highs.push(High { span: pulse, pulses: 1 });
        };
        let (high, low) = (pulse.length(), pulse.start - last.span.end);
        let is_link_shaped = (high / (high + low) - LINK_DUTY).abs() < DUTY_TOLERANCE;
        self.shape_votes += if is_link_shaped { 1 } else { -1 };
        let is_fast = !matches!(self.probe.role, Role::Vdd | Role::Vled | Role::Pwm | Role::Enable);
        if is_fast && high.max(low) < BURST && (last.pulses > 1 || last.span.length() < BURST) {
            (last.span.end, last.pulses) = (pulse.end, last.pulses + 1);
        } else if low == 0.0 {
            last.span.end = pulse.end;
        } else {
            self.highs.push(High { span: pulse, pulses: 1 });
        }
    }

    fn finish(mut self, capture: Span) -> Trace {
        let (is_cut, is_link_shaped) = (self.is_full(), self.shape_votes >= CLOCK_PULSES as i64);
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
            (live, self.highs) = (united([live, on.clone()].concat()), bursts);
        }
        let clocking = Clocking::new(&self.highs, is_link_shaped, capture);
        let Recorder { probe, points, unknown, rail, step, .. } = self;
        Trace { probe, on, live, unknown, points, volts, rail, step, clocking, is_cut }
    }
}
