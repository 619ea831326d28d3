//! Samples each channel on its own clock, and puts the channels' words side by side.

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

/// How many periods apart the two words of a pair may be when the clocks start, which makes them
/// the nearest; and from then on, so that jitter does not part them.
const FIRST_REACH: f64 = 0.5;
const REACH: f64 = 0.75;
/// The periods after its rise by which a word's partner is complete, if it has one.
const PARTNER_DUE: u64 = 3;

pub(crate) struct Sampler {
    pins: Pins,
    layout: Layout,
    lead: Pll,
    /// While two clocks have been alike at every instant, one PLL serves both.
    second: Option<Second>,
    /// Words since the last pause.
    run: u64,
    /// A buffer for steps whose times or levels must be converted first.
    converted: Vec<Step>,
}

/// The channel that does not lead.
struct Second {
    pll: Pll,
    waiting: VecDeque<Word>,
    /// Whether the lead's last word had a partner.
    in_step: bool,
    /// How many slots after the lead's clock this one last rose.
    behind_lead: f32,
}

impl Sampler {
    /// The sampler for `pins`, and the probes whose steps it takes.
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
        window.into_iter().chain(other).for_each(|window| tape.add_window(tape.end(), window));
        if let Some(pause) = pause {
            tape.add_pause(tape.end(), pause);
        }
        tape.finish(end);
    }

    fn clocks_differ(&self, steps: &[Step]) -> bool {
        let unlike = |step: &Step| {
            let both = u64::from(step.high) | u64::from(step.unknown) << 32;
            both ^ both >> 1
        };
        let any = steps.iter().fold(0, |any, step| any | unlike(step));
        (any | any >> 32) >> self.layout.lanes & 1 != 0
    }

    /// Gives the second clock a PLL of its own, which goes on from where the lead's is.
    fn split(&mut self) {
        let mut pll = self.lead.clone();
        pll.clock ^= self.layout.clocks();
        pll.watched = self.pins.clocked_by(1 - self.pins.lead);
        self.lead.watched = self.pins.clocked_by(self.pins.lead);
        let waiting = VecDeque::new();
        self.second = Some(Second { pll, waiting, in_step: false, behind_lead: 0.0 });
    }

    /// Moves the lead's first `count` words to `tape`. The capture may have come to its `end`.
    fn record(&mut self, mut count: usize, end: Option<u64>, tape: &mut Tape) {
        let words = &mut self.lead.words;

        if let Some(second) = &mut self.second {
            second.waiting.extend(second.pll.words.drain(..));
            for (at, word) in words[..count].iter_mut().enumerate() {
                second.pair_with(word, self.layout);
                if !second.in_step && end.is_some_and(|end| end - word.rise < word.period) {
                    // The capture ends before the partner does.
                    count = at;
                    break;
                }
            }
            // While the lead's clock stands still, the other's words would pile up.
            if count == words.len() {
                let latest = second.waiting.len().saturating_sub(PARTNER_DUE as usize);
                second.waiting.drain(..latest);
            }
        }
        let (first, mut run) = (tape.end(), self.run);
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
    pause.iter().for_each(|pause| tape.add_pause(word, pause.clone()));
    if !defects.is_empty() {
        tape.add_flaw(word, *defects);
    }
    windows.iter().flatten().for_each(|window| tape.add_window(word + 1, window.clone()));
}

impl Second {
    /// Puts this channel's word of the same time into `lead`. With no such word, its lanes stay as
    /// the lead's clock sampled them.
    fn pair_with(&mut self, lead: &mut Word, layout: Layout) {
        let (watched, clock) = (self.pll.watched, self.pll.watched & layout.clocks() as PinSet);
        let restarts = lead.remarks.as_ref().is_some_and(|remarks| remarks.pause.is_some());
        let reach = if self.in_step && !restarts { REACH } else { FIRST_REACH };
        let behind =
            |word: &Word| (word.rise as i64 - lead.rise as i64) as f64 / lead.period as f64;
        let mut has_extra = false;
        while self.waiting.pop_front_if(|word| behind(word) <= -reach).is_some() {
            has_extra = true;
        }
        let partner = self.waiting.pop_front_if(|word| behind(word) <= reach);
        self.in_step = partner.is_some();
        let Some(partner) = partner else {
            lead.remarks.get_or_insert_default().defects.off_beat = clock;
            return;
        };
        self.behind_lead = (behind(&partner) * SLOTS as f64) as f32;
        members(watched).for_each(|pin| lead.levels[pin] = partner.levels[pin]);
        let off_beat = if has_extra && !restarts { clock } else { 0 };
        if partner.remarks.is_none() && lead.remarks.is_none() && off_beat == 0 {
            return;
        }
        let Remarks { defects, windows: [window, _], .. } = *partner.remarks.unwrap_or_default();
        let both = lead.remarks.get_or_insert_default();
        both.defects = Defects { off_beat, ..defects }.or_else(watched, both.defects);
        both.windows[1] = window.map(|window| Window { behind_lead: self.behind_lead, ..window });
    }

    /// Adds the last word, and returns the window that was open.
    fn finish(&mut self, end: u64) -> Option<Window> {
        let window = self.pll.finish(end).0.filter(|_| self.in_step)?;
        Some(Window { behind_lead: self.behind_lead, ..window })
    }
}
