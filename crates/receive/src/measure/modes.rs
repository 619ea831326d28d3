//! Keeps separate facts for each mode, when a link restarts in another mode after a stop.
//!
//! Whether the mode has changed is known only when the second frame after the stop begins. Until
//! then the facts are gathered twice: once added to the earlier facts, and once with the timing
//! cleared.

use lvdssim_link::Channels;

use super::facts::Facts;
use super::frame::Frame;
use super::framer::Ending;
use super::gatherer::{Gatherer, Wirings};
use super::line_timing::LineTiming;
use super::timing::MeasuredTiming;
use crate::options::Options;
use crate::sample::tape::Tape;

/// After this many changes of mode, any further change counts as irregular timing.
const MAX_MODES: usize = 256;
/// Two clock frequencies are treated as equal within this fraction, plus any spread spectrum.
const SAME_RATE: f64 = 0.005;

#[derive(Clone)]
pub(super) struct ModeTracker {
    gatherer: Gatherer,
    /// The facts up to the end of each earlier mode.
    earlier_modes: Vec<Facts>,
    /// False if the options give an exact mode, which then applies to the whole capture.
    may_switch: bool,
    has_panel: bool,
    /// True if the link has stopped since its last complete frame, and so may change its mode.
    has_stopped: bool,
    restart: Option<Restart>,
}

/// The state after a stop, until it is known whether the mode has changed.
#[derive(Clone)]
struct Restart {
    /// The facts from before the first complete frame after the stop.
    before: Facts,
    /// A gatherer whose timing covers only the frames since the stop.
    new_mode: Gatherer,
}

impl ModeTracker {
    pub fn new(facts: Facts, options: &Options) -> ModeTracker {
        ModeTracker {
            gatherer: Gatherer::new(facts),
            earlier_modes: Vec::new(),
            may_switch: options.mode.is_none(),
            has_panel: options.panel.is_some(),
            has_stopped: false,
            restart: None,
        }
    }

    pub fn facts(&self) -> &Facts {
        &self.gatherer.facts
    }

    /// Each gatherer that must see the words.
    pub fn gatherers(&mut self) -> impl Iterator<Item = &mut Gatherer> {
        let new_mode = self.restart.as_mut().map(|restart| &mut restart.new_mode);
        [&mut self.gatherer].into_iter().chain(new_mode)
    }

    /// Sets the line timing for the following frames.
    pub fn set_line_timing(&mut self, line_timing: LineTiming, wirings: &Wirings) {
        let is_dual = wirings.listed.channels == Channels::Two;
        let other_control = is_dual.then(|| wirings.listed.control(1 - line_timing.channel).plane);
        for gatherer in self.gatherers() {
            gatherer.facts.line_timing = Some(line_timing);
            gatherer.facts.other_control = other_control;
        }
    }

    pub fn frame(&mut self, tape: &Tape, wirings: &Wirings, frame: &Frame, was_compared: bool) {
        if frame.number().is_some() && std::mem::take(&mut self.has_stopped) {
            let mut before = self.gatherer.facts.clone();
            // This complete frame ends the start-up, so the link is not lost.
            before.raster.later_start_up = None;
            let mut new_mode = self.gatherer.clone();
            new_mode.facts.clear_timing();
            self.restart = Some(Restart { before, new_mode });
        }
        for gatherer in self.gatherers() {
            gatherer.frame(tape, wirings, frame, was_compared);
        }
        if self.restart.as_ref().is_some_and(|restart| restart.has_seen_blanking()) {
            self.decide(wirings.listed.channels);
        }
    }

    pub fn end(&mut self, tape: &Tape, wirings: &Wirings, word: u64, ending: &Ending) {
        for gatherer in self.gatherers() {
            gatherer.end(tape, wirings, word, ending);
        }
        self.decide(wirings.listed.channels);
        self.has_stopped |= self.may_switch
            && self.earlier_modes.len() < MAX_MODES
            && self.facts().frames() > 0
            && matches!(ending, Ending::Pause(pause) if pause.kind.is_quiet());
    }

    pub fn finish(self, tape: &Tape, wirings: &Wirings) -> Facts {
        Facts { earlier_modes: self.earlier_modes, ..self.gatherer.finish(tape, wirings) }
    }

    /// Decides whether the mode has changed, and keeps only the gatherer that applies.
    fn decide(&mut self, channels: Channels) {
        let Some(Restart { before, new_mode }) = self.restart.take() else { return };
        let after = &new_mode.facts;
        // Without a panel's limits, longer blanking cannot be distinguished from a lost link.
        let has_longer_blanking = self.has_panel
            && (exceeds_blanking_of(&before, after) || exceeds_blanking_of(after, &before));
        if has_longer_blanking
            || has_other_rate(&before, after)
            || has_other_raster(&before, after, channels)
        {
            self.earlier_modes.push(before);
            self.gatherer = new_mode;
        }
    }
}

impl Restart {
    fn has_seen_blanking(&self) -> bool {
        !self.new_mode.facts.raster.gaps.0.is_empty()
    }
}

fn has_other_rate(before: &Facts, after: &Facts) -> bool {
    let Some((old, new)) = before.clock.rate.zip(after.clock.rate) else { return false };
    (new.mhz() / old.mhz() - 1.0).abs() > SAME_RATE + before.clock.rates.first.swing()
}

/// True if a total, a back porch, a sync width or a polarity is known in both modes, and differs.
fn has_other_raster(before: &Facts, after: &Facts, channels: Channels) -> bool {
    let [old, new] = [before, after].map(|facts| {
        let timing = MeasuredTiming::of(facts, channels);
        let [h_polarity, v_polarity] = [timing.h_polarity, timing.v_polarity]
            .map(|polarity| polarity.map(|polarity| polarity.level(true).into()));
        let horizontal = [timing.h_total, timing.h_sync, timing.h_back_porch, h_polarity];
        let vertical = [timing.v_total, timing.v_sync, timing.v_back_porch, v_polarity];
        // Before the first frame, the end of a reset may look like an edge of VS.
        let has_second_frame = !facts.raster.gaps.0.is_empty();
        [
            horizontal,
            if has_second_frame { vertical } else { [timing.v_total, None, None, v_polarity] },
        ]
        .concat()
    });
    old.into_iter().zip(new).any(|(old, new)| old.zip(new).is_some_and(|(old, new)| old != new))
}

/// True if `cut` has no complete vertical blanking, but its unfinished one is already longer than
/// the usual vertical blanking of `other`.
fn exceeds_blanking_of(cut: &Facts, other: &Facts) -> bool {
    cut.raster.usual_gap().is_none()
        && other.raster.usual_gap().is_some_and(|gap| cut.raster.cut_gap.over(gap).is_some())
}
