//! A capture whose link is known, at any tap.

use std::ops::ControlFlow;

use lvdssim_wave::{ReadError, Wave};

pub(crate) use super::pins::edges::Nudge;
use super::pins::sampler;
use super::tape::Tape;
use super::words::WordFile;
use crate::pins::{Order, Pins};

/// Where words come from. It can be read more than once.
pub(crate) enum Source<'a> {
    Pins { wave: &'a mut Wave, pins: Pins },
    Words(&'a mut WordFile),
}

impl Source<'_> {
    /// The data lanes.
    pub fn planes(&self) -> usize {
        match self {
            Source::Pins { pins, .. } => pins.lanes.len(),
            Source::Words(file) => file.lanes,
        }
    }

    pub fn pins(&self) -> Option<&Pins> {
        match self {
            Source::Pins { pins, .. } => Some(pins),
            Source::Words(_) => None,
        }
    }

    pub fn order(&self) -> Order {
        self.pins().map_or(Order::Full, |pins| pins.order)
    }

    pub fn wave(&mut self) -> Option<&mut Wave> {
        match self {
            Source::Pins { wave, .. } => Some(wave),
            Source::Words(_) => None,
        }
    }

    /// Whether the next reading can still give all of it, which that of a long pipe cannot.
    pub fn is_whole(&self) -> bool {
        !matches!(self, Source::Pins { wave, .. } if !wave.is_whole())
    }

    /// Adds the words to `tape` from the first on, and shows it to `sink` now and then until that
    /// breaks.
    pub fn stream(
        &mut self,
        nudge: Nudge,
        tape: &mut Tape,
        sink: impl FnMut(&mut Tape) -> ControlFlow<()> + Send,
    ) -> Result<(), ReadError> {
        match self {
            Source::Pins { wave, pins } => sampler::stream(wave, pins, nudge, tape, sink),
            Source::Words(file) => file.stream(tape, sink),
        }
    }

    /// What a user should know about the file.
    pub fn notes(&self) -> Vec<String> {
        match self {
            Source::Pins { wave, .. } => wave.notes().into_iter().map(String::from).collect(),
            Source::Words(_) => Vec::new(),
        }
    }
}
