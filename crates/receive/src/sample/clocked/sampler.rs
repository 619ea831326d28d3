//! Samples buses as a register does: it takes their value just before the clock edge.

use std::ops::ControlFlow;

use lvdssim_wave::{Analyzer, Bits, Level, Probe, ReadError, Update};

use super::clock_tracker::{ClockTracker, Span};
use super::gather::{Layout, Part, Word};
use super::known::{self, Edge, FastPath};
use super::pixels::{self, Gearbox};
use super::recorder::Recorder;
use super::words;
use crate::pins::{Pins, Strobe};
use crate::sample::pause::PauseKind;
use crate::sample::tape::Tape;

/// The limit on the samples in a file that has no clock. Without a limit, a few bytes of such a
/// file could describe any number of samples.
const MAX_TICKS: u64 = 1 << 24;
/// The words of a file that has no clock go to the sink in batches of this size.
const BATCH: u64 = 1 << 14;

/// The meaning of each probe that comes after the probes of the buses.
#[derive(Clone, Copy)]
enum ExtraProbe {
    Clock,
    DumpOff,
    /// A wire that an analyzer changes where it has left out samples, with its last value.
    Seam(Option<Bits>),
}

pub(crate) struct Sampler {
    strobe: Strobe,
    period: u64,
    parts: Vec<Part>,
    extras: Vec<ExtraProbe>,
    /// For an analyzer's file, the slots that have a wire. If all are unknown, the sample is
    /// missing.
    gap: Option<u128>,
    /// The current instant, in the file's time.
    time: u64,
    /// The buses before this instant.
    before: Word,
    /// The buses after the updates so far.
    now: Word,
    /// The clock's level after the updates so far.
    clock: Level,
    /// The clock's last known level before this instant.
    was_high: Option<bool>,
    /// The time since which the clock has been `x`.
    unknown_since: Option<u64>,
    /// True while the dump is off.
    is_off: bool,
    /// True if an [`ExtraProbe::Seam`] wire has changed at this instant.
    has_seam: bool,
    clock_tracker: ClockTracker,
    next_tick: u64,
    words: Words,
    /// A buffer for the edges that [`FastPath`] finds.
    edges: Box<[Edge; known::BATCH]>,
}

/// Converts samples of the buses to words of the link.
struct Words {
    /// Every `nth` sample is a word.
    nth: u32,
    /// The number of samples so far in the current word.
    count: u32,
    /// The start time of the current word.
    start: u64,
    /// The slots that are taken from the next word.
    from_next: u128,
    /// The word that waits for the slots of the next word, with its start and end times.
    waiting: Option<(Word, [u64; 2])>,
    gearbox: Option<Gearbox>,
    recorder: Recorder,
}

type Sink<'a> = &'a mut dyn FnMut(&mut Tape) -> ControlFlow<()>;

impl Sampler {
    /// The sampler for `pins`, and the probes whose updates it needs.
    pub fn new(pins: &Pins, analyzer: Option<&Analyzer>) -> (Sampler, Vec<Probe>) {
        let layout = match (&pins.words, &pins.pixels) {
            (Some(bus), _) => words::layout(&pins.lanes, bus),
            (_, Some(bus)) => pixels::layout(bus),
            _ => Layout::default(),
        };
        let (mut probes, parts) = Part::all(&layout);
        let seams = analyzer.into_iter().flat_map(|analyzer| &analyzer.seams);
        let extras =
            (pins.clocks.iter().map(|clock| (Probe::Level(clock.wire), ExtraProbe::Clock)))
                .chain([(Probe::DumpOff, ExtraProbe::DumpOff)])
                .chain(seams.map(|&wire| (Probe::Level(wire), ExtraProbe::Seam(None))));
        let (more, extras): (Vec<_>, Vec<_>) = extras.unzip();
        probes.extend(more);
        let unknown = Word { high: 0, unknown: layout.slots() };
        let words = Words {
            nth: pins.strobe.nth(),
            count: 0,
            start: 0,
            from_next: layout.from_next,
            waiting: None,
            gearbox: pins.pixels.as_ref().and_then(Gearbox::new),
            recorder: Recorder::new(pins),
        };
        let sampler = Sampler {
            strobe: pins.strobe,
            period: pins.period.max(1),
            parts,
            extras,
            gap: analyzer.map(|_| layout.slots()),
            time: 0,
            before: unknown,
            now: unknown,
            clock: Level::Floating,
            was_high: None,
            unknown_since: None,
            is_off: false,
            has_seam: false,
            clock_tracker: ClockTracker::new(pins.period),
            next_tick: 0,
            words,
            edges: Box::new([Edge::default(); _]),
        };
        (sampler, probes)
    }

    /// Fails if sampling has stopped at the limit for a file that has no clock.
    pub fn check_limits(&self) -> Result<(), ReadError> {
        if self.next_tick < MAX_TICKS {
            return Ok(());
        }
        Err(ReadError::Unusable(format!(
            "the file has no clock, and has more samples than the limit of {MAX_TICKS} for such a \
             file; dump the clock too"
        )))
    }

    pub fn push(&mut self, mut updates: &[Update], tape: &mut Tape, sink: Sink) -> ControlFlow<()> {
        loop {
            updates = self.run_fast_path(updates, tape);
            let Some(update) = updates.split_off_first() else { break };
            if update.time > self.time {
                self.hold_until(update.time, tape, sink)
                    .map_break(|()| self.words.recorder.flush(tape))?;
            }
            self.set(update);
        }
        self.words.recorder.flush(tape);
        sink(tape)
    }

    fn set(&mut self, update: &Update) {
        match self.parts.get(update.probe) {
            Some(part) => self.now = part.set(self.now, update.bits),
            None => match &mut self.extras[update.probe - self.parts.len()] {
                ExtraProbe::Clock => self.clock = update.bits.level(0),
                ExtraProbe::DumpOff => self.is_off = update.bits.high() != 0,
                ExtraProbe::Seam(last) => {
                    self.has_seam |=
                        last.replace(update.bits).is_some_and(|last| last != update.bits);
                }
            },
        }
    }

    /// Passes as many updates as possible through the fast path, and returns the remaining updates.
    fn run_fast_path<'u>(&mut self, mut updates: &'u [Update], tape: &mut Tape) -> &'u [Update] {
        let is_known = self.before.unknown | self.now.unknown == 0
            && matches!(self.clock, Level::Low | Level::High)
            && self.unknown_since.is_none();
        let is_dumped = !self.is_off && self.gap.is_none();
        let (Strobe::Edge { is_rising, .. }, Some(was_high), [ExtraProbe::Clock, ..], true) =
            (self.strobe, self.was_high, &self.extras[..], is_known && is_dumped)
        else {
            return updates;
        };
        let [was_past, is_past] =
            [was_high, self.clock == Level::High].map(|high| high == is_rising);
        let time = self.time;
        let before = self.before.high;
        let now = self.now.high;
        let mut fast_path = FastPath { time, before, now, was_past, is_past, changes: 0 };
        while let edges @ [_, ..] =
            fast_path.follow(&mut updates, &self.parts, is_rising, &mut self.edges)
        {
            for &Edge { time, high, changes } in edges {
                self.clock_tracker.count_changes(changes);
                let span = self.clock_tracker.edge(time);
                self.words.edge(span, Word { high, unknown: 0 }, time, tape);
            }
        }
        self.clock_tracker.count_changes(fast_path.changes);
        self.time = fast_path.time;
        self.before.high = fast_path.before;
        self.now.high = fast_path.now;
        self.was_high = Some(fast_path.was_past == is_rising);
        self.clock = if fast_path.is_past == is_rising { Level::High } else { Level::Low };
        updates
    }

    /// Completes the current instant. No signal changes again before `time`.
    #[inline(always)]
    fn hold_until(&mut self, time: u64, tape: &mut Tape, sink: Sink) -> ControlFlow<()> {
        let is_missing = self.is_off || Some(self.now.unknown) == self.gap;
        match self.strobe {
            Strobe::Edge { is_rising, .. } => {
                self.follow_clock(is_rising, time, tape);
                if is_missing {
                    self.clock_tracker.interrupt(PauseKind::DumpOff);
                }
            }
            Strobe::Tick { origin } => self.ticks(origin, time, is_missing, tape, sink)?,
        }
        self.before = self.now;
        self.time = time;
        self.has_seam = false;
        ControlFlow::Continue(())
    }

    #[inline(always)]
    fn follow_clock(&mut self, is_rising: bool, until: u64, tape: &mut Tape) {
        if let Level::Low | Level::High = self.clock {
            let is_high = self.clock == Level::High;
            self.unknown_since = None;
            if self.was_high.replace(is_high) != Some(is_high) && is_high == is_rising {
                self.words.edge(self.clock_tracker.edge(self.time), self.before, self.time, tape);
            }
        } else if self.clock == Level::Unknown {
            // An edge may pass through an unknown level.
            if until - *self.unknown_since.get_or_insert(self.time) > self.period / 4 {
                self.clock_tracker.interrupt(PauseKind::UnknownClock(self.words.recorder.clock()));
            }
        }
        if self.has_seam {
            self.words.pause(self.time, PauseKind::DumpOff);
        } else if self.now != self.before {
            self.clock_tracker.count_changes(1);
        }
    }

    /// In a file that has no clock, takes the samples that are due before `until`.
    fn ticks(
        &mut self,
        origin: u64,
        until: u64,
        is_missing: bool,
        tape: &mut Tape,
        sink: Sink,
    ) -> ControlFlow<()> {
        if is_missing || self.has_seam {
            self.words.pause(self.time, PauseKind::DumpOff);
        }
        let due = until.saturating_sub(origin).div_ceil(self.period);
        let first = std::mem::replace(&mut self.next_tick, due);
        if due >= MAX_TICKS {
            return ControlFlow::Break(());
        }
        if is_missing {
            return ControlFlow::Continue(());
        }
        for tick in first..due {
            let start = origin + tick * self.period;
            self.words.sample(self.now, [start, start.saturating_add(self.period)], tape);
            if (tick + 1) % BATCH == 0 {
                self.words.recorder.flush(tape);
                sink(tape)?;
            }
        }
        ControlFlow::Continue(())
    }

    pub fn finish(&mut self, end: u64, tape: &mut Tape, sink: Sink) {
        // A change at the very end has no duration, so it is ignored. Migen resets every signal
        // there.
        let held = if self.time < end { self.now } else { self.before };
        // In a file with no clock, the end time has a sample only if a signal is updated at that
        // time.
        let last = end.max(self.time)
            + u64::from(matches!(self.strobe, Strobe::Tick { .. }) && self.time >= end);
        if self.hold_until(last, tape, sink).is_break() {
            return self.words.recorder.flush(tape);
        }
        match self.clock_tracker.finish(end) {
            Some(Span::Period(start)) => {
                self.words.sample(held, [start, start + self.clock_tracker.period()], tape)
            }
            Some(Span::Lost(start, kind)) => self.words.pause(start, kind),
            None => {}
        }
        self.words.recorder.finish(end, tape);
    }
}

impl Words {
    /// Handles a clock edge at `time`, which ends `span`. `word` is the value of the buses before
    /// it.
    #[inline(always)]
    fn edge(&mut self, span: Option<Span>, word: Word, time: u64, tape: &mut Tape) {
        match span {
            Some(Span::Period(start)) => self.sample(word, [start, time], tape),
            Some(Span::Lost(start, kind)) => self.pause(start, kind),
            None => {}
        }
    }

    #[inline(always)]
    fn sample(&mut self, mut word: Word, [start, end]: [u64; 2], tape: &mut Tape) {
        self.start = if self.count == 0 { start } else { self.start };
        self.count = if self.count + 1 < self.nth { self.count + 1 } else { 0 };
        let mut span = [self.start, end];
        if self.count != 0 {
            return;
        } else if self.from_next != 0 {
            let Some((previous, previous_span)) = self.waiting.replace((word, span)) else {
                return;
            };
            word = previous
                .map(|previous| previous & !self.from_next)
                .or(word.map(|next| next & self.from_next));
            span = previous_span;
        }
        match &mut self.gearbox {
            Some(gearbox) => {
                gearbox.push(word, span, |word, span| self.recorder.word(word, span, tape))
            }
            None => self.recorder.word(word, span, tape),
        }
    }

    #[cold]
    fn pause(&mut self, time: u64, kind: PauseKind) {
        self.count = 0;
        self.waiting = None;
        if let Some(gearbox) = &mut self.gearbox {
            gearbox.restart();
        }
        self.recorder.pause(time, kind);
    }
}
