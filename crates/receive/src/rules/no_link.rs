//! | `no-link` | Black | No 7:1 link is in the file, or what looks like one shows too little to be more than chance | Dump the words, the pixel bus or the pins, or name them |

use super::inputs::Inputs;
use super::verdict::Verdict;
use crate::finding::{Code, Finding};
use crate::text;

/// Any pulse on any wire makes a frame of this many pixels.
const BY_CHANCE: u64 = 2;
/// The bits of a counter make lines of this many words, but on no clock that is 4:3 or 3:4.
const COUNTED: u64 = 4;
/// No link is clocked this fast, in Hz. A bench that counts in ticks may be, but then it shows a
/// picture of at least this many pixels.
const FASTEST: u64 = 1_000_000_000;
const PICTURE: u64 = 64;

pub(super) fn check(inputs: &Inputs, verdict: &mut Verdict) {
    let (facts, options, timing) = (inputs.facts, inputs.options, inputs.timing());
    let height = timing.v_active.unwrap_or(facts.raster.most_lines as u64);
    let longest = facts.raster.lines().active.0.iter().map(|value| value.length).max();
    let Some((width, words)) = timing.h_active.zip(longest.or(facts.line_active())) else { return };
    let is_meant =
        options.wanted_mode().is_some_and(|mode| mode.size() == (width as u32, height as u32));
    if is_meant || inputs.names.pins.is_none() {
        return;
    }
    let clock = facts.clock.rate.filter(|rate| rate.0 > FASTEST);
    let is_shaped = facts.clock.shape(0).is_none_or(|shape| shape.is_shaped());
    let is_small = facts.frames() > 0
        && (width * height <= BY_CHANCE || clock.is_some() && width * height < PICTURE);
    if is_small || words <= COUNTED && !is_shaped {
        let (lanes, _) = inputs.names.pins(inputs.used());
        let rate = clock.map(|clock| format!(" at {clock}")).unwrap_or_default();
        let message = format!(
            "{} with {lanes} gives a frame of only {}{rate}, which chance would give too: dump the \
             words, the pixel bus or the pins, or name them",
            inputs.names.lead_clock(),
            text::count(width * height, "pixel")
        );
        verdict.find(Finding::error(Code::NoLink, message));
    }
}
