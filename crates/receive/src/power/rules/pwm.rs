//! | Code | The screen | The cause | The fix |
//! |---|---|---|---|
//! | `backlight-pwm` | The backlight flickers, or its brightness does not follow the setting | The PWM's frequency or duty is outside the datasheet's limits | Change the PWM's divider, and use the enable to switch the backlight off |

use super::limit::Limit;
use super::verdict::Verdict;
use crate::finding::Code;
use crate::power::measure::facts::Facts;
use crate::power::measure::reading::{Reading, Readings};

pub(super) fn check(facts: &Facts, verdict: &mut Verdict) {
    let light = facts.panel.backlight.unwrap_or_default();
    let code = Code::BacklightPwm;
    let hertz = readings(facts, facts.pwm.as_ref().map(|pwm| &pwm.hertz));
    let duty = readings(facts, facts.pwm.as_ref().map(|pwm| &pwm.duty));
    let speed = ["shorten the PWM's period", "lengthen the PWM's period"];
    let level = ["for less light, switch the enable off", "limit the brightness"];
    let limits = [
        Limit::unlabeled(code, ["pwm_hz", "PWM frequency", "Hz"], light.pwm_hz, speed, hertz),
        Limit::unlabeled(
            code,
            ["pwm_duty_percent", "PWM duty", "%"],
            light.pwm_duty_percent,
            level,
            duty,
        ),
    ];
    Limit::judge_stated(limits, facts.panel, facts.signals.pwm, verdict);
}

fn readings(facts: &Facts, all: Option<&Vec<Reading>>) -> Readings {
    if facts.pwm.as_ref().is_some_and(|pwm| pwm.is_undersampled) {
        let why = "its pulses or pauses are as short as a sample; sample faster".to_owned();
        return Readings { all: all.cloned().unwrap_or_default(), why_not: Some(why) };
    }
    let all = all.filter(|all| !all.is_empty()).cloned();
    let all = all.ok_or_else(|| "the PWM has no complete period".to_owned());
    facts.readable(facts.signals.pwm, "led_pwm").and(all).into()
}
