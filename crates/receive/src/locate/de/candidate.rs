//! Scores how plausible it is that a raster is DE.
//!
//! DE is the bit whose pulses form lines and frames, and whose next two slots behave as syncs.
//! Color bits can form rasters too. So a score starts at 1, and is multiplied by a factor below 1
//! for each reason for doubt. The candidates are then ranked by their scores, their syncs and the
//! word boundaries of their lanes.

use std::ops::Range;

use lvdssim_link::{Mode, SLOTS};

use super::boundaries::WordBoundaries;
use super::raster::{Changes, Gaps, Neighbor, Raster};
use crate::measure::wiring::{CONTROL, CONTROL_LANE, Route, Wiring};
use crate::sample::tape::Tape;

// Score factors for the faults that would move DE to a slot. A slip has the lowest factor, because
// a slip can explain any of six slots.
const SLIPPED: f64 = 0.7;
const OTHER_FAULT: f64 = 0.85;
// Score factors for each sync slot. Many designs send no syncs, and some send them late, but none
// sends color in those slots.
const CONSTANT_SYNC: f64 = 0.85;
const OVERLAPPING_SYNC: f64 = 0.6;
const COLOR_FOR_SYNC: f64 = 0.25;
// Score factors for the shape of the raster. A capture may miss one vertical gap, but a bit that
// has no gap at all is rarely DE.
const NO_GAP: f64 = 0.25;
/// Color is sent only during DE, so a raster with shorter lines than another raster is probably
/// color. The factor is `SHORTER` times the ratio of the lengths to the power `SHORTER_POWER`.
const SHORTER: f64 = 0.7;
const SHORTER_POWER: f64 = 0.25;
/// One raster contains another if it is active during more than this share of the other's lines. A
/// color bit of a vertical gradient is active during only half of them.
const CONTAINED_SHARE: f64 = 0.75;
/// The factor for pulses that last whole line periods of another raster, and do not contain that
/// raster. A color bit that keeps its value during blanking looks like that.
const WHOLE_LINES: f64 = 0.3;
/// The minimum length of a plausible line, in words.
const MIN_LINE_WORDS: i64 = 8;
/// A raster needs more than this purity to count as evidence against another raster.
const RIVAL_PURITY: f64 = 0.8;
/// A raster above this purity is treated as having no stray pulses.
const FLAWLESS_PURITY: f64 = 0.95;
/// The minimum score of a candidate that implies a fault. A real DE reaches this score even with
/// all faults at once and no syncs.
const PLAUSIBLE: f64 = 0.12;
/// A candidate that implies no fault is certain with this score and this number of lines.
const CERTAIN: f64 = 0.6;
const CERTAIN_LINES: usize = 8;
/// A candidate with this purity and this number of lines does not occur by chance.
const REGULAR_PURITY: f64 = 0.9;
const REGULAR_LINES: usize = 4;
/// The number of lines after which the color in blanking is tested. A few are enough, because
/// blanking is the same after every line.
const BLANKING_LINES: usize = 16;

// Rank factors. A color bit that is 1 in the whole picture has exactly the pulses of DE, but has no
// syncs next to it.
const LINE_SYNC: f64 = 4.0;
/// The factor for a raster that has only some of the lines of another raster, as a bit of a
/// vertical gradient does.
const SOME_LINES: f64 = 0.3;
/// The factor that applies if the words appear to start at another slot than the candidate implies.
/// It applies once for the candidate's lane, and once for the other lanes.
const WRONG_BOUNDARY: f64 = 0.5;

/// The data that is needed to score a raster.
pub(super) struct DeContext<'a> {
    /// The wiring with each lane where a panel expects it.
    pub straight: &'a Wiring,
    pub mode: Option<Mode>,
    /// The number of words on the tape.
    pub words: i64,
    /// The changes of each slot of each plane.
    pub changes: &'a [[Changes; SLOTS]],
    pub boundaries: &'a WordBoundaries<'a>,
    pub rasters: &'a [Raster],
}

impl DeContext<'_> {
    /// True if the width, the line total and the height of `raster` match the mode, or if no mode
    /// is given.
    fn fits_mode(&self, raster: &Raster) -> bool {
        let Some(mode) = self.mode else { return true };
        let words = |pixels: u32| i64::from(pixels) / self.straight.channels.count() as i64;
        let (width, height) = mode.size();
        let height = height as usize;
        raster.active == words(width)
            && raster.period.is_none_or(|period| period == words(mode.horizontal().total().0))
            && (raster.height == height || raster.height < height && raster.gaps != Gaps::BothSides)
    }

    /// True if the slot in which a panel expects DE is never asserted on any channel.
    fn is_de_idle(&self) -> bool {
        (0..self.straight.channels.count()).all(|channel| {
            let control = self.straight.control(channel);
            let slot = if control.mirrored { SLOTS - 1 } else { 0 };
            self.changes[control.plane][slot].level() == Some(self.straight.de_low[channel])
        })
    }

    /// True if DE may be tied off, and `raster` may be only a color bit of a gradient. Such a bit
    /// has uneven or short pulses, and the other bits keep changing between its pulses.
    fn may_be_color_beside_dead_de(&self, raster: &Raster) -> bool {
        let changes_between = |lines: &[Range<i64>]| {
            let first_after = |slot: &Changes| {
                slot.at.get(slot.at.partition_point(|&word| word <= lines[0].end + 1)).copied()
            };
            let mut next_changes = self.changes.iter().flatten().filter_map(first_after);
            next_changes.any(|word| word < lines[1].start - 1)
        };
        let has_long_even_lines = raster.purity > REGULAR_PURITY
            && raster.period.is_some_and(|period| 2 * raster.active > period);
        self.is_de_idle()
            && (self.mode.is_none() || !self.fits_mode(raster))
            && (raster.active < MIN_LINE_WORDS
                || !has_long_even_lines && raster.lines.windows(2).any(changes_between))
    }

    /// True if the capture may contain only vertical blanking, so that `raster` is a sync or a
    /// color bit.
    fn may_be_in_blanking(&self, raster: &Raster) -> bool {
        let channels = self.straight.channels.count();
        let is_no_picture = match self.mode {
            Some(mode) => {
                let (width, height) = mode.size();
                let picture = i64::from(mode.horizontal().total().0) * i64::from(height);
                raster.active * channels as i64 != width.into()
                    && self.words * (channels as i64) < picture
            }
            None => raster.lines.len() == 1,
        };
        is_no_picture && self.is_de_idle()
    }

    /// The rank factor that the other rasters and the word boundaries give `candidate`.
    fn support(&self, candidate: &DeCandidate) -> f64 {
        let raster = candidate.raster;
        let lanes = self.straight.lanes;
        let has_more_lines = |rival: &Raster| {
            rival.active.abs_diff(raster.active) <= 1
                && rival.height > raster.height
                && rival.gaps > Gaps::None
                && rival.purity > RIVAL_PURITY
                && rival.contains(raster)
        };
        let others =
            (raster.plane / lanes * lanes..).take(lanes).filter(|&plane| plane != raster.plane);
        let lines = candidate.lines();
        let has_wrong_boundary = |planes: &[usize]| {
            self.boundaries.better(planes, candidate.route.delay, &lines).is_some()
        };
        factor(self.rasters.iter().any(has_more_lines), SOME_LINES)
            * factor(has_wrong_boundary(&[raster.plane]), WRONG_BOUNDARY)
            * factor(has_wrong_boundary(&Vec::from_iter(others)), WRONG_BOUNDARY)
    }
}

/// A raster that may be DE.
pub(super) struct DeCandidate<'a> {
    pub raster: &'a Raster,
    pub route: Route,
    pub score: f64,
    pub rank: f64,
    /// True if one of the two sync slots pulses in every line.
    pub has_line_sync: bool,
    /// True if the raster has frames that fit the mode, and both sync slots are constant.
    pub has_frames_without_syncs: bool,
    pub is_certain: bool,
    pub is_regular: bool,
}

fn factor(applies: bool, factor: f64) -> f64 {
    if applies { factor } else { 1.0 }
}

fn as_sync(neighbor: Neighbor) -> f64 {
    match neighbor {
        Neighbor::Pulses => 1.0,
        Neighbor::Constant => CONSTANT_SYNC,
        Neighbor::Overlaps => OVERLAPPING_SYNC,
        Neighbor::Color => COLOR_FOR_SYNC,
    }
}

/// The score factor for the shape of `raster`, compared with its `rivals`.
fn shape(raster: &Raster, rivals: &[Raster]) -> f64 {
    let may_contain_raster = |rival: &&Raster| {
        let spans_lines = rival.gaps > Gaps::None
            && raster.period.is_some_and(|period| rival.active > 2 * period);
        rival.purity > RIVAL_PURITY
            && rival.lines.len() > 1
            && (rival.gaps >= raster.gaps || spans_lines)
            && (rival.period == raster.period || rival.contained_share(raster) > CONTAINED_SHARE)
    };
    let longer = rivals.iter().filter(|rival| rival.active > raster.active);
    let longest = longer.filter(may_contain_raster).map(|rival| rival.active).max().unwrap_or(0);
    let share = raster.active as f64 / longest as f64;
    let is_whole_lines = |rival: &Raster| {
        let has_lines = rival.gaps == Gaps::BothSides && rival.purity > RIVAL_PURITY;
        let spans = |line: i64| {
            line >= MIN_LINE_WORDS
                && 2 * rival.active > line
                && raster.active % line == 0
                && raster.period.is_none_or(|period| period % line == 0)
        };
        has_lines
            && rival.period.is_some_and(spans)
            && raster.contained_share(rival) < CONTAINED_SHARE
    };
    raster.purity.powi(2)
        * factor(rivals.iter().any(is_whole_lines), WHOLE_LINES)
        * factor(raster.gaps == Gaps::None, NO_GAP)
        * factor(longest > raster.active, SHORTER * share.powf(SHORTER_POWER))
}

impl<'a> DeCandidate<'a> {
    /// Scores `raster` as DE. Returns `None` if the raster implies a fault and is not plausible.
    pub fn of(raster: &'a Raster, mirrored: bool, context: &DeContext) -> Option<DeCandidate<'a>> {
        let word = SLOTS as i64;
        let DeContext { straight, rasters: rivals, .. } = context;
        let beside = [1, 2].map(|distance| {
            let at = raster.slot as i64 + if mirrored { -distance } else { distance };
            (&context.changes[raster.plane][at.rem_euclid(word) as usize], at.div_euclid(word))
        });
        let [(vs, vs_count), (hs, hs_count)] =
            beside.map(|(slot, words)| raster.neighbor(slot, words));
        let has_line_sync = vs != Neighbor::Color
            && hs != Neighbor::Color
            && beside.iter().any(|(slot, _)| raster.has_line_sync_in(slot));
        let has_both_syncs = has_line_sync && [vs, hs] == [Neighbor::Pulses; 2];
        let slip = raster.slot as i64 - if mirrored { word - 1 } else { 0 };
        let delay = (slip + word / 2).rem_euclid(word) - word / 2;
        let faults = factor(delay != 0, SLIPPED)
            * factor(mirrored != straight.control(0).mirrored, OTHER_FAULT)
            * factor(raster.plane % straight.lanes != CONTROL_LANE, OTHER_FAULT)
            * factor(raster.high == straight.de_low[0], OTHER_FAULT);
        let is_in_place = faults == 1.0;

        let lines = raster.lines.len();
        let each_line = |neighbor, count| neighbor == Neighbor::Pulses && count >= lines.max(2);
        let is_framed = raster.gaps == Gaps::BothSides || each_line(hs, hs_count);

        // A clean raster in the slot where a panel expects DE gets the full score, unless it may be
        // a color bit inside the real DE.
        let contains = |rival: &Raster| {
            !std::ptr::eq(rival, raster) && rival.gaps == Gaps::BothSides && rival.contains(raster)
        };
        let is_flawless = is_in_place
            && raster.purity > FLAWLESS_PURITY
            && is_framed
            && as_sync(vs).min(as_sync(hs)) >= CONSTANT_SYNC
            && !rivals.iter().any(contains);
        let syncs = as_sync(vs) * as_sync(hs);
        let score = if is_flawless { 1.0 } else { faults * shape(raster, rivals) * syncs };

        let is_plausible = score >= PLAUSIBLE
            && (has_line_sync || !context.may_be_color_beside_dead_de(raster))
            && (is_framed || each_line(vs, vs_count))
            && !context.may_be_in_blanking(raster);
        let is_settled = is_in_place && score >= CERTAIN || has_both_syncs && is_plausible;
        let candidate = DeCandidate {
            raster,
            route: Route { plane: raster.plane, delay, mirrored, inverted: false },
            score,
            rank: score * factor(has_line_sync, LINE_SYNC),
            has_line_sync,
            has_frames_without_syncs: [vs, hs] == [Neighbor::Constant; 2]
                && is_framed
                && context.fits_mode(raster),
            is_regular: is_plausible
                && raster.purity > REGULAR_PURITY
                && lines >= REGULAR_LINES
                && raster.active >= MIN_LINE_WORDS,
            is_certain: is_settled && is_framed && lines >= CERTAIN_LINES,
        };
        (is_in_place || is_plausible).then(|| DeCandidate {
            rank: candidate.rank * context.support(&candidate),
            ..candidate
        })
    }

    /// The lines of the raster, as word positions in the candidate's lane.
    pub fn lines(&self) -> Vec<Range<i64>> {
        self.raster.lines.iter().map(|line| self.word(line.start)..self.word(line.end)).collect()
    }

    /// Converts a word position on the tape to a word position in the candidate's lane.
    fn word(&self, on_tape: i64) -> i64 {
        let de_slot = self.route.delay + if self.route.mirrored { SLOTS as i64 - 1 } else { 0 };
        on_tape - de_slot.div_euclid(SLOTS as i64)
    }

    pub fn words_behind(&self, other: &DeCandidate) -> i64 {
        let middle = other.word(other.raster.lines[other.raster.lines.len() / 2].start);
        let offsets = self.raster.lines.iter().map(|line| self.word(line.start) - middle);
        offsets.min_by_key(|offset| offset.abs()).unwrap_or(0)
    }

    /// True if the candidate is in a slot where `straight` expects a channel's DE, with either
    /// polarity.
    pub fn is_in_slot(&self, straight: &Wiring) -> bool {
        let usual = Route { plane: self.raster.plane, ..straight.control(0) };
        self.route == usual && usual.plane % straight.lanes == CONTROL_LANE
    }

    /// True if the candidate's lane and lanes 0 and 1 are black during blanking. `planes` are those
    /// of the candidate's channel. Lanes 0 and 1 are tested because an inverted lane is also black
    /// if the design sends white during blanking.
    pub fn is_black_in_blanking(&self, tape: &Tape, planes: &[usize]) -> bool {
        let is_black = |plane: usize, slots: u8| {
            self.raster.lines.windows(2).take(BLANKING_LINES).all(|pair| {
                let middle = self.word((pair[0].end + pair[1].start) / 2);
                let mut word = [0];
                Route { plane, ..self.route }.read(
                    tape,
                    tape.start.saturating_add_signed(middle),
                    &mut word,
                );
                word[0] & slots == 0
            })
        };
        is_black(self.route.plane, !CONTROL)
            && planes[..CONTROL_LANE]
                .iter()
                .all(|&plane| plane == self.route.plane || is_black(plane, u8::MAX))
    }
}
