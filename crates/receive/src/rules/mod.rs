//! From facts to findings. The verdict is decided here, and nothing here guesses.
//!
//! A rule is a file with one function, `check`. The file opens with a row for each finding that it
//! makes: its code, what the screen shows, the cause and the fix. A test holds `docs/findings.md`
//! to those rows.

mod channel_order;
mod channel_skew;
mod clock_beat;
mod clock_rate;
pub(crate) mod clock_shape;
mod false_starts;
mod few_lines;
mod frame_length;
mod glitch;
mod incomplete;
pub(crate) mod inputs;
mod lane_count;
mod lane_inverted;
mod lane_order;
pub(crate) mod lane_skew;
pub(crate) mod lane_stuck;
mod likely_mapping;
pub(crate) mod limits;
mod line_length;
mod link_lost;
pub(crate) mod names;
mod no_link;
mod pair_mismatch;
mod pixel_mismatch;
mod plain_picture;
mod several_links;
mod silent_pins;
mod stops;
mod stray_sync;
mod stuck_bits;
mod sync_overlap;
mod sync_polarity;
mod sync_swap;
mod sync_timing;
mod tap;
mod unknown_level;
pub(crate) mod verdict;

use self::inputs::Inputs;
use self::verdict::Verdict;

type Rule = fn(&Inputs, &mut Verdict);

/// What any panel needs to keep lock.
const LINK: [Rule; 18] = [
    no_link::check,
    several_links::check,
    tap::check,
    silent_pins::check,
    incomplete::check,
    unknown_level::check,
    pair_mismatch::check,
    clock_beat::check,
    clock_shape::check,
    clock_rate::check,
    stops::check,
    glitch::check,
    channel_order::check,
    channel_skew::check,
    line_length::check,
    frame_length::check,
    false_starts::check,
    link_lost::check,
];
/// What it needs of the lanes, which a pixel bus does not have yet.
const LANES: [Rule; 4] =
    [lane_skew::check, lane_stuck::check, lane_inverted::check, lane_order::check];
/// What a panel or a mode asks of the timing.
const TIMING: [Rule; 6] = [
    limits::check,
    few_lines::check,
    sync_swap::check,
    sync_polarity::check,
    sync_overlap::check,
    sync_timing::check,
];

const PICTURE: [Rule; 6] = [
    lane_count::check,
    likely_mapping::check,
    stray_sync::check,
    stuck_bits::check,
    pixel_mismatch::check,
    plain_picture::check,
];

/// Which rules a capture is held to. Each has those before it too.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Scope {
    Link,
    Timing,
    Picture,
}

pub(crate) fn judge(inputs: &Inputs, scope: Scope) -> Verdict {
    let mut verdict = Verdict::new();
    let rules = [&LINK[..], &TIMING, &PICTURE].into_iter().take(scope as usize + 1);
    let of_lanes = LANES.iter().filter(|_| inputs.names.has_lanes());
    of_lanes.chain(rules.flatten()).for_each(|rule| rule(inputs, &mut verdict));
    verdict
}
