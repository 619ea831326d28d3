//! Finds when signals are `x`, and separates the times when that is not a fault of the design.

use super::signals::Signals;
use super::trace::Trace;
use crate::power::probe::Role;
use crate::power::span::{MS, Span};

/// A reset may last this long after the first step, if it leaves the signal off. That covers a test
/// bench whose VDD is on from the start, and is far shorter than any wait before a backlight.
const RESET: f64 = 10.0 * MS;
/// The shorter limit for a signal that goes from `x` directly to on, since the `x` hides when the
/// signal came on.
const RESET_TO_ON: f64 = 1.0 * MS;

pub(in crate::power) struct Unknown<'a> {
    /// The time at which the last signal that was `x` before reset became known.
    pub reset: f64,
    /// The spans in which all wires are `x` with the panel off, as when a simulator stops dumping.
    pub pauses: Vec<Span>,
    /// Each signal, with the remaining spans in which it is `x`.
    pub others: Vec<(&'a Trace, Vec<Span>)>,
}

impl<'a> Unknown<'a> {
    pub(super) fn new(signals: &Signals<'a>, capture: Span) -> Unknown<'a> {
        // VLED is left out, since it is often the battery and so is always on.
        let steps = [signals.vdd, signals.link(), signals.enable].into_iter().flatten();
        let starts = steps.filter_map(|trace| trace.on.first()).map(|on| on.start);
        let first_step = starts.fold(f64::INFINITY, f64::min).max(capture.start);

        let pauses = pauses(signals);
        let mut reset = capture.start;
        let mut others = Vec::new();
        for trace in signals.all().filter(|trace| trace.probe.role != Role::Ddc) {
            let mut spans = trace.unknown.clone();
            if let Some(first) = spans.first().filter(|span| is_reset(trace, span, first_step)) {
                reset = reset.max(first.end);
                spans.remove(0);
            }
            spans.retain(|span| !span.is_within(&pauses));
            others.push((trace, spans));
        }
        Unknown { reset, pauses, others }
    }
}

fn is_reset(trace: &Trace, span: &Span, first_step: f64) -> bool {
    let ends_on = trace.on.first().is_some_and(|on| on.start <= span.end);
    let latest = first_step + if ends_on { RESET_TO_ON } else { RESET };
    span.start == f64::NEG_INFINITY && span.end.is_finite() && span.end <= latest
}

fn pauses(signals: &Signals) -> Vec<Span> {
    let wires: Vec<&Trace> = signals.all().filter(|trace| !trace.probe.is_real).collect();
    // With only one wire, an `x` does not show that the dump was paused.
    let (Some(vdd), [first, _, ..]) = (signals.vdd, &wires[..]) else { return Vec::new() };
    let is_pause = |span: &Span| {
        let begun = vdd.live.partition_point(|on| on.start < span.start);
        let is_off = vdd.live[..begun].last().is_none_or(|on| on.end < span.start);
        let has_it = |wire: &&Trace| span.overlapping(&wire.unknown) == [*span];
        span.start.is_finite() && is_off && wires.iter().all(has_it)
    };
    first.unknown.iter().copied().filter(is_pause).collect()
}
