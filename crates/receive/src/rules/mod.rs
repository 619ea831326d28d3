//! The rules, which turn the facts, the spec and the requirements of a link into its verdict. A
//! rule that depends on an inferred choice is reported as not checked.
//!
//! Each rule is a file with a `check` function. The file starts with a table row for each finding
//! that the rule makes: the code, what the screen shows, the cause and the fix. A test checks that
//! `docs/findings.md` has the same rows.

pub(crate) mod assumptions;
mod channel_order;
mod channel_skew;
mod clock_notes;
mod clock_period;
mod clock_rate;
pub(crate) mod clock_shape;
mod direction;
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
pub(crate) mod later_stage;
mod likely_mapping;
pub(crate) mod limits;
mod line_length;
mod link_lost;
mod misplaced_de;
mod mode_change;
pub(crate) mod names;
mod no_link;
mod pair_mismatch;
mod pixel_mismatch;
mod plain_picture;
mod sequence;
mod several_links;
mod stopped_early;
mod stops;
mod stray_sync;
mod stuck_bits;
mod sync_overlap;
mod sync_polarity;
mod sync_swap;
mod sync_timing;
mod tap;
#[cfg(test)]
mod tests;
mod unknown_level;
pub(crate) mod verdict;

use self::inputs::Inputs;
use self::verdict::Verdict;
use crate::spec::RuleSet;

type Rule = fn(&Inputs, &mut Verdict);

/// The rules for what every panel needs to stay locked.
const LINK: [Rule; 18] = [
    no_link::check,
    several_links::check,
    tap::check,
    later_stage::check,
    incomplete::check,
    unknown_level::check,
    pair_mismatch::check,
    clock_period::check,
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
/// The rules for the data lanes. They do not apply to a pixel bus, which has no lanes.
const LANES: [Rule; 4] =
    [lane_skew::check, lane_stuck::check, lane_inverted::check, lane_order::check];
/// The rules for the timing that the panel or the mode requires.
const TIMING: [Rule; 6] = [
    limits::check,
    few_lines::check,
    sync_swap::check,
    sync_polarity::check,
    sync_overlap::check,
    sync_timing::check,
];
/// The rules for the mapping and the pixels.
const PICTURE: [Rule; 7] = [
    lane_count::check,
    likely_mapping::check,
    stray_sync::check,
    stuck_bits::check,
    pixel_mismatch::check,
    sequence::check,
    plain_picture::check,
];

/// The rules of [`LINK`] that depend on the timing, and so apply to each mode of a link.
const EACH_MODE: [Rule; 5] = [
    stops::check_stalls,
    clock_rate::check,
    line_length::check,
    frame_length::check,
    link_lost::check,
];

/// The rules that run after all others, in every [`RuleSet`].
const LAST: [Rule; 6] = [
    clock_notes::check,
    mode_change::check,
    assumptions::check,
    misplaced_de::check,
    direction::check,
    stopped_early::check,
];

impl Inputs<'_> {
    /// Runs all the rules that apply.
    pub fn verdict(&self) -> Verdict {
        let mut verdict = Verdict::new();
        let lane_rules: &[Rule] = if self.names.has_lanes() { &LANES } else { &[] };
        let sets = [&LINK[..], &TIMING, &PICTURE].into_iter().take(self.rules as usize + 1);
        for rule in lane_rules.iter().chain(sets.flatten()) {
            rule(self, &mut verdict);
        }
        for facts in &self.facts.earlier_modes {
            verdict.add_worse(Inputs { facts, ..*self }.timing_verdict());
        }
        for rule in LAST {
            rule(self, &mut verdict);
        }
        verdict
    }

    /// Runs only the rules that depend on the timing, which is all that differs between two modes.
    fn timing_verdict(&self) -> Verdict {
        let mut verdict = Verdict::new();
        let lane_rules: &[Rule] = if self.names.has_lanes() { &[lane_skew::check] } else { &[] };
        let timing_rules: &[Rule] = if self.rules >= RuleSet::Timing { &TIMING } else { &[] };
        for rule in lane_rules.iter().chain(&EACH_MODE).chain(timing_rules) {
            rule(self, &mut verdict);
        }
        verdict
    }
}
