//! How plausible it is that a raster is DE.
//!
//! DE is the bit whose pulses form lines and frames, and which has two sync-like bits after it.
//! Color bits can form rasters too, so a score starts at 1, and each doubt is a factor below that.
//! Of several that may be DE, the one that the syncs and the words' edges speak for ranks first.

use std::ops::Range;

use lvdssim_link::{Mode, SLOTS};

use super::cuts::Cuts;
use super::raster::{Changes, Gaps, Neighbor, Raster};
use crate::measure::wiring::{CONTROL, CONTROL_LANE, Route, Wiring};
use crate::sample::tape::Tape;

// The factors for the faults that would move DE to this slot. A slip has the lowest, since a slip
// can explain any of six slots.
const SLIPPED: f64 = 0.7;
const OTHER_FAULT: f64 = 0.85;
// Its neighbors. Many designs send no syncs, some send them late, and none sends color there.
const STILL_SYNC: f64 = 0.85;
const OVERLAPPING_SYNC: f64 = 0.6;
const COLOR_FOR_SYNC: f64 = 0.25;
// Its shape. A capture may lack one vertical gap, but a bit that has none is hardly DE.
const NO_GAP: f64 = 0.25;
/// Color is only within DE, so a raster with shorter lines than another's is likely color. The
/// factor falls slowly with its share of that length, by this power.
const SHORTER: f64 = 0.7;
const SHORTER_POWER: f64 = 0.25;
/// That other must be active for this share of its lines. Color that counts up by line is for half.
const HELD_SHARE: f64 = 0.75;
/// Color that goes on in blanking lasts for whole lines of another raster, which it does not hold.
const WHOLE_LINES: f64 = 0.3;
const LEAST_LINE: i64 = 8;
/// The purity of a raster that others are held against, and of one that has no stray pulse.
const RIVAL_PURITY: f64 = 0.8;
const FLAWLESS_PURITY: f64 = 0.95;
/// One that takes a fault must score this much: every fault at once, with no syncs, does.
const PLAUSIBLE: f64 = 0.12;
/// One that takes no fault is beyond doubt with this score, over this many lines.
const CERTAIN: f64 = 0.6;
const CERTAIN_LINES: usize = 8;
/// One is no chance with this purity, over this many lines.
const REGULAR_PURITY: f64 = 0.9;
const REGULAR_LINES: usize = 4;
/// The lines after which blanking is looked at, which is alike after all.
const BLANKING_LINES: usize = 16;

// Its rank. A bit that is 1 all over the picture has DE's very pulses, but no syncs beside it.
const LINE_SYNC: f64 = 4.0;
/// It has only some of the lines of another raster, as a bit of a vertical gradient does.
const SOME_LINES: f64 = 0.3;
/// For its own lane, and for the others, if their words start at another slot.
const MISCUT: f64 = 0.5;

/// What a raster is weighed by.
pub(super) struct DeContext<'a> {
    /// Where a panel looks for each lane.
    pub straight: &'a Wiring,
    pub mode: Option<Mode>,
    /// The length of the capture, as far as it is held.
    pub words: i64,
    /// For each plane.
    pub changes: &'a [[Changes; SLOTS]],
    pub cuts: &'a Cuts<'a>,
    pub rasters: &'a [Raster],
}

impl DeContext<'_> {
    /// Whether the width, the line total and the height of `raster` are the mode's, if there is one.
    fn fits_mode(&self, raster: &Raster) -> bool {
        let Some(mode) = self.mode else { return true };
        let words = |pixels: u32| i64::from(pixels) / self.straight.channels.count() as i64;
        let (width, height) = (mode.size().0, mode.size().1 as usize);
        raster.active == words(width)
            && raster.period.is_none_or(|period| period == words(mode.horizontal().total().0))
            && (raster.height == height || raster.height < height && raster.gaps != Gaps::BothSides)
    }

    /// Whether the slot in which a panel looks for DE is never asserted, on any channel.
    fn is_de_idle(&self) -> bool {
        (0..self.straight.channels.count()).all(|channel| {
            let control = self.straight.control(channel);
            let slot = if control.mirrored { SLOTS - 1 } else { 0 };
            self.changes[control.plane][slot].level() == Some(self.straight.de_low[channel])
        })
    }

    /// Whether DE may be tied off, and `raster` only a bit of a gradient. Such a bit has uneven pulses or
    /// short ones, and the other bits go on changing between its pulses.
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
            && (raster.active < LEAST_LINE
                || !has_long_even_lines && raster.lines.windows(2).any(changes_between))
    }

    /// Whether the capture may be only vertical blanking, in which `raster` is a sync or a color.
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

    /// The factor for what the rest of the link says of `candidate`.
    fn support(&self, candidate: &DeCandidate) -> f64 {
        let (raster, lanes) = (candidate.raster, self.straight.lanes);
        let has_more_lines = |rival: &Raster| {
            rival.active.abs_diff(raster.active) <= 1
                && rival.height > raster.height
                && rival.gaps > Gaps::None
                && rival.purity > RIVAL_PURITY
                && rival.holds(raster)
        };
        let others =
            (raster.plane / lanes * lanes..).take(lanes).filter(|&plane| plane != raster.plane);
        let lines = candidate.lines();
        let is_miscut =
            |planes: &[usize]| self.cuts.better(planes, candidate.route.delay, &lines).is_some();
        factor(self.rasters.iter().any(has_more_lines), SOME_LINES)
            * factor(is_miscut(&[raster.plane]), MISCUT)
            * factor(is_miscut(&Vec::from_iter(others)), MISCUT)
    }
}

/// A raster, taken for DE.
pub(super) struct DeCandidate<'a> {
    pub raster: &'a Raster,
    pub route: Route,
    pub score: f64,
    pub rank: f64,
    /// Whether a sync beside it pulses in every line.
    pub has_line_sync: bool,
    /// Whether it has the mode's frames, and nothing moves where its syncs would be.
    pub is_bare: bool,
    pub is_certain: bool,
    pub is_regular: bool,
}

fn factor(applies: bool, factor: f64) -> f64 {
    if applies { factor } else { 1.0 }
}

fn as_sync(neighbor: Neighbor) -> f64 {
    match neighbor {
        Neighbor::Pulses => 1.0,
        Neighbor::Still => STILL_SYNC,
        Neighbor::Overlaps => OVERLAPPING_SYNC,
        Neighbor::Color => COLOR_FOR_SYNC,
    }
}

/// The factor for a raster's own shape, beside its `rivals`.
fn shape(raster: &Raster, rivals: &[Raster]) -> f64 {
    let may_hold_it = |rival: &&Raster| {
        let holds_lines = rival.gaps > Gaps::None
            && raster.period.is_some_and(|period| rival.active > 2 * period);
        rival.purity > RIVAL_PURITY
            && rival.lines.len() > 1
            && (rival.gaps >= raster.gaps || holds_lines)
            && (rival.period == raster.period || rival.share_held(raster) > HELD_SHARE)
    };
    let longer = rivals.iter().filter(|rival| rival.active > raster.active);
    let longest = longer.filter(may_hold_it).map(|rival| rival.active).max().unwrap_or(0);
    let share = raster.active as f64 / longest as f64;
    let is_whole_lines = |rival: &Raster| {
        let has_lines = rival.gaps == Gaps::BothSides && rival.purity > RIVAL_PURITY;
        let spans = |line: i64| {
            line >= LEAST_LINE
                && 2 * rival.active > line
                && raster.active % line == 0
                && raster.period.is_none_or(|period| period % line == 0)
        };
        has_lines && rival.period.is_some_and(spans) && raster.share_held(rival) < HELD_SHARE
    };
    raster.purity.powi(2)
        * factor(rivals.iter().any(is_whole_lines), WHOLE_LINES)
        * factor(raster.gaps == Gaps::None, NO_GAP)
        * factor(longest > raster.active, SHORTER * share.powf(SHORTER_POWER))
}

impl<'a> DeCandidate<'a> {
    /// Scores `raster` as DE, unless it is far-fetched.
    pub fn of(raster: &'a Raster, mirrored: bool, context: &DeContext) -> Option<DeCandidate<'a>> {
        let (word, DeContext { straight, rasters: rivals, .. }) = (SLOTS as i64, context);
        let beside = [1, 2].map(|distance| {
            let at = raster.slot as i64 + if mirrored { -distance } else { distance };
            (&context.changes[raster.plane][at.rem_euclid(word) as usize], at.div_euclid(word))
        });
        let [(vs, vs_count), (hs, hs_count)] =
            beside.map(|(slot, words)| raster.neighbor(slot, words));
        let has_line_sync = vs != Neighbor::Color
            && hs != Neighbor::Color
            && beside.iter().any(|(slot, _)| raster.is_paced_by(slot));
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

        // What a panel would take for DE is DE, unless it may be a color bit within the real one.
        let holds = |rival: &Raster| {
            !std::ptr::eq(rival, raster) && rival.gaps == Gaps::BothSides && rival.holds(raster)
        };
        let is_flawless = is_in_place
            && raster.purity > FLAWLESS_PURITY
            && is_framed
            && as_sync(vs).min(as_sync(hs)) >= STILL_SYNC
            && !rivals.iter().any(holds);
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
            is_bare: [vs, hs] == [Neighbor::Still; 2] && is_framed && context.fits_mode(raster),
            is_regular: is_plausible
                && raster.purity > REGULAR_PURITY
                && lines >= REGULAR_LINES
                && raster.active >= LEAST_LINE,
            is_certain: is_settled && is_framed && lines >= CERTAIN_LINES,
        };
        (is_in_place || is_plausible).then(|| DeCandidate {
            rank: candidate.rank * context.support(&candidate),
            ..candidate
        })
    }

    /// Its lines, in the words of its lane.
    pub fn lines(&self) -> Vec<Range<i64>> {
        self.raster.lines.iter().map(|line| self.word(line.start)..self.word(line.end)).collect()
    }

    /// A word of the tape as a word of this lane.
    fn word(&self, on_tape: i64) -> i64 {
        let de_slot = self.route.delay + if self.route.mirrored { SLOTS as i64 - 1 } else { 0 };
        on_tape - de_slot.div_euclid(SLOTS as i64)
    }

    pub fn words_behind(&self, other: &DeCandidate) -> i64 {
        let middle = other.word(other.raster.lines[other.raster.lines.len() / 2].start);
        let offsets = self.raster.lines.iter().map(|line| self.word(line.start) - middle);
        offsets.min_by_key(|offset| offset.abs()).unwrap_or(0)
    }

    /// Whether it is where `straight` has a channel's DE, at either level.
    pub fn is_in_slot(&self, straight: &Wiring) -> bool {
        let usual = Route { plane: self.raster.plane, ..straight.control(0) };
        self.route == usual && usual.plane % straight.lanes == CONTROL_LANE
    }

    /// Whether its own color is, and that of the first lanes among its channel's `planes`. With white
    /// blanking, a pair that is swapped has black too.
    pub fn is_black_in_blanking(&self, tape: &Tape, planes: &[usize]) -> bool {
        let is_black = |plane: usize, slots: u8| {
            self.raster.lines.windows(2).take(BLANKING_LINES).all(|pair| {
                let (middle, mut word) = (self.word((pair[0].end + pair[1].start) / 2), [0]);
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
