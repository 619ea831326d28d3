//! Writes the words of one channel to the waveform, slot by slot.

use std::io;
use std::ops::Range;

use lvdssim_link::{Bit, MAX_LANES, SLOTS};
use lvdssim_wave::write::{Signal, Value, Writer};

use super::inputs::ViewInputs;
use super::signals::{Channel, Raster, Signals, color_width};
use super::spool::{Spool, Word, Words};
use crate::measure::wiring::CONTROL_LANE;
use crate::sample::slots::FIRST_SLOT;

pub(super) struct Track<'a> {
    signals: &'a Channel,
    /// The signals for DE, the syncs, x and y. Only the first channel's track writes them.
    raster: Option<Raster>,
    near: &'a [Range<u64>],
    /// For each lane, the bit that each slot carries, and that bit's name in ASCII.
    bits: [[Bit; SLOTS]; MAX_LANES],
    names: [[u64; SLOTS]; MAX_LANES],
    color_width: u32,
    words: Words,
    /// The current word, and its next slot to write. Slot 7 stands for a gap after the word.
    word: Option<Word>,
    slot: usize,
    after: Option<Word>,
    /// For each lane, the mask of the slots in the current word that differ from the expected
    /// picture.
    wrong: [u8; MAX_LANES],
    /// For each lane, true if any slot so far has differed from the expected picture.
    pub has_wrong: [bool; MAX_LANES],
}

impl<'a> Track<'a> {
    /// Creates a track for each of the `channels`. `near` has the time ranges around the marks.
    pub fn all(
        channels: Vec<Spool>,
        inputs: &ViewInputs,
        signals: &'a Signals,
        near: &'a [Range<u64>],
    ) -> io::Result<Vec<Self>> {
        let track = |(channel, spool)| Track::new(spool, inputs, signals, channel, near);
        channels.into_iter().enumerate().map(track).collect()
    }

    fn new(
        spool: Spool,
        inputs: &ViewInputs,
        signals: &'a Signals,
        channel: usize,
        near: &'a [Range<u64>],
    ) -> io::Result<Self> {
        let bits: [_; MAX_LANES] = std::array::from_fn(|lane| inputs.mapping.slots(lane));
        let ascii =
            |bit: Bit| format!("{bit:2}").bytes().fold(0, |name, byte| name << 8 | u64::from(byte));
        let mut words = spool.read()?;
        Ok(Track {
            signals: &signals.channels[channel],
            raster: (channel == 0).then_some(signals.raster),
            near,
            bits,
            names: bits.map(|lane| lane.map(ascii)),
            color_width: color_width(inputs.mapping.depth()),
            word: words.next()?,
            slot: 0,
            after: words.next()?,
            words,
            wrong: [0; MAX_LANES],
            has_wrong: [false; MAX_LANES],
        })
    }

    /// The time of the track's next change, if it has one.
    pub fn due(&self) -> Option<u64> {
        self.word.as_ref().map(|word| word.time(self.slot))
    }

    /// Writes the track's next change at `time`.
    pub fn draw(&mut self, time: u64, writer: &mut Writer) -> io::Result<()> {
        let Some(word) = self.word else { return Ok(()) };
        let mut set = |signal, value| writer.change(time, signal, value);
        if self.slot == 0 {
            self.draw_word(&word, &mut set)?;
        }
        if self.slot < SLOTS {
            self.draw_slot(&word, &mut set)?;
        } else {
            self.draw_gap(&mut set)?;
        }

        self.slot += 1;
        // Times are rounded, so a gap of less than one slot before the next word is ignored.
        let follows = self.after.as_ref().is_some_and(|after| after.start < word.time(SLOTS + 1));
        if self.slot > SLOTS || self.slot == SLOTS && follows {
            self.word = std::mem::replace(&mut self.after, self.words.next()?);
            self.slot = 0;
        }
        Ok(())
    }

    fn draw_word(&mut self, word: &Word, set: &mut impl Setter) -> io::Result<()> {
        for (lane, signals) in self.signals.lanes.iter().enumerate() {
            set(signals.word, levels(word.high[lane].into(), word.unknown[lane].into()))?;
        }
        let [high, unknown] = [&word.high, &word.unknown].map(|slots| self.pixel(slots));
        set(self.signals.pixel, levels(high, unknown))?;

        if let Some(comparison) = self.signals.comparison {
            let expected = word.expected.map(|colors| {
                colors
                    .into_iter()
                    .fold(0, |pixel, color| pixel << self.color_width | u64::from(color))
            });
            let wrong_bits = expected.map_or(0, |expected| high ^ expected | unknown);
            set(comparison.expected, expected.map_or(Value::FLOATING, Value::Bits))?;
            set(comparison.wrong, (wrong_bits != 0).into())?;
            self.wrong = if wrong_bits == 0 { [0; MAX_LANES] } else { self.slots(wrong_bits) };
        }

        let Some(Raster { de, hs, vs, x, y }) = self.raster else { return Ok(()) };
        for (slot, bit) in self.bits[CONTROL_LANE].into_iter().enumerate() {
            match bit {
                Bit::De => set(de, level(word, CONTROL_LANE, slot))?,
                Bit::Hs => set(hs, level(word, CONTROL_LANE, slot))?,
                Bit::Vs => set(vs, level(word, CONTROL_LANE, slot))?,
                _ => {}
            }
        }
        let coordinate = |axis: usize| {
            word.place.map_or(Value::FLOATING, |place| Value::Bits(place[axis].into()))
        };
        set(x, coordinate(0))?;
        set(y, coordinate(1))
    }

    fn draw_slot(&mut self, word: &Word, set: &mut impl Setter) -> io::Result<()> {
        let is_near = self.near.iter().any(|times| times.contains(&word.start));
        for (lane, signals) in self.signals.lanes.iter().enumerate() {
            let name = Value::Bits(self.names[lane][self.slot]);
            set(signals.slot, name)?;
            if let Some(near) = signals.slot_near {
                set(near, if is_near { name } else { Value::FLOATING })?;
            }
            if let Some(serial) = signals.serial {
                set(serial, level(word, lane, self.slot))?;
            }
            if let Some(wrong) = signals.wrong {
                let is_wrong = self.wrong[lane] & FIRST_SLOT >> self.slot != 0;
                self.has_wrong[lane] |= is_wrong;
                set(wrong, is_wrong.into())?;
            }
        }
        Ok(())
    }

    /// Marks all decoded signals as unknown, for a time in which the clock gives no words.
    fn draw_gap(&self, set: &mut impl Setter) -> io::Result<()> {
        let mut unknown = vec![self.signals.pixel];
        let mut flags = Vec::new();
        for lane in &self.signals.lanes {
            unknown.extend(
                [lane.slot, lane.word].into_iter().chain(lane.slot_near).chain(lane.serial),
            );
            flags.extend(lane.wrong);
        }
        if let Some(comparison) = self.signals.comparison {
            unknown.push(comparison.expected);
            flags.push(comparison.wrong);
        }
        if let Some(Raster { de, hs, vs, x, y }) = self.raster {
            unknown.extend([de, hs, vs, x, y]);
        }
        unknown.into_iter().try_for_each(|signal| set(signal, Value::Unknown))?;
        flags.into_iter().try_for_each(|signal| set(signal, false.into()))
    }

    /// Converts a mask of `slots` for each lane to the mask of the pixel bits that they carry.
    fn pixel(&self, slots: &[u8; MAX_LANES]) -> u64 {
        let mut pixel = 0;
        for (bits, &word) in self.bits.iter().zip(slots).filter(|&(_, &word)| word != 0) {
            for (slot, &bit) in bits.iter().enumerate() {
                pixel |= self.in_pixel(bit) * u64::from(word & FIRST_SLOT >> slot != 0);
            }
        }
        pixel
    }

    /// Converts a mask of `pixel` bits to the mask of the slots that carry them, for each lane.
    fn slots(&self, pixel: u64) -> [u8; MAX_LANES] {
        let add = |word: u8, bit| word << 1 | u8::from(pixel & self.in_pixel(bit) != 0);
        self.bits.map(|bits| bits.into_iter().fold(0, add))
    }

    /// The mask of `bit` in a pixel, where red is leftmost.
    fn in_pixel(&self, bit: Bit) -> u64 {
        match bit {
            Bit::Color(color, bit) => 1 << bit << (self.color_width * (2 - color as u32)),
            _ => 0,
        }
    }
}

/// Sets a signal at the current time.
trait Setter: FnMut(Signal, Value) -> io::Result<()> {}

impl<T: FnMut(Signal, Value) -> io::Result<()>> Setter for T {}

fn level(word: &Word, lane: usize, slot: usize) -> Value {
    let [high, unknown] =
        [word.high[lane], word.unknown[lane]].map(|slots| slots & FIRST_SLOT >> slot != 0);
    levels(high.into(), unknown.into())
}

fn levels(high: u64, unknown: u64) -> Value {
    Value::Levels { set: high & !unknown, unknown }
}
