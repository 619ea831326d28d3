//! Samples each channel on its own clock, and combines the words of the channels.

use std::collections::VecDeque;

use lvdssim_link::SLOTS;
use lvdssim_wave::{Probe, Step};

use super::edges::SampleOffset;
use super::layout::Layout;
use super::pll::{Pll, Remarks, Word};
use crate::pins::{PinSet, Pins, Timebase, members};
use crate::sample::defects::Defects;
use crate::sample::tape::{ANCHOR_EVERY, Tape};
use crate::sample::window::Window;

/// The maximum distance, in periods, between the words of two channels that are paired when the
/// clocks start. Half a period selects the nearest word.
const FIRST_MAX_DISTANCE: f64 = 0.5;
/// The maximum distance once the channels are in step. It is larger, so that jitter does not change
/// the pairing.
const MAX_DISTANCE: f64 = 0.75;
/// This many periods after a word's rising edge, the other channel's word is complete, if it
/// exists.
const PARTNER_DUE: u64 = 3;

pub(crate) struct Sampler {
    pins: Pins,
    layout: Layout,
    lead: Pll,
    /// `None` while the two clocks have been equal at every instant, so that one PLL serves both.
    second: Option<Second>,
    /// The number of words since the last pause.
    run: u64,
    /// A buffer for steps whose times or levels must be converted first.
    converted: Vec<Step>,
}

/// The channel whose clock is not the lead clock.
struct Second {
    pll: Pll,
    /// The words that are not yet paired with a word of the lead channel.
    waiting: VecDeque<Word>,
    /// True if the lead channel's last word was paired with a word of this channel.
    in_step: bool,
    /// The latest delay from the lead clock's rising edge to that of this clock, in slots.
    behind_lead: f32,
}

impl Sampler {
    /// The sampler for `pins`, and the probes whose steps it needs.
    pub fn new(pins: &Pins, sample_offset: SampleOffset) -> (Sampler, Vec<Probe>) {
        let (layout, probes) = Layout::of(pins);
        let lead = Pll::new(layout, pins.lead, pins.time.picoseconds(pins.period), sample_offset);
        let pins = pins.clone();
        (Sampler { pins, layout, lead, second: None, run: 0, converted: Vec::new() }, probes)
    }

    pub fn push(&mut self, steps: &[Step], tape: &mut Tape) {
        if self.layout.inverted == 0 && self.pins.time == Timebase::True {
            return self.sample(steps, tape);
        }
        let mut converted = std::mem::take(&mut self.converted);
        converted.clear();
        converted.extend(steps.iter().map(|step| Step {
            time: self.pins.time.picoseconds(step.time),
            high: step.high ^ self.layout.inverted & !step.unknown,
            ..*step
        }));
        self.sample(&converted, tape);
        self.converted = converted;
    }

    fn sample(&mut self, steps: &[Step], tape: &mut Tape) {
        if self.second.is_none() && self.pins.clocks.len() > 1 && self.clocks_differ(steps) {
            self.split();
        }
        self.lead.push(steps);
        let mut ready = self.lead.words.len();
        if let Some(second) = &mut self.second {
            second.pll.push(steps);
            let now = steps.last().map_or(0, |step| step.time);
            let is_due = |word: &Word| now.saturating_sub(word.rise) / PARTNER_DUE > word.period;
            ready = self.lead.words.partition_point(is_due);
        }
        self.record(ready, None, tape);
    }

    pub fn finish(&mut self, end: u64, tape: &mut Tape) {
        let end = self.pins.time.picoseconds(end);
        let (window, pause) = self.lead.finish(end);
        let other = self.second.as_mut().and_then(|second| second.finish(end));
        self.record(self.lead.words.len(), Some(end), tape);
        for window in window.into_iter().chain(other) {
            tape.add_window(tape.end(), window);
        }
        if let Some(pause) = pause {
            tape.add_pause(tape.end(), pause);
        }
        tape.finish(end);
    }

    fn clocks_differ(&self, steps: &[Step]) -> bool {
        let difference = |step: &Step| {
            let both = u64::from(step.high) | u64::from(step.unknown) << 32;
            both ^ both >> 1
        };
        let any = steps.iter().fold(0, |any, step| any | difference(step));
        (any | any >> 32) >> self.layout.lanes & 1 != 0
    }

    /// Gives the second clock a separate PLL, which starts as a copy of the lead PLL.
    fn split(&mut self) {
        let mut pll = self.lead.clone();
        pll.clock ^= self.layout.clocks();
        pll.watched = self.pins.clocked_by(1 - self.pins.lead);
        self.lead.watched = self.pins.clocked_by(self.pins.lead);
        let waiting = VecDeque::new();
        self.second = Some(Second { pll, waiting, in_step: false, behind_lead: 0.0 });
    }

    /// Moves the lead PLL's first `count` words to `tape`. `end` is the time at which the capture
    /// ends, if it has ended.
    fn record(&mut self, mut count: usize, end: Option<u64>, tape: &mut Tape) {
        let words = &mut self.lead.words;

        if let Some(second) = &mut self.second {
            second.waiting.extend(second.pll.words.drain(..));
            for (at, word) in words[..count].iter_mut().enumerate() {
                second.pair_with(word, self.layout);
                if !second.in_step && end.is_some_and(|end| end - word.rise < word.period) {
                    // The capture ends before the other channel's word is complete.
                    count = at;
                    break;
                }
            }
            // While the lead clock is stopped, the other channel's words must not accumulate.
            if count == words.len() {
                let latest = second.waiting.len().saturating_sub(PARTNER_DUE as usize);
                second.waiting.drain(..latest);
            }
        }
        let first = tape.end();
        let mut run = self.run;
        tape.add_words(&words[..count], |word| &word.levels);
        for (at, word) in words[..count].iter().enumerate() {
            let number = first + at as u64;
            if let Some(remarks) = &word.remarks {
                run = if remarks.pause.is_some() { 0 } else { run };
                record_remarks(remarks, number, tape);
            }
            if run.is_multiple_of(ANCHOR_EVERY) {
                tape.add_anchor(number, word.rise, word.period, run > 0);
            }
            run += 1;
        }
        self.run = run;
        words.drain(..count);
    }
}

#[inline(never)]
fn record_remarks(Remarks { pause, defects, windows }: &Remarks, word: u64, tape: &mut Tape) {
    if let Some(pause) = pause {
        tape.add_pause(word, pause.clone());
    }
    if !defects.is_empty() {
        tape.add_flaw(word, *defects);
    }
    for window in windows.iter().flatten() {
        tape.add_window(word + 1, window.clone());
    }
}

impl Second {
    /// Merges this channel's word of the same time into `lead`. If there is no such word, this
    /// channel's lanes keep the levels that the lead clock sampled.
    fn pair_with(&mut self, lead: &mut Word, layout: Layout) {
        let watched = self.pll.watched;
        let clock = self.pll.watched & layout.clocks() as PinSet;
        let restarts = lead.remarks.as_ref().is_some_and(|remarks| remarks.pause.is_some());
        let max_distance =
            if self.in_step && !restarts { MAX_DISTANCE } else { FIRST_MAX_DISTANCE };
        let behind =
            |word: &Word| (word.rise as i64 - lead.rise as i64) as f64 / lead.period as f64;
        let mut has_extra = false;
        while self.waiting.pop_front_if(|word| behind(word) <= -max_distance).is_some() {
            has_extra = true;
        }
        let partner = self.waiting.pop_front_if(|word| behind(word) <= max_distance);
        self.in_step = partner.is_some();
        let Some(partner) = partner else {
            lead.remarks.get_or_insert_default().defects.out_of_step = clock;
            return;
        };
        self.behind_lead = (behind(&partner) * SLOTS as f64) as f32;
        for pin in members(watched) {
            lead.levels[pin] = partner.levels[pin];
        }
        let out_of_step = if has_extra && !restarts { clock } else { 0 };
        if partner.remarks.is_none() && lead.remarks.is_none() && out_of_step == 0 {
            return;
        }
        let Remarks { defects, windows: [window, _], .. } = *partner.remarks.unwrap_or_default();
        let both = lead.remarks.get_or_insert_default();
        both.defects = Defects { out_of_step, ..defects }.or_else(watched, both.defects);
        both.windows[1] = window.map(|window| Window { behind_lead: self.behind_lead, ..window });
    }

    /// Adds the last word, and returns the unfinished window if the channels are in step.
    fn finish(&mut self, end: u64) -> Option<Window> {
        let (window, _) = self.pll.finish(end);
        if !self.in_step {
            return None;
        }
        Some(Window { behind_lead: self.behind_lead, ..window? })
    }
}
