//! The backlight's PWM: when it runs, and at what frequency and duty.

use lvdssim_panel::Backlight;

use super::reading::Reading;
use super::trace::Trace;
use crate::power::span::{MS, Span};
use crate::text::round;

const SECOND: f64 = 1000.0 * MS;
/// The minimum frequency that is assumed if the panel states none.
const USUAL_MIN_HZ: f64 = 100.0;
/// If there is no enable signal, a longer pause than this is not part of a period.
const LONGEST_PAUSE: f64 = 100.0 * MS;
/// A pause of this many times the median pause is a stop, since a whole pulse is missing.
const STOP_PAUSES: f64 = 2.0;
/// A pause or a period may be this many times the median and still be part of the train. It is also
/// the tolerance in sample steps.
const STRETCH: f64 = 1.5;
/// Periods that differ by at most this fraction are the same setting, with sampling error.
const SIMILAR: f64 = 0.02;

pub(in crate::power) struct Pwm {
    /// The span from the first rise to the last fall of each train of pulses.
    pub running: Vec<Span>,
    pub hertz: Vec<Reading>,
    pub duty: Vec<Reading>,
    /// True if the pulses or the pauses are about as short as one sample step.
    pub is_undersampled: bool,
}

/// One period of the PWM, from a rising edge to the next.
#[derive(Clone, Copy)]
struct Period {
    span: Span,
    high: f64,
}

impl Pwm {
    pub fn new(signal: &Trace, enable: Option<&Trace>, light: &Backlight, capture: Span) -> Pwm {
        let pulses = &signal.on;
        let lit = enable.map(|enable| &enable.on[..]).filter(|on| !on.is_empty());
        let longest_period = SECOND / light.pwm_hz.min.unwrap_or(USUAL_MIN_HZ);

        // A PWM that is too slow must not be mistaken for one that stops and starts. So a pause is
        // a stop only if the backlight is off, and the pause is much longer than the median pause.
        let pause = |a: &Span, b: &Span| Span { start: a.end, end: b.start };
        let is_lit = |pause: Span| lit.is_some_and(|lit| pause.is_within(lit));
        let pauses = pulses.windows(2).map(|pair| pause(&pair[0], &pair[1]));
        let usual = pauses.filter(|&p| is_lit(p) || lit.is_none() && p.length() < LONGEST_PAUSE);
        let stop = longest_period.max(STOP_PAUSES * median(usual.map(Span::length)));
        let continues = |a: &Span, b: &Span| pause(a, b).length() <= stop || is_lit(pause(a, b));

        let mut pwm = Pwm {
            running: Vec::new(),
            hertz: Vec::new(),
            duty: Vec::new(),
            is_undersampled: false,
        };
        for train in pulses.chunk_by(continues) {
            let start = train[0].start;
            let end = train[train.len() - 1].end;
            // A train within about one pause of the capture's start or end may continue outside it.
            let pauses = train.windows(2).map(|pair| pause(&pair[0], &pair[1]).length());
            let near = STRETCH * median(pauses);
            pwm.running.push(Span {
                start: if start - capture.start > near { start } else { f64::NEG_INFINITY },
                end: if capture.end - end > near { end } else { f64::INFINITY },
            });
            pwm.measure(train, lit, longest_period, signal.step, capture);
        }
        let shown = |span: &Span| capture.between(span.start, span.end)[0];
        let dark = lit.into_iter().flatten().filter(|span| span.overlapping(pulses).is_empty());
        let dark = dark.filter(|span| shown(span) > longest_period);
        pwm.duty.extend(dark.map(|span| exactly(0.0, span.start.max(capture.start))));

        if signal.step > 0.0 {
            for reading in pwm.hertz.iter_mut().chain(&mut pwm.duty) {
                reading.range = reading.range.map(|value| round(value, 1));
            }
        }
        // If an instrument misses pulses, the measured frequency is only a lower bound.
        let pauses = pulses.windows(2).map(|pair| pause(&pair[0], &pair[1]).length());
        let shortest = median(pulses.iter().map(|pulse| pulse.length())).min(median(pauses));
        pwm.is_undersampled = pulses.len() > 1 && shortest < STRETCH * signal.step;
        if pwm.is_undersampled {
            for reading in &mut pwm.hertz {
                reading.range[1] = f64::INFINITY;
            }
            pwm.duty.clear();
        }
        pwm
    }

    fn measure(
        &mut self,
        train: &[Span],
        lit: Option<&[Span]>,
        longest: f64,
        step: f64,
        capture: Span,
    ) {
        let period = |pair: &[Span]| Period {
            span: Span { start: pair[0].start, end: pair[1].start },
            high: pair[0].length(),
        };
        // A gate may have cut the first pulse short.
        let whole = train.windows(2).skip(usize::from(train.len() > 2)).map(period);
        let periods: Vec<Period> = whole.filter(|p| p.span.start.is_finite()).collect();

        // Full brightness is a constant high level, which has no frequency.
        let held = longest.max(STRETCH * median(periods.iter().map(|period| period.span.length())));
        let levels = train.iter().filter(|pulse| capture.between(pulse.start, pulse.end)[0] > held);
        self.duty.extend(levels.map(|pulse| exactly(100.0, pulse.start.max(capture.start))));
        let counts = |span: Span| lit.is_none_or(|lit| !span.overlapping(lit).is_empty());
        // Two adjacent long pulses with similar periods are a PWM that is too slow.
        let has_similar_neighbor = |at: usize| {
            let beside = [at.wrapping_sub(1), at + 1].map(|other| periods.get(other));
            beside.into_iter().flatten().any(|other| other.is_similar(&periods[at], step))
        };
        let is_period = |&(at, period): &(usize, &Period)| {
            (period.high <= held || has_similar_neighbor(at)) && counts(period.span)
        };
        let periods: Vec<Period> =
            periods.iter().enumerate().filter(is_period).map(|(_, period)| *period).collect();

        // Similar periods are averaged, since sampling makes each one a little too long or too
        // short.
        let mut rest = &periods[..];
        while let [first, ..] = rest {
            let (similar, after) =
                rest.split_at(rest.iter().take_while(|p| p.is_similar(first, step)).count());
            let time: f64 = similar.iter().map(|period| period.span.length()).sum();
            let high: f64 = similar.iter().map(|period| period.high).sum();
            self.hertz.push(exactly(SECOND * similar.len() as f64 / time, first.span.start));
            self.duty.push(exactly(100.0 * high / time, first.span.start));
            rest = after;
        }
    }
}

impl Period {
    /// True if the lengths and the high times match, within `SIMILAR` or about one sample `step`. A
    /// period is always similar to itself, which the loop in `measure` needs in order to end.
    fn is_similar(&self, other: &Period, step: f64) -> bool {
        let differs = |a: f64, b: f64| {
            (a - b).abs() > (SIMILAR * other.span.length().abs()).max(STRETCH * step)
        };
        !differs(self.span.length(), other.span.length()) && !differs(self.high, other.high)
    }
}

fn exactly(value: f64, time: f64) -> Reading {
    Reading { range: [value; 2], time }
}

/// The lower median, or 0 if there are no values.
fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values.get(values.len().saturating_sub(1) / 2).copied().unwrap_or(0.0)
}
