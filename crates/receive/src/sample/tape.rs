//! The sampled words, before they are interpreted as lanes, lines or pixels.

use std::io::{self, Read, Write};
use std::ops::Range;

use lvdssim_link::{Picoseconds, SLOTS};

use super::defects::Defects;
use super::pause::Pause;
use super::slots::{FIRST_SLOT, RISING_SLOT};
use super::window::{self, Window};
use crate::excerpt::Excerpt;
use crate::pins::PinSet;

/// The number of words from one [`Anchor`] to the next.
pub(super) const ANCHOR_EVERY: u64 = 16;
/// The number of words that are added at a time, so that they fit in the L1 cache.
const CACHED_WORDS: usize = 256;

/// The most recent sampled words, with their times, defects, clock pauses and edge measurements.
/// Words are numbered from the start of the capture.
#[derive(Debug, Clone, Default)]
pub(crate) struct Tape {
    /// The words of each data lane, in the order of the pins, one byte per word. Slot 0 is bit 6,
    /// and unknown slots are 0.
    pub planes: Vec<Vec<u8>>,
    /// The number of the first word that is still on the tape.
    pub start: u64,
    /// The time at which the capture ends. It is `None` before then, and if the tape has no times.
    pub end_time: Option<Picoseconds>,
    /// True if the file's times only count samples. The tape then stores no times for its words.
    pub is_timeless: bool,
    is_finished: bool,
    flaws: Vec<Flaw>,
    anchors: Vec<Anchor>,
    /// Each pause, with the number of the first word after it.
    pauses: Vec<(u64, Pause)>,
    /// Each window, with the number of the first word after it.
    windows: Vec<(u64, Window)>,
}

/// Consecutive words that have the same defects.
#[derive(Debug, Clone)]
pub(crate) struct Flaw {
    pub words: Range<u64>,
    pub defects: Defects,
}

/// The time of a word's rising clock edge, and the clock period from there on, in picoseconds. The
/// times of the following words are calculated from these.
#[derive(Debug, Clone, Copy)]
struct Anchor {
    word: u64,
    rise: u64,
    period: f64,
}

impl Tape {
    pub fn new(planes: usize) -> Tape {
        Tape { planes: vec![Vec::new(); planes], ..Tape::default() }
    }

    /// Reserves memory for about `bytes` bytes of words. Growing the vectors would touch twice as
    /// much memory, while reserved memory costs nothing until it is used.
    pub fn reserve(&mut self, bytes: usize) {
        let words = bytes / self.planes.len().max(1);
        for plane in &mut self.planes {
            plane.reserve(words);
        }
        self.anchors.reserve(words / ANCHOR_EVERY as usize);
        self.windows.reserve(words / window::PERIODS as usize);
    }

    /// The number of words on the tape.
    pub fn len(&self) -> usize {
        self.planes.first().map_or(0, Vec::len)
    }

    /// The approximate memory that the tape uses, in bytes.
    pub fn bytes(&self) -> usize {
        self.len() * self.planes.len()
            + size_of_val(&self.flaws[..])
            + size_of_val(&self.pauses[..])
            + size_of_val(&self.windows[..])
    }

    /// True if the last word of the capture has been added.
    pub fn is_finished(&self) -> bool {
        self.is_finished
    }

    /// True if the tape holds every word of the capture.
    pub fn is_whole(&self) -> bool {
        self.is_finished && self.start == 0
    }

    /// The number of the next word to be added.
    pub fn end(&self) -> u64 {
        self.start + self.len() as u64
    }

    /// The `words` of a plane, without any that are not on the tape.
    pub fn words(&self, plane: usize, words: Range<u64>) -> &[u8] {
        let [start, end] = [words.start, words.end.max(words.start)]
            .map(|word| (word.clamp(self.start, self.end()) - self.start) as usize);
        &self.planes[plane][start..end]
    }

    /// One word of a plane. If `word` is not on the tape, the nearest word on the tape is returned.
    pub fn word(&self, plane: usize, word: i64) -> u8 {
        let at = ((word - self.start as i64).max(0) as usize).min(self.len().saturating_sub(1));
        self.planes[plane].get(at).copied().unwrap_or(0)
    }

    /// The flaws that overlap `words`.
    pub fn flaws(&self, words: Range<u64>) -> &[Flaw] {
        let later = &self.flaws[self.flaws.partition_point(|flaw| flaw.words.end <= words.start)..];
        let touches = |flaw: &Flaw| flaw.words.start < words.end && !words.is_empty();
        &later[..later.partition_point(touches)]
    }

    /// The mask of the unknown slots in one word of a plane.
    pub fn unknown(&self, plane: usize, word: u64) -> u8 {
        self.flaws(word..word + 1).first().map_or(0, |flaw| flaw.defects.unknown[plane])
    }

    /// The planes that have an unknown slot in `words`.
    pub fn unknown_planes(&self, words: Range<u64>) -> PinSet {
        self.flaws(words).iter().fold(0, |planes, flaw| planes | flaw.defects.unknown_planes())
    }

    /// Appends `words`. For each word, `levels` returns one byte per plane.
    pub fn add_words<W>(&mut self, words: &[W], levels: impl Fn(&W) -> &[u8; 16]) {
        for words in words.chunks(CACHED_WORDS) {
            for (lane, plane) in self.planes.iter_mut().enumerate() {
                plane.extend(words.iter().map(|word| levels(word)[lane % 16]));
            }
        }
    }

    pub fn add_flaw(&mut self, word: u64, defects: Defects) {
        match self.flaws.last_mut() {
            Some(last) if (last.words.end, last.defects) == (word, defects) => last.words.end += 1,
            _ => self.flaws.push(Flaw { words: word..word + 1, defects }),
        }
    }

    /// Records the time `rise` of the rising clock edge in `word`, and the `period`, in
    /// picoseconds. `follows` is true if the clock has had no pause since the previous anchor.
    pub fn add_anchor(&mut self, word: u64, rise: u64, period: u64, follows: bool) {
        if self.is_timeless {
            return;
        }
        let mut period = period as f64;
        if follows && let Some(last) = self.anchors.last_mut() {
            // The mean is more accurate than one period, in case no further anchor follows.
            period = (rise - last.rise) as f64 / (word - last.word) as f64;
            last.period = period;
        }
        self.anchors.push(Anchor { word, rise, period });
    }

    /// Marks the end of the capture, at `time` picoseconds.
    pub fn finish(&mut self, time: u64) {
        self.is_finished = true;
        self.end_time = (!self.is_timeless).then_some(Picoseconds(time));
    }

    pub fn add_pause(&mut self, before: u64, pause: Pause) {
        self.pauses.push((before, pause));
    }

    /// The pauses that come directly before one of `words`, each with the number of that word.
    pub fn pauses(&self, words: Range<u64>) -> &[(u64, Pause)] {
        entries_in(&self.pauses, words)
    }

    pub fn add_window(&mut self, end: u64, window: Window) {
        let time = if self.is_timeless { 0 } else { window.time };
        self.windows.push((end, Window { time, ..window }));
    }

    /// The windows whose last word is in `words`, each with the number of the word after it.
    pub fn windows(&self, words: Range<u64>) -> &[(u64, Window)] {
        entries_in(&self.windows, words.start + 1..words.end + 1)
    }

    /// The time at which a slot of a word starts, or `None` if the tape has no times.
    pub fn time(&self, word: u64, slot: usize) -> Option<Picoseconds> {
        let anchor = self.anchors.get(self.anchor_of(word))?;
        let slots = (word as f64 - anchor.word as f64) * SLOTS as f64 + slot as f64;
        let offset = (slots - RISING_SLOT as f64) * anchor.period / SLOTS as f64;
        Some(Picoseconds(anchor.rise.saturating_add_signed(offset.round() as i64)))
    }

    fn anchor_of(&self, word: u64) -> usize {
        self.anchors.partition_point(|anchor| anchor.word <= word).saturating_sub(1)
    }

    /// The anchors that give the times of `words`.
    fn anchors_of(&self, words: &Range<u64>) -> &[Anchor] {
        self.anchors
            .get(self.anchor_of(words.start)..=self.anchor_of(words.end))
            .unwrap_or_default()
    }

    /// The levels of `word` and of its two neighbors, with the lanes in the order of the pins.
    pub fn excerpt(&self, word: u64) -> Excerpt {
        let around = [word.checked_sub(1), Some(word), Some(word + 1)].map(|word| {
            let word = word.filter(|word| (self.start..self.end()).contains(word))?;
            Some((
                word,
                self.flaws(word..word + 1)
                    .first()
                    .map(|flaw| flaw.defects.unknown)
                    .unwrap_or_default(),
            ))
        });
        let lane = |plane: usize| {
            let mut levels = [None; 3 * SLOTS];
            for (levels, sampled) in levels.chunks_mut(SLOTS).zip(&around) {
                let Some((word, unknown)) = sampled else { continue };
                let high = self.word(plane, *word as i64);
                for (slot, level) in levels.iter_mut().enumerate() {
                    *level = (unknown[plane] & FIRST_SLOT >> slot == 0)
                        .then_some(high & FIRST_SLOT >> slot != 0);
                }
            }
            levels
        };
        Excerpt {
            time: self.time(word, 0),
            lanes: (0..self.planes.len()).map(lane).collect(),
            wrong: vec![0; self.planes.len()],
            word,
        }
    }

    /// A new tape with the levels, flaws and times of `words`. Pauses and windows are not copied.
    pub fn cut(&self, words: Range<u64>) -> Tape {
        let anchors = self.anchors_of(&words).into();
        Tape {
            planes: (0..self.planes.len()).map(|at| self.words(at, words.clone()).into()).collect(),
            start: words.start.clamp(self.start, self.end()),
            flaws: self.flaws(words).into(),
            anchors,
            ..Tape::default()
        }
    }

    /// Writes the levels, unknown slots and times of `words`, in a private format for
    /// [`Tape::read`].
    pub fn write(&self, words: Range<u64>, out: &mut impl Write) -> io::Result<()> {
        let anchors = self.anchors_of(&words);
        let flaws = self.flaws(words.clone());
        let length = self.words(0, words.clone()).len();
        let counts = [self.planes.len(), length, flaws.len(), anchors.len()].map(|n| n as u64);
        write_numbers(out, [words.start.clamp(self.start, self.end())])?;
        write_numbers(out, counts)?;
        for plane in 0..self.planes.len() {
            out.write_all(self.words(plane, words.clone()))?;
        }
        for Flaw { words, defects } in flaws {
            write_numbers(out, [words.start, words.end])?;
            out.write_all(&defects.unknown)?;
        }
        for Anchor { word, rise, period } in anchors {
            write_numbers(out, [*word, *rise, period.to_bits()])?;
        }
        Ok(())
    }

    /// Reads what [`Tape::write`] has written.
    pub fn read(input: &mut impl Read) -> io::Result<Tape> {
        let [start, planes, length, flaws, anchors] = read_numbers(input)?;
        let planes = vec![vec![0; length as usize]; planes as usize];
        let mut tape = Tape { planes, start, ..Tape::default() };
        for plane in &mut tape.planes {
            input.read_exact(plane)?;
        }
        for _ in 0..flaws {
            let [start, end] = read_numbers(input)?;
            let mut defects = Defects::default();
            input.read_exact(&mut defects.unknown)?;
            tape.flaws.push(Flaw { words: start..end, defects });
        }
        for _ in 0..anchors {
            let [word, rise, period] = read_numbers(input)?;
            tape.anchors.push(Anchor { word, rise, period: f64::from_bits(period) });
        }
        Ok(tape)
    }

    /// Removes the words before `word`.
    pub fn drop_before(&mut self, word: u64) {
        let word = word.clamp(self.start, self.end());
        let count = (word - self.start) as usize;
        for plane in &mut self.planes {
            plane.drain(..count);
        }
        self.start = word;
        self.flaws.retain(|flaw| flaw.words.end > word);
        self.pauses.retain(|(before, _)| *before >= word);
        self.windows.retain(|(end, _)| *end > word);
        self.anchors.drain(..self.anchor_of(word));
    }
}

pub(crate) fn write_numbers<const N: usize>(
    out: &mut impl Write,
    numbers: [u64; N],
) -> io::Result<()> {
    out.write_all(numbers.map(u64::to_le_bytes).as_flattened())
}

pub(crate) fn read_numbers<const N: usize>(input: &mut impl Read) -> io::Result<[u64; N]> {
    let mut bytes = [[0; 8]; N];
    input.read_exact(bytes.as_flattened_mut())?;
    Ok(bytes.map(u64::from_le_bytes))
}

/// The entries of `list` whose word number is in `words`. `list` must be sorted by word number.
fn entries_in<T>(list: &[(u64, T)], words: Range<u64>) -> &[(u64, T)] {
    let later = &list[list.partition_point(|(word, _)| *word < words.start)..];
    &later[..later.partition_point(|(word, _)| *word < words.end)]
}
