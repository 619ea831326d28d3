//! Adds notes about a link clock that is valid, but that some panels cannot follow.

use lvdssim_panel::Figure;

use super::inputs::Inputs;
use super::verdict::Verdict;
use crate::finding::Code;
use crate::text;

/// The lowest link clock at which the usual 7:1 receivers lock, in MHz.
const USUAL_MIN_MHZ: f64 = 20.0;

pub(super) fn check(inputs: &Inputs, verdict: &mut Verdict) {
    let clock = &inputs.facts.first_mode().clock;
    if let Some(modulation) = clock.history.modulation()
        && !verdict.has_error(Code::ClockFrequency)
    {
        let depth =
            text::decimal(100.0 * modulation.depth, if modulation.depth < 0.01 { 2 } else { 1 });
        let measured = match modulation.rate {
            Some(hertz) => format!(
                "is modulated (spread spectrum) by about {depth}% from peak to peak, at {} kHz",
                text::decimal(hertz / 1e3, i32::from(hertz < 1e4))
            ),
            None => format!(
                "varies by {depth}%, as with spread spectrum, but the capture is too short to show \
                 the rate"
            ),
        };
        verdict.note(format!(
            "the link clock {measured}; some panels cannot follow that, so check the datasheet"
        ));
    }

    let panel = inputs.options.panel.as_ref();
    let has_minimum = panel.is_some_and(|panel| panel.bounds(Figure::PixelClock).min.is_some());
    if let Some(mhz) = clock.rate.map(|rate| text::round(rate.mhz(), 2))
        && mhz < USUAL_MIN_MHZ
        && !has_minimum
    {
        verdict.note(format!(
            "the link clock of {mhz} MHz is below the {USUAL_MIN_MHZ} MHz that common receivers need \
             to lock; check the panel's datasheet, or add blanking and raise the clock"
        ));
    }
}
