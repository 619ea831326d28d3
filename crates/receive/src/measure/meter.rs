//! Follows a tape as it grows: divides it into frames, and gathers all facts.
//!
//! The caller calls [`Meter::cut`] when the tape has grown. Then, for each [`Meter::next_event`],
//! it handles the event itself and calls [`Meter::measure_event`].

use std::collections::VecDeque;
use std::sync::Arc;

use lvdssim_link::Mode;

use super::digests::Digests;
use super::facts::Facts;
use super::framer::{Event, Framer};
use super::gatherer::Wirings;
use super::line_timing::LineTiming;
use super::modes::ModeTracker;
use super::wait::{FULL_BYTES, Wait};
use super::wiring::Wiring;
use crate::options::Options;
use crate::sample::tape::Tape;

/// A tape of fewer bytes than this can be kept whole. It is about two frames of a typical panel.
pub(crate) const SHORT_BYTES: usize = 12 << 20;

/// The settings of a [`Meter`].
#[derive(Clone, Copy)]
pub(crate) struct Settings {
    /// True if each frame gets a digest, so that it can be compared with the frames of another
    /// link.
    pub makes_digests: bool,
    /// True if frames are needed as early as possible, because a simulation is still running.
    pub is_urgent: bool,
    /// No word is released while the tape has the whole capture so far, in fewer bytes than this.
    pub keep_bytes: usize,
    /// The size in bytes to which the tape (the buffer of sampled words) may grow while the line
    /// timing is not yet known.
    pub wait_bytes: usize,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings { makes_digests: false, is_urgent: false, keep_bytes: 0, wait_bytes: FULL_BYTES }
    }
}

#[derive(Clone)]
pub(crate) struct Meter {
    wirings: Wirings,
    options: Arc<Options>,
    settings: Settings,
    /// True if the lines of partial frames are judged, because the capture has no complete frame.
    pub takes_fragments: bool,
    wait: Wait,
    /// `None` until the line timing is known.
    framer: Option<Framer>,
    /// The events from the framer that have not been measured yet.
    events: VecDeque<Event>,
    has_cut_all: bool,
    modes: ModeTracker,
}

impl Meter {
    pub fn new(wiring: &Wiring, options: Arc<Options>, settings: Settings) -> Meter {
        let digests = settings.makes_digests.then(Digests::default);
        Meter {
            wirings: Wirings::new(wiring, wiring, &options),
            modes: ModeTracker::new(Facts { digests, ..Facts::default() }, &options),
            options,
            settings,
            takes_fragments: false,
            wait: Wait::new(settings.is_urgent, settings.wait_bytes),
            framer: None,
            events: VecDeque::new(),
            has_cut_all: false,
        }
    }

    /// Sets the order in which the panel reads the lanes. Start-up does not depend on this order.
    pub fn set_lane_order(&mut self, ordered: &Wiring) {
        self.wirings = Wirings::new(&self.wirings.listed, ordered, &self.options);
    }

    /// The facts so far.
    pub fn facts(&self) -> &Facts {
        self.modes.facts()
    }

    /// Converts the new words on `tape` to events. `is_last` is true if no more words will come.
    pub fn cut(&mut self, tape: &Tape, is_last: bool) {
        if self.has_cut_all {
            return;
        }
        self.has_cut_all = is_last;
        if self.framer.is_none()
            && let Some(line_timing) = self.usual_line(tape, is_last)
        {
            self.start_framer(tape, line_timing);
        }
        if let Some(framer) = &mut self.framer {
            framer.advance(tape, is_last);
            self.events.extend(framer.events.drain(..));
        }
    }

    /// The oldest event that has not been measured, with the current line timing.
    pub fn next_event(&self) -> Option<(&Event, LineTiming)> {
        self.events.front().zip(self.facts().line_timing)
    }

    /// Measures the next event. `was_compared` is true if the event is a frame that was compared
    /// pixel by pixel with a reference. The rules then need not judge that frame by its lanes'
    /// activity.
    pub fn measure_event(&mut self, tape: &Tape, was_compared: bool) {
        match self.events.pop_front() {
            Some(Event::Frame(frame)) => {
                self.modes.frame(tape, &self.wirings, &frame, was_compared);
            }
            Some(Event::End(word, ending)) => self.modes.end(tape, &self.wirings, word, &ending),
            Some(Event::LineTiming(line_timing)) => {
                self.modes.set_line_timing(line_timing, &self.wirings)
            }
            None => {}
        }
    }

    /// The first word that a later event may refer to.
    pub fn first_needed(&self, tape: &Tape) -> u64 {
        self.framer.as_ref().map_or(self.wait.needs(tape), Framer::needs)
    }

    /// The word to pass to [`Meter::release`], or `None` if releasing is not worth the copying yet.
    pub fn releasable(&self, tape: &Tape) -> Option<u64> {
        let needed = self.first_needed(tape);
        let unneeded = needed.saturating_sub(self.wirings.listed.margin() + tape.start);
        let is_kept_whole = tape.start == 0 && tape.bytes() < self.settings.keep_bytes;
        // Releasing copies the remaining words, so wait until they are less than half of the tape.
        (unneeded as usize > tape.len() / 2 && !is_kept_whole).then_some(needed)
    }

    /// Measures the words before `word`, and removes them from the tape.
    pub fn release(&mut self, tape: &mut Tape, word: u64) {
        for gatherer in self.modes.gatherers() {
            gatherer.judge_until(tape, &self.wirings, word);
            gatherer.survey_until(tape, word);
        }
        tape.drop_before(word.saturating_sub(self.wirings.listed.margin()));
    }

    /// The facts of a capture that ends with `tape`. Frames not yet measured are treated as
    /// compared.
    pub fn finish(mut self, tape: &Tape) -> Facts {
        self.cut(tape, true);
        while !self.events.is_empty() {
            self.measure_event(tape, true);
        }
        self.modes.finish(tape, &self.wirings)
    }

    /// The line timing on `tape`, once it is reliable or waiting for more words is not possible.
    fn usual_line(&mut self, tape: &Tape, is_last: bool) -> Option<LineTiming> {
        let Meter { wirings: Wirings { listed: wiring, .. }, options, settings, .. } = &*self;
        let words_per_line =
            |mode: Mode| u64::from(mode.horizontal().total().0) / wiring.channels.count() as u64;
        let one_line_mode = options.wanted_mode().filter(|mode| mode.size().1 == 1);
        let look = |tape: &Tape| LineTiming::of(tape, wiring, one_line_mode.map(words_per_line));
        if is_last {
            return look(tape);
        }
        let is_sure = |line_timing: &LineTiming| {
            line_timing.is_sure && Wait::is_over(tape)
                || settings.is_urgent && line_timing.is_as_wanted(wiring, options)
        };
        let mut wait = self.wait.clone();
        let line_timing = wait.try_on(tape, look, is_sure);
        self.wait = wait;
        line_timing
    }

    fn start_framer(&mut self, tape: &Tape, mut line_timing: LineTiming) {
        let Wirings { listed: wiring, used, .. } = &self.wirings;
        let height = self.options.wanted_mode().map(|mode| mode.size().1);
        let follows_modes = self.options.mode.is_none();
        if follows_modes {
            line_timing =
                line_timing.before_first_stop(tape, wiring, height.map(|height| height as usize));
        }
        let framer =
            self.framer.insert(Framer::new(wiring, line_timing, tape.start, height, *used));
        framer.takes_fragments = self.takes_fragments;
        framer.follows_modes = follows_modes;
        self.modes.set_line_timing(line_timing, &self.wirings);
    }
}
