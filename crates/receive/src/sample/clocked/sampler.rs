//! Sampling buses as a register would: what they hold just before the edge that changes them.

use std::ops::ControlFlow;

use lvdssim_wave::{Analyzer, Bits, Level, Probe, ReadError, Update};

use super::beat::{Beat, Span};
use super::gather::{Layout, Part, Word};
use super::known::{self, Edge, Known};
use super::pixels::{self, Gearbox};
use super::recorder::Recorder;
use super::words;
use crate::pins::{Pins, Strobe};
use crate::sample::pause::PauseKind;
use crate::sample::tape::Tape;

/// The most samples in a file that has no clock, where a few bytes can stand for any number.
const MAX_TICKS: u64 = 1 << 24;
/// Such a file's words go to the sink this many at a time.
const BATCH: u64 = 1 << 14;

/// What the probes after those of the buses follow.
#[derive(Clone, Copy)]
enum Extra {
    Clock,
    DumpOff,
    /// A wire of an analyzer's own, with its last value.
    Seam(Option<Bits>),
}

pub(crate) struct Sampler {
    strobe: Strobe,
    period: u64,
    parts: Vec<Part>,
    extras: Vec<Extra>,
    /// The slots that have a wire, if a sample in which all are unknown is an analyzer's gap.
    gap: Option<u128>,
    /// The instant at hand, and the buses as they were before it and as they are so far.
    time: u64,
    before: Word,
    now: Word,
    /// The clock's level so far, its last known one before this instant, and since when it is `x`.
    clock: Level,
    was_high: Option<bool>,
    unknown_since: Option<u64>,
    is_off: bool,
    has_seam: bool,
    beat: Beat,
    next_tick: u64,
    words: Words,
    /// Room for those that [`Known`] finds.
    edges: Box<[Edge; known::BATCH]>,
}

/// From samples to the words of the link.
struct Words {
    /// A word is every `nth` sample. Those so far, and when the first of them began.
    nth: u32,
    count: u32,
    start: u64,
    /// The slots that are taken from the next word, and the word that waits for those.
    from_next: u128,
    waiting: Option<(Word, [u64; 2])>,
    gearbox: Option<Gearbox>,
    recorder: Recorder,
}

type Sink<'a> = &'a mut dyn FnMut(&mut Tape) -> ControlFlow<()>;

impl Sampler {
    /// The sampler for `pins`, and the probes whose updates it takes.
    pub fn new(pins: &Pins, analyzer: Option<&Analyzer>) -> (Sampler, Vec<Probe>) {
        let layout = match (&pins.words, &pins.pixels) {
            (Some(bus), _) => words::layout(&pins.lanes, bus),
            (_, Some(bus)) => pixels::layout(bus),
            _ => Layout::default(),
        };
        let (mut probes, parts) = Part::all(&layout);
        let seams = analyzer.into_iter().flat_map(|analyzer| &analyzer.seams);
        let extras = (pins.clocks.iter().map(|clock| (Probe::Level(clock.wire), Extra::Clock)))
            .chain([(Probe::DumpOff, Extra::DumpOff)])
            .chain(seams.map(|&wire| (Probe::Level(wire), Extra::Seam(None))));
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
            beat: Beat::new(pins.period),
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
            "it has no clock, and more samples than the limit of {MAX_TICKS} for such a file; dump the clock too"
        )))
    }

    pub fn push(&mut self, mut updates: &[Update], tape: &mut Tape, sink: Sink) -> ControlFlow<()> {
        loop {
            updates = self.follow_known(updates, tape);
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
                Extra::Clock => self.clock = update.bits.level(0),
                Extra::DumpOff => self.is_off = update.bits.high() != 0,
                Extra::Seam(last) => {
                    self.has_seam |=
                        last.replace(update.bits).is_some_and(|last| last != update.bits);
                }
            },
        }
    }

    /// Takes the updates that [`Known`] can, with the same effect, and returns the others.
    fn follow_known<'u>(&mut self, mut updates: &'u [Update], tape: &mut Tape) -> &'u [Update] {
        let is_known = self.before.unknown | self.now.unknown == 0
            && matches!(self.clock, Level::Low | Level::High)
            && self.unknown_since.is_none();
        let is_dumped = !self.is_off && self.gap.is_none();
        let (Strobe::Edge { is_rising, .. }, Some(was_high), [Extra::Clock, ..], true) =
            (self.strobe, self.was_high, &self.extras[..], is_known && is_dumped)
        else {
            return updates;
        };
        let [was_past, is_past] =
            [was_high, self.clock == Level::High].map(|high| high == is_rising);
        let (time, before, now) = (self.time, self.before.high, self.now.high);
        let mut known = Known { time, before, now, was_past, is_past, changes: 0 };
        while let edges @ [_, ..] =
            known.follow(&mut updates, &self.parts, is_rising, &mut self.edges)
        {
            for &Edge { time, high, changes } in edges {
                self.beat.buses_change(changes);
                self.words.edge(self.beat.edge(time), Word { high, unknown: 0 }, time, tape);
            }
        }
        self.beat.buses_change(known.changes);
        (self.time, self.before.high, self.now.high) = (known.time, known.before, known.now);
        self.was_high = Some(known.was_past == is_rising);
        self.clock = if known.is_past == is_rising { Level::High } else { Level::Low };
        updates
    }

    /// The instant at hand is over, and nothing changes before `time`.
    #[inline(always)]
    fn hold_until(&mut self, time: u64, tape: &mut Tape, sink: Sink) -> ControlFlow<()> {
        let is_missing = self.is_off || Some(self.now.unknown) == self.gap;
        match self.strobe {
            Strobe::Edge { is_rising, .. } => {
                self.follow_clock(is_rising, time, tape);
                if is_missing {
                    self.beat.upset(PauseKind::DumpOff);
                }
            }
            Strobe::Tick { origin } => self.ticks(origin, time, is_missing, tape, sink)?,
        }
        (self.before, self.time, self.has_seam) = (self.now, time, false);
        ControlFlow::Continue(())
    }

    #[inline(always)]
    fn follow_clock(&mut self, is_rising: bool, until: u64, tape: &mut Tape) {
        if let Level::Low | Level::High = self.clock {
            let is_high = self.clock == Level::High;
            self.unknown_since = None;
            if self.was_high.replace(is_high) != Some(is_high) && is_high == is_rising {
                self.words.edge(self.beat.edge(self.time), self.before, self.time, tape);
            }
        } else if self.clock == Level::Unknown {
            // An edge may pass through an unknown level.
            if until - *self.unknown_since.get_or_insert(self.time) > self.period / 4 {
                self.beat.upset(PauseKind::UnknownClock(self.words.recorder.clock()));
            }
        }
        if self.has_seam {
            self.words.pause(self.time, PauseKind::DumpOff);
        } else if self.now != self.before {
            self.beat.buses_change(1);
        }
    }

    /// Takes the samples that are due before `until`.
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
        for tick in (first..due).filter(|_| !is_missing) {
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
        // What changes at the very end lasts for no time. Migen resets every signal there.
        let held = if self.time < end { self.now } else { self.before };
        // Where there is no clock, the last time is a sample's only if something is set there.
        let last = end.max(self.time)
            + u64::from(matches!(self.strobe, Strobe::Tick { .. }) && self.time >= end);
        if self.hold_until(last, tape, sink).is_break() {
            return self.words.recorder.flush(tape);
        }
        match self.beat.finish(end) {
            Some(Span::Period(start)) => {
                self.words.sample(held, [start, start + self.beat.period()], tape)
            }
            Some(Span::Lost(start, kind)) => self.words.pause(start, kind),
            None => {}
        }
        self.words.recorder.finish(end, tape);
    }
}

impl Words {
    /// The clock's edge at `time` ends a `span`, in which the buses have come to hold `word`.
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
        (self.count, self.waiting) = (0, None);
        self.gearbox.iter_mut().for_each(Gearbox::restart);
        self.recorder.pause(time, kind);
    }
}
