//! | `h-active`, `v-active` | Black, skewed, or the panel's own test pattern | DE lasts for the wrong number of pixels or lines, or the link has the wrong number of channels | Assert DE for exactly the panel's size |
//! | `h-total`, `v-total` | Black, or unsteady | Too much or too little blanking. A warning where the panel states no limit and no mode of its has this total | Keep within the limits |
//! | `clock-frequency`, `frame-rate` | Flicker, or black | Outside the panel's limits, or 1% from the mode's clock. A warning where the panel states no limit and this is 5% from every mode | Change the PLL or the blanking |

use lvdssim_link::Channels;
use lvdssim_panel::Figure;

use super::inputs::Inputs;
use super::verdict::Verdict;
use crate::finding::{Code, Finding, Severity};
use crate::text;

/// How far the clock may be from the mode's: what a PLL's dividers leave, and a part in a million
/// that timestamps lose.
pub(crate) const CLOCK_TOLERANCE: f64 = 0.01 + 1e-6;
/// A later frame's clock is the first one's if it is this near, which jitter explains.
const SAME_CLOCK: f64 = 0.001;

pub(super) fn check(inputs: &Inputs, verdict: &mut Verdict) {
    let (options, channels, timing) =
        (inputs.options, inputs.names.wiring.channels, inputs.timing());
    if let Some(finding) = wrong_channels(inputs) {
        let is_error = finding.severity == Severity::Error;
        verdict.find(finding);
        if is_error {
            return;
        }
    }
    let mut has_found = false;
    for figure in Figure::ALL {
        let (code, advice) = match figure {
            Figure::HActive => (Code::HActive, "assert DE for exactly the active pixels of a line"),
            Figure::VActive => (Code::VActive, "assert DE on exactly the active lines"),
            Figure::HTotal => (Code::HTotal, "change the horizontal blanking"),
            Figure::VTotal => (Code::VTotal, "change the vertical blanking"),
            Figure::PixelClock => (Code::ClockFrequency, "change the PLL's dividers"),
            Figure::FrameRate => (Code::FrameRate, "change the clock or the blanking"),
        };
        let value = timing.figure(figure, inputs.facts.clock.rate, channels);
        let Some(value) = value.filter(|_| options.wanted_mode().is_some()) else {
            verdict.cannot_check(code);
            continue;
        };
        let follows_clock = matches!(figure, Figure::PixelClock | Figure::FrameRate);
        let scales = [1.0].into_iter().chain(later_clocks(inputs).filter(|_| follows_clock));
        let worst = scales
            .filter_map(|scale| breach(inputs, figure, value * scale))
            .min_by_key(|entry| entry.0);
        match worst {
            // The frame rate follows from the other figures.
            Some((Severity::Warning, _)) if figure == Figure::FrameRate && has_found => {}
            Some((severity, what)) => {
                verdict.find(Finding::new(code, severity, format!("{what}: {advice}")));
                has_found = true;
            }
            None => {}
        }
    }
}

/// The clocks of the slowest and the fastest frame, as multiples of the first one's, where spread
/// spectrum does not explain them.
fn later_clocks(inputs: &Inputs) -> impl Iterator<Item = f64> {
    let clock = &inputs.facts.clock;
    let spread = if clock.rates.step.is_some() { 0.0 } else { clock.rates.first.swing() };
    let same = SAME_CLOCK + spread / 2.0;
    let scales = clock
        .frame_rates
        .0
        .iter()
        .flatten()
        .filter_map(|frame_rate| Some(frame_rate.0 / clock.rate?.0 as f64));
    scales.filter(move |scale| (scale - 1.0).abs() > same)
}

/// How `value` of `figure` breaks what the panel or the mode asks, if it does.
pub(super) fn breach(inputs: &Inputs, figure: Figure, value: f64) -> Option<(Severity, String)> {
    let (options, (name, unit)) = (inputs.options, figure.name_and_unit());
    let is = format!("the {name} is {}", text::with_unit(text::number(value), unit));
    let of_panel = options.panel.as_ref().and_then(|panel| panel.judge(figure, value));
    let of_mode = options.mode.map(|mode| figure.of(&mode)).filter(|&wanted| match figure {
        Figure::PixelClock => (value / wanted - 1.0).abs() > CLOCK_TOLERANCE,
        Figure::FrameRate => false,
        _ => value != wanted,
    });
    match (of_panel, of_mode) {
        (Some(breach), _) if breach.is_limit => Some((Severity::Error, breach.message)),
        (_, Some(wanted)) => {
            Some((Severity::Error, format!("{is}, but the mode has {}", text::number(wanted))))
        }
        (Some(breach), _) => Some((Severity::Warning, breach.message)),
        _ if options.mode.is_none() && matches!(figure, Figure::HTotal | Figure::VTotal) => {
            let panel = inputs.panel_without_limit(figure)?;
            let mut listed: Vec<f64> =
                panel.modes().iter().map(|named| figure.of(&named.mode)).collect();
            listed.sort_by(f64::total_cmp);
            listed.dedup();
            let list = listed.iter().map(f64::to_string).collect::<Vec<_>>().join(" or ");
            let what =
                format!("{is}, but {} lists only {list}, and states no limits", panel.label());
            (!listed.contains(&value)).then_some((Severity::Warning, what))
        }
        _ => None,
    }
}

fn wrong_channels(inputs: &Inputs) -> Option<Finding> {
    let (options, channels) = (inputs.options, inputs.names.wiring.channels);
    let wanted = options.wanted_channels().filter(|&wanted| wanted != channels)?;
    let panel_name = options.panel_name();
    if options.channels.is_none()
        && options.panel.as_ref().is_some_and(|panel| panel.assumed.channels)
    {
        let message = format!(
            "the capture has {channels}, and {panel_name}'s file does not say how many it needs, though \
             {wanted} would be usual: state it with --channels"
        );
        return Some(Finding::warning(Code::HActive, message));
    }
    let advice = match wanted {
        Channels::Two => {
            "send the first pixel on the odd channel and the second on the even, at half the pixel clock"
        }
        Channels::One => {
            "send every pixel on one channel, or name the one that is connected with --lanes"
        }
    };
    Some(Finding::error(
        Code::HActive,
        format!("the capture has {channels}, but {panel_name} needs {wanted}: {advice}"),
    ))
}
