//! Computes the power sequencer's delays and the backlight's PWM from a panel's limits.

use lvdssim_link::Hertz;
use lvdssim_panel::{BacklightKind, Bounds, Interval, Panel};
use serde::Serialize;

use crate::Error;

/// A delay that has only a minimum is this factor longer than the minimum.
const MARGIN: f64 = 1.1;
/// The time of a supply's full ramp, divided by its rise or fall time between 10% and 90%.
const FULL_RAMP_FACTOR: f64 = 1.25;
/// The number of duty cycle steps in `lvds_pwm`.
const LEVELS: f64 = 256.0;

/// The parameters of `lvds_power` and `lvds_pwm`.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct Control {
    delays: Vec<Delay>,
    /// `None` for a CCFL lamp, which has no PWM.
    pub pwm: Option<Pwm>,
    /// True if the panel has a power sequence to check against.
    stated: bool,
}

#[derive(Debug, Clone, Serialize)]
struct Delay {
    parameter: &'static str,
    us: u32,
    /// The datasheet's limits, for a comment in the generated Verilog.
    source: String,
}

#[derive(Debug, Clone, Copy, Serialize)]
pub(crate) struct Pwm {
    hz: u32,
    min_level: u8,
    max_level: u8,
}

impl Control {
    pub fn new(panel: &Panel, reference: Hertz) -> Result<Control, Error> {
        let backlight = panel.backlight.unwrap_or_default();
        let pwm = (backlight.kind == BacklightKind::Led)
            .then(|| Pwm::new(backlight.pwm_hz, backlight.pwm_duty_percent, reference))
            .transpose()?;
        let stated = |interval| panel.power.as_ref()?.intervals_ms.get(&interval);
        let limits =
            |interval| stated(interval).map_or(default_limits(interval), |limit| limit.bounds());
        let ramp = |interval| FULL_RAMP_FACTOR * limits(interval).max.unwrap_or(10.0);

        // The PWM's last edge may come a period before it is stopped.
        let period = pwm.map_or(0.0, |pwm| 1e3 / f64::from(pwm.hz));
        let led = |interval, short, long| match pwm {
            Some(_) => choose(limits(interval), short, long),
            None => 0.0,
        };
        let vled_to_pwm = led(Interval::VledToPwm, ramp(Interval::VledRise), 0.0);
        let pwm_to_light = led(Interval::PwmToEnable, 0.0, 0.0);
        let light_to_pwm = led(Interval::EnableOffToPwmOff, period, 0.0);
        let pwm_to_vled = led(Interval::PwmOffToVledOff, 0.0, period);

        let delay = |parameter, interval, ms: f64| {
            let us = (ms * 1e3).round();
            if us > f64::from(i32::MAX) {
                let message = format!("\"{interval}\" is longer than the 35 minutes allowed");
                return Err(Error::Control(message));
            }
            let source = match stated(interval) {
                Some(limit) => format!("{} in ms: {}", limit.label, limit.bounds()),
                None => "not stated".to_owned(),
            };
            Ok(Delay { parameter, us: us as u32, source: source.trim().to_owned() })
        };
        let main = |parameter, interval, short, long| {
            delay(parameter, interval, choose(limits(interval), short, long))
        };
        let delays = vec![
            main("OFF_US", Interval::VddOffTime, ramp(Interval::VddFall), 0.0)?,
            main("VDD_TO_LINK_US", Interval::VddToData, ramp(Interval::VddRise), 0.0)?,
            main("LINK_TO_VLED_US", Interval::DataToBacklight, 0.0, vled_to_pwm + pwm_to_light)?,
            delay("VLED_TO_PWM_US", Interval::VledToPwm, vled_to_pwm)?,
            delay("PWM_TO_LIGHT_US", Interval::PwmToEnable, pwm_to_light)?,
            delay("LIGHT_TO_PWM_US", Interval::EnableOffToPwmOff, light_to_pwm)?,
            delay("PWM_TO_VLED_US", Interval::PwmOffToVledOff, pwm_to_vled)?,
            main(
                "VLED_TO_LINK_US",
                Interval::BacklightOffToDataOff,
                0.0,
                light_to_pwm + pwm_to_vled,
            )?,
            main("LINK_TO_VDD_US", Interval::DataOffToVddOff, 0.0, 0.0)?,
        ];
        let stated = panel.power.as_ref().is_some_and(|power| !power.intervals_ms.is_empty());
        Ok(Control { delays, pwm, stated })
    }
}

/// The default limits, in ms, for an interval that a panel does not state. They suit every built-in
/// panel.
fn default_limits(interval: Interval) -> Bounds {
    let (min, max) = match interval {
        Interval::VddOffTime => (500.0, None),
        Interval::DataToBacklight | Interval::BacklightOffToDataOff => (200.0, None),
        Interval::VddToData | Interval::DataOffToVddOff => (0.0, Some(50.0)),
        Interval::VddRise | Interval::VddFall | Interval::VledRise => (0.5, Some(10.0)),
        _ => (10.0, None),
    };
    Bounds { min: Some(min), typ: None, max }
}

/// A delay in ms that is within `limits` even if, at the panel, it is `short` ms shorter or `long`
/// ms longer.
fn choose(limits: Bounds, short: f64, long: f64) -> f64 {
    let min = limits.min.unwrap_or(0.0).max(0.0);
    let with_margin = ((min + short) * MARGIN).max(1.0);
    match limits.max {
        None => with_margin,
        Some(max) if min + short < max - long => f64::midpoint(min + short, max - long),
        // The limits are too close together for the worst case, so the real board must be better
        // than the worst case.
        Some(max) => (f64::midpoint(min, max) - long).max(0.0),
    }
}

impl Pwm {
    fn new(hz: Bounds, duty_percent: Bounds, reference: Hertz) -> Result<Pwm, Error> {
        // The period varies by one clock cycle, so the frequency keeps a margin of 1% from the
        // limits.
        let min_hz = hz.min.map_or(1.0, |min| (min * 1.01).max(1.0));
        let max_hz =
            hz.max.map_or(f64::INFINITY, |max| max * 0.99).min(reference.0 as f64 / LEVELS);
        let middle = hz.min.zip(hz.max).map(|(min, max)| (min * max).sqrt());
        let chosen = hz.typ.or(middle).unwrap_or(1000.0).max(min_hz).min(max_hz).round();
        let chosen =
            if hz.min.is_some() && hz.min == hz.max { hz.typ.unwrap_or(chosen) } else { chosen };

        let level = |percent: f64| percent / 100.0 * LEVELS;
        let min_level = level(duty_percent.min.unwrap_or(0.0)).ceil().min(255.0) as u8;
        // Level 255 means always on, so it is used only if the panel allows a duty cycle of 100%.
        let max_level = match duty_percent.max {
            Some(max) if max < 100.0 => level(max).floor().min(254.0) as u8,
            _ => 255,
        };
        if chosen < 1.0 || chosen * LEVELS > reference.0 as f64 || !hz.allows(chosen) {
            return Err(Error::Control(format!(
                "the backlight's PWM (in Hz: {hz}) cannot be made in 256 steps from a clock of \
                 {reference}; use an oscillator that is at least 256 times as fast as the PWM"
            )));
        }
        Ok(Pwm { hz: chosen as u32, min_level, max_level: max_level.max(min_level) })
    }
}
