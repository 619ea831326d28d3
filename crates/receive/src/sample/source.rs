//! A capture whose link is known, at any tap.

use std::ops::ControlFlow;

use lvdssim_link::{MAX_LANES, Picoseconds};
use lvdssim_wave::{ReadError, Wave};

pub(crate) use super::pins::edges::Nudge;
use super::slots::ALL_SLOTS;
use super::tape::Tape;
use super::word_file::WordFile;
use super::{clocked, pins};
use crate::pins::{Order, Pins, PixelBus};
use crate::tap::Tap;

/// Where words come from. It can be read more than once.
pub(crate) enum Source<'a> {
    Wave {
        wave: &'a mut Wave,
        pins: Box<Pins>,
        /// All the words of a short capture, and the pins that they were sampled from.
        kept: Option<Box<(Pins, Tape)>>,
    },
    WordFile(&'a mut WordFile),
}

impl<'a> Source<'a> {
    pub fn of(wave: &'a mut Wave, pins: Pins) -> Source<'a> {
        Source::Wave { wave, pins: Box::new(pins), kept: None }
    }

    /// The same for a while.
    pub fn borrowed(&mut self) -> Source<'_> {
        match self {
            Source::Wave { wave, pins, .. } => Source::of(wave, Pins::clone(pins)),
            Source::WordFile(file) => Source::WordFile(file),
        }
    }

    /// The data lanes.
    pub fn planes(&self) -> usize {
        match self {
            Source::Wave { pins, .. } => pins.planes(),
            Source::WordFile(file) => file.lanes,
        }
    }

    pub fn pins(&self) -> Option<&Pins> {
        match self {
            Source::Wave { pins, .. } => Some(pins),
            Source::WordFile(_) => None,
        }
    }

    pub fn pixel_bus(&self) -> Option<&PixelBus> {
        self.pins()?.pixels.as_ref()
    }

    pub fn tap(&self) -> Tap {
        self.pins().map_or(Tap::Words, |pins| pins.tap)
    }

    /// For each lane, the slots that it has a signal for: all, unless it is a pixel bus.
    pub fn present(&self) -> [u8; MAX_LANES] {
        let Some(bus) = self.pixel_bus() else {
            return [ALL_SLOTS; MAX_LANES];
        };
        std::array::from_fn(|lane| {
            bus.packing.mapping.mask(lane, |bit| bus.source(0, bit).is_some())
        })
    }

    /// Whether it is the buffer of an analyzer or an oscilloscope, which seldom holds a frame.
    pub fn is_buffer(&self) -> bool {
        matches!(self, Source::Wave { wave, .. } if wave.analyzer().is_some() || wave.is_instrument())
    }

    pub fn order(&self) -> Order {
        self.pins().map_or(Order::Full, |pins| pins.order)
    }

    pub fn wave(&mut self) -> Option<&mut Wave> {
        match self {
            Source::Wave { wave, .. } => Some(wave),
            Source::WordFile(_) => None,
        }
    }

    /// Whether the next reading can still give all of it, which that of a long pipe cannot.
    pub fn is_whole(&self) -> bool {
        !matches!(self, Source::Wave { wave, .. } if !wave.is_whole())
    }

    /// Adds the words to `tape` from the first on, and shows it to `sink` now and then until that
    /// breaks.
    pub fn stream(
        &mut self,
        nudge: Nudge,
        tape: &mut Tape,
        mut sink: impl FnMut(&mut Tape) -> ControlFlow<()> + Send,
    ) -> Result<(), ReadError> {
        match self {
            Source::Wave { wave, pins, kept } => {
                if let Some(own) = kept.take_if(|own| own.0 == **pins && nudge == Nudge::default())
                {
                    *tape = own.1;
                    let _ = sink(tape);
                    return Ok(());
                }

                tape.is_timeless = pins.time.is_nominal();
                match pins.tap {
                    Tap::Pins => pins::sampler::stream(wave, pins, nudge, tape, sink),
                    _ => clocked::sampler::stream(wave, pins, tape, sink),
                }
            }
            Source::WordFile(file) => file.stream(tape, sink),
        }
    }

    /// Takes the capture to end where `tape` does, from now on, and returns when that is.
    pub fn end_with(&mut self, tape: &mut Tape) -> Option<Picoseconds> {
        let time = tape.time(tape.end(), 0)?;
        self.wave()?.end_at(Some(time.0));
        tape.finish(time.0);
        Some(time)
    }

    /// Keeps `tape` for the next reading, if it has the whole capture as a panel samples it. So a
    /// link that has failed is explained without its file being parsed again.
    pub fn keep(&mut self, tape: Tape, nudge: Nudge) {
        if let Source::Wave { pins, kept, .. } = self
            && tape.is_whole()
            && nudge == Nudge::default()
        {
            *kept = Some(Box::new((Pins::clone(pins), tape)));
        }
    }

    /// What a user should know about the file, and about how it is read.
    pub fn notes(&self) -> Vec<String> {
        match self {
            Source::Wave { wave, pins, .. } => {
                let of_file = wave.notes().into_iter().map(String::from);
                of_file.chain(pins.guesses.iter().cloned()).collect()
            }
            Source::WordFile(_) => Vec::new(),
        }
    }
}
