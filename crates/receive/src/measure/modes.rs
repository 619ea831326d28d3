//! Keeps the facts of each mode apart, when a link starts again in another mode after a stop.
//!
//! Whether the mode has changed shows only when the second frame after the stop begins. Until then
//! the facts are gathered twice: once added to the earlier ones, and once with the timing cleared.

use lvdssim_link::Channels;

use super::facts::Facts;
use super::frame::Frame;
use super::framer::Ending;
use super::gatherer::{Gatherer, Wirings};
use super::line_timing::LineTiming;
use super::timing::MeasuredTiming;
use crate::options::Options;
use crate::sample::tape::Tape;

/// After this many changes of mode, any further one counts as an irregular timing.
const MAX_MODES: usize = 256;
/// Two rates of the clock are the same within this share, plus that of any spread spectrum.
const SAME_RATE: f64 = 0.005;

#[derive(Clone)]
pub(super) struct ModeTracker {
    gatherer: Gatherer,
    /// The facts up to the end of each earlier mode.
    earlier_modes: Vec<Facts>,
    /// False if the options give an exact mode, which then holds for the whole capture.
    may_switch: bool,
    has_panel: bool,
    /// Whether the link has stopped since its last judged frame.
    has_stopped: bool,
    restart: Option<Restart>,
}

/// The time after a stop, until it is known whether the mode has changed.
#[derive(Clone)]
struct Restart {
    before: Facts,
    /// It gathers the timing of only the frames since the stop.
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

    /// Sets the usual line, for the frames from now on.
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
            // The frame that has come ends this start-up.
            before.raster.relapse = None;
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

    /// Ends the time of gathering twice, and keeps the facts that apply.
    fn decide(&mut self, channels: Channels) {
        let Some(Restart { before, new_mode }) = self.restart.take() else { return };
        let after = &new_mode.facts;
        // Only a panel's limits can tell longer blanking from a link that is lost.
        let has_longer_blanking =
            self.has_panel && (outlasts(&before, after) || outlasts(after, &before));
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

/// Whether a total, a porch, a sync width or a polarity is known on both sides, and differs.
fn has_other_raster(before: &Facts, after: &Facts, channels: Channels) -> bool {
    let [old, new] = [before, after].map(|facts| {
        let timing = MeasuredTiming::of(facts, channels);
        let [h_polarity, v_polarity] = [timing.h_polarity, timing.v_polarity]
            .map(|polarity| polarity.map(|polarity| polarity.level(true).into()));
        let across = [timing.h_total, timing.h_sync, timing.h_back_porch, h_polarity];
        let down = [timing.v_total, timing.v_sync, timing.v_back_porch, v_polarity];
        // Before the first frame, the end of a reset may look like an edge of VS.
        let has_second_frame = !facts.raster.gaps.0.is_empty();
        [across, if has_second_frame { down } else { [timing.v_total, None, None, v_polarity] }]
            .concat()
    });
    old.into_iter().zip(new).any(|(old, new)| old.zip(new).is_some_and(|(old, new)| old != new))
}

/// Whether the only vertical blanking of `cut` is cut off, but already longer than that of `other`.
fn outlasts(cut: &Facts, other: &Facts) -> bool {
    cut.raster.usual_gap().is_none()
        && other.raster.usual_gap().is_some_and(|gap| cut.raster.cut_gap.over(gap).is_some())
}
