//! When each signal is switched on and off. Times are in nanoseconds, and a pair of times is (on,
//! off).

use lvdssim_panel::{Backlight, BacklightKind, Interval, Panel, Power};

use super::Error;

pub(super) const MS: i64 = 1_000_000;
/// Everything is off for this long before the first ramp.
const LEAD_IN: i64 = 20 * MS;
/// The minimum time for which the backlight stays on, and for which everything stays off afterward.
const SETTLED: i64 = 100 * MS;

pub(super) struct Schedule {
    pub vdd: Supply,
    pub link: (i64, i64),
    pub vled: Supply,
    pub pwm: Pwm,
    pub enable: (i64, i64),
    /// The time from one power-up to the next.
    pub period: i64,
}

pub(super) struct Supply {
    /// The times at which the supply crosses 90%, rising and falling.
    pub on: (i64, i64),
    /// The rise time from 10% to 90%. `fall` is the time from 90% to 10%.
    pub rise: i64,
    pub fall: i64,
}

pub(super) struct Pwm {
    start: i64,
    period: i64,
    high: i64,
    pub pulses: i64,
}

impl Pwm {
    /// A PWM of whole periods from `start`. Its last falling edge is not before `until`.
    fn new(light: &Backlight, start: i64, until: i64) -> Pwm {
        let period = (1e9 / light.pwm_hz.choose(1000.0)).round();
        let high = (period * light.pwm_duty_percent.choose(50.0) / 100.0).round().max(1.0);
        let (period, high) = (period as i64, high as i64);
        if high >= period || light.kind == BacklightKind::Ccfl {
            return Pwm { start, period, high: until - start, pulses: 1 };
        }
        Pwm { start, period, high, pulses: (until - start) / period + 2 }
    }

    pub fn highs(&self) -> impl DoubleEndedIterator<Item = (i64, i64)> {
        let rises = (0..self.pulses).map(|pulse| self.start + pulse * self.period);
        rises.map(|rise| (rise, rise + self.high))
    }

    fn end(&self) -> i64 {
        self.highs().next_back().map_or(self.start, |(_, fall)| fall)
    }
}

impl Schedule {
    pub fn new(panel: &Panel, power: &Power) -> Result<Schedule, Error> {
        let limit = |interval| power.intervals_ms.get(&interval).cloned().unwrap_or_default();
        // The minimum plus 10% or plus `margin` ms, whichever is more, but at most the midpoint
        // between the minimum and the maximum.
        let time = |interval, margin: f64| {
            let limit = limit(interval);
            let min = limit.min.unwrap_or(0.0);
            let ms = min + (min / 10.0).max(margin);
            (limit.max.map_or(ms, |max| ms.min(min.midpoint(max))) * 1e6).round() as i64
        };
        let light = panel.backlight.unwrap_or_default();
        let led_step = |step| if light.kind == BacklightKind::Led { time(step, 5.0) } else { 0 };
        let [vled_to_pwm, pwm_to_enable] =
            [Interval::VledToPwm, Interval::PwmToEnable].map(led_step);
        let [enable_to_pwm, pwm_to_vled] =
            [Interval::EnableOffToPwmOff, Interval::PwmOffToVledOff].map(led_step);
        // Datasheets differ on whether the backlight counts as on from its supply or from its
        // enable. If the interval has no maximum, it is made long enough for both.
        let wait = |interval, led_steps| {
            time(interval, 20.0) + if limit(interval).max.is_none() { led_steps } else { 0 }
        };
        let [vdd_rise, vdd_fall, vled_rise] =
            [Interval::VddRise, Interval::VddFall, Interval::VledRise].map(|ramp| time(ramp, 1.5));

        let to_data = time(Interval::VddToData, 20.0);
        let to_enable = to_data + wait(Interval::DataToBacklight, vled_to_pwm + pwm_to_enable);
        let vled_lead = vled_to_pwm + pwm_to_enable + 2 * vled_rise - to_enable;
        let vdd_on = LEAD_IN + vled_lead.max(2 * vdd_rise);
        let enable_on = vdd_on + to_enable;
        // Each supply has time to settle between its ramps.
        let settled = SETTLED.max(vdd_rise.max(vdd_fall).max(vled_rise));
        let pwm = Pwm::new(&light, enable_on - pwm_to_enable, enable_on + settled + enable_to_pwm);
        let (enable_off, vled_off) = (pwm.end() - enable_to_pwm, pwm.end() + pwm_to_vled);
        let link_off =
            enable_off + wait(Interval::BacklightOffToDataOff, enable_to_pwm + pwm_to_vled);
        let vdd_off = link_off + time(Interval::DataOffToVddOff, 20.0);
        if power.quiet_while_off && (pwm.start < vdd_on || pwm.end() > vdd_off) {
            return Err(Error::Contradiction);
        }
        let vled =
            Supply { on: (pwm.start - vled_to_pwm, vled_off), rise: vled_rise, fall: vled_rise };
        let restart = vdd_off + vdd_fall + time(Interval::VddOffTime, 20.0).max(settled) + vdd_rise;
        Ok(Schedule {
            period: (restart - vdd_on).max(vled.on.1 - vled.on.0 + 3 * vled_rise + settled),
            vdd: Supply { on: (vdd_on, vdd_off), rise: vdd_rise, fall: vdd_fall },
            link: (vdd_on + to_data, link_off),
            vled,
            pwm,
            enable: (enable_on, enable_off),
        })
    }

    pub fn steps(&self, is_led: bool) -> Vec<(i64, &'static str)> {
        let spans = [
            (self.vdd.on, "VDD up", "VDD off"),
            (self.link, "valid data", "data off"),
            (self.enable, "backlight on", "backlight off"),
            (self.vled.on, "VLED up", "VLED off"),
            ((self.pwm.start, self.pwm.end()), "PWM on", "PWM off"),
        ];
        let spans = spans.into_iter().take(if is_led { 5 } else { 3 });
        let restart = (self.vdd.on.0 + self.period, "VDD may be up again");
        spans.flat_map(|((on, off), up, down)| [(on, up), (off, down)]).chain([restart]).collect()
    }
}
