//! | Code | The screen | The cause | The fix |
//! |---|---|---|---|
//! | `no-link` | Black | The file has no 7:1 link, or the signals that look like one carry so little that they could match by chance | Dump the words, the pixel bus or the pins, or name their signals |

use super::inputs::Inputs;
use super::verdict::Verdict;
use crate::finding::{Code, Finding};
use crate::text;

/// Any pulse on any wire decodes as a frame of up to this many pixels.
const MAX_CHANCE_PIXELS: u64 = 2;
/// The bits of a counter decode as lines of up to this many words. Unlike a link, a counter has no
/// clock with a duty cycle of 4:3 or 3:4.
const MAX_COUNTER_WORDS: u64 = 4;
/// No real link has a faster clock than this. A test bench that counts time in ticks may have one,
/// and is accepted if its picture has at least [`MIN_PICTURE_PIXELS`].
const MAX_CLOCK_HZ: u64 = 1_000_000_000;
const MIN_PICTURE_PIXELS: u64 = 64;

pub(super) fn check(inputs: &Inputs, verdict: &mut Verdict) {
    let Inputs { facts, options, names, .. } = *inputs;
    let timing = inputs.timing();
    let height = timing.v_active.unwrap_or(facts.raster.most_lines as u64);
    let longest = facts.raster.lines().active.0.iter().map(|value| value.length).max();
    let Some((width, words)) = timing.h_active.zip(longest.or(facts.line_active())) else { return };
    let has_wanted_size =
        options.wanted_mode().is_some_and(|mode| mode.size() == (width as u32, height as u32));
    if has_wanted_size || names.pins.is_none() {
        return;
    }
    let too_fast = facts.clock.rate.filter(|rate| rate.0 > MAX_CLOCK_HZ);
    let has_lane_duty = facts.clock.shape(0).is_none_or(|shape| shape.has_lane_duty());
    let is_small = facts.frames() > 0
        && (width * height <= MAX_CHANCE_PIXELS
            || too_fast.is_some() && width * height < MIN_PICTURE_PIXELS);
    if is_small || words <= MAX_COUNTER_WORDS && !has_lane_duty {
        let (lanes, _) = names.pins(inputs.used());
        let rate = too_fast.map(|rate| format!(" at {rate}")).unwrap_or_default();
        let summary = format!(
            "{} with {lanes} gives a frame of only {}{rate}, which could happen by chance",
            names.lead_clock(),
            text::count(width * height, "pixel")
        );
        let finding = Finding::error(Code::NoLink, summary)
            .with_fix("dump the words, the pixel bus or the pins, or name their signals");
        verdict.find(finding.on_pins(names, inputs.used() | names.lead_clock_pin()));
    }
}
