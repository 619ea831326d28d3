//! Measures each interval of the power sequence between its two edges.

use lvdssim_panel::Interval;

use super::analog;
use super::facts::Facts;
use super::reading::{Reading, Readings};
use super::trace::Trace;
use crate::power::span::{MS, Span, gaps};

/// A reading in ms for each occurrence of `interval` in the capture.
pub(in crate::power) fn readings(interval: Interval, facts: &Facts) -> Readings {
    let mut readings = Readings::from(measured(interval, facts));
    if facts.signals.link().is_none() {
        readings.all.extend(bounded_by_vdd(interval, facts));
    }
    readings
}

fn measured(interval: Interval, facts: &Facts) -> Result<Vec<Reading>, String> {
    let &Facts { signals, capture, .. } = facts;
    let vdd = || facts.readable(signals.vdd, "vdd");
    let vled = || facts.readable(signals.vled, "vled");
    let lit = || facts.readable(signals.enable, "backlight enable").map(|enable| &enable.on[..]);
    let valid =
        || facts.readable(signals.link(), "link_active or clock").map(|_| &facts.link.valid[..]);
    let running = facts.pwm.as_ref().map_or(&[][..], |pwm| &pwm.running);
    let pwm = || facts.readable(signals.pwm, "led_pwm").map(|_| running);
    // `closing` is the interval between the same two signals at power-down.
    let leads = |outer: &[Span], inner: &[Span], closing: Interval| {
        let longest_lag = facts.power.intervals_ms.get(&closing).and_then(|limit| limit.max);
        leads(outer, inner, longest_lag.unwrap_or(0.0) * MS, capture)
    };
    Ok(match interval {
        Interval::VddRise => rises(real(vdd()?)?, capture),
        Interval::VddFall => falls(real(vdd()?)?, capture),
        Interval::VledRise => rises(real(vled()?)?, capture),
        Interval::VddOffTime => off_times(vdd()?, capture),
        Interval::VddToData => leads(&vdd()?.on, valid()?, Interval::DataOffToVddOff),
        Interval::DataOffToVddOff => lags(&vdd()?.on, valid()?, capture),
        Interval::DataToBacklight => leads(valid()?, lit()?, Interval::BacklightOffToDataOff),
        Interval::BacklightOffToDataOff => lags(valid()?, lit()?, capture),
        Interval::VledToPwm => leads(&vled()?.on, pwm()?, Interval::PwmOffToVledOff),
        Interval::PwmOffToVledOff => lags(&vled()?.on, pwm()?, capture),
        Interval::PwmToEnable => leads(pwm()?, lit()?, Interval::EnableOffToPwmOff),
        Interval::EnableOffToPwmOff => lags(pwm()?, lit()?, capture),
        _ => return Err("no signal shows it".into()),
    })
}

/// Upper bounds for the backlight's intervals, for a capture with no signal for the link. Data is
/// valid only while VDD is on, so the time between data and the backlight is at most the time
/// between VDD and the backlight.
fn bounded_by_vdd(interval: Interval, facts: &Facts) -> Vec<Reading> {
    let readable = |signal| facts.readable(signal, "").ok();
    let (Some(vdd), Some(enable)) = (readable(facts.signals.vdd), readable(facts.signals.enable))
    else {
        return Vec::new();
    };
    let mut readings = match interval {
        Interval::DataToBacklight => leads(&vdd.on, &enable.on, 0.0, facts.capture),
        Interval::BacklightOffToDataOff => lags(&vdd.on, &enable.on, facts.capture),
        _ => Vec::new(),
    };
    for reading in &mut readings {
        reading.range[0] = f64::NEG_INFINITY;
    }
    readings
}

fn real(supply: &Trace) -> Result<&Trace, String> {
    if supply.probe.is_real {
        Ok(supply)
    } else {
        Err(format!("{} is not real-valued", supply.probe.name))
    }
}

fn rises(supply: &Trace, capture: Span) -> Vec<Reading> {
    let whole = supply.on.iter().zip(&supply.live);
    let whole = whole.map(|(on, live)| ramp(live.start, on.start, supply, capture));
    whole
        .chain(failed_starts(supply).into_iter().map(|start| unfinished_wait(start, capture)))
        .collect()
}

fn falls(supply: &Trace, capture: Span) -> Vec<Reading> {
    supply
        .on
        .iter()
        .zip(&supply.live)
        .map(|(on, live)| ramp(on.end, live.end, supply, capture))
        .collect()
}

/// The duration of a ramp. For a ramp shorter than two sample steps, only an upper bound is known.
fn ramp(from: f64, to: f64, supply: &Trace, capture: Span) -> Reading {
    const MIN_SAMPLES: f64 = 2.0;
    let reading = between(from, to, capture);
    if (0.0..MIN_SAMPLES * supply.step).contains(&(to - from)) {
        Reading { range: [0.0, reading.range[1] + MIN_SAMPLES * supply.step / MS], ..reading }
    } else {
        reading
    }
}

fn off_times(supply: &Trace, capture: Span) -> Vec<Reading> {
    let mut live = [supply.live.clone(), failed_starts(supply)].concat();
    live.sort_by(|a, b| a.start.total_cmp(&b.start));
    gaps(&live).iter().map(|off| between(off.start, off.end, capture)).collect()
}

fn failed_starts(supply: &Trace) -> Vec<Span> {
    supply.volts.map(|top| analog::failed_starts(&supply.points, top)).unwrap_or_default()
}

/// The time from each start of `outer` to the start of `inner`, which should be on only while
/// `outer` is on. `outer` may stay on for `longest_lag` picoseconds after `inner` ends.
fn leads(outer: &[Span], inner: &[Span], longest_lag: f64, capture: Span) -> Vec<Reading> {
    let led = outer.iter().filter_map(|&span| match span.overlapping(inner) {
        [first, ..] => Some(between(span.start, first.start, capture)),
        [] => {
            // The capture may have started during power-down, after `inner` had already ended.
            let may_be_over = span.start == f64::NEG_INFINITY
                && span.end.is_finite()
                && span.cut_to(capture).length() <= longest_lag;
            (!may_be_over).then(|| unfinished_wait(span, capture))
        }
    });
    let alone = inner.iter().filter(|span| span.overlapping(outer).is_empty()).map(|span| {
        let next = outer.get(outer.partition_point(|outer| outer.start < span.start));
        between(next.map_or(f64::INFINITY, |next| next.start), span.start, capture)
    });
    led.chain(alone).collect()
}

/// The time from the end of `inner` to each end of `outer`.
fn lags(outer: &[Span], inner: &[Span], capture: Span) -> Vec<Reading> {
    let lag = |span: &Span| Some(between(span.overlapping(inner).last()?.end, span.end, capture));
    outer.iter().filter_map(lag).collect()
}

fn between(from: f64, to: f64, capture: Span) -> Reading {
    Reading {
        range: capture.between(from, to).map(|time| time / MS),
        time: [to, from].into_iter().find(|time| time.is_finite()).unwrap_or(capture.start),
    }
}

/// The reading of a wait for a step that never comes. The part in the capture is its lower bound.
fn unfinished_wait(wait: Span, capture: Span) -> Reading {
    let seen = wait.cut_to(capture);
    Reading { range: [seen.length() / MS, f64::INFINITY], time: seen.start }
}
