//! Inputs that the program around a command has in memory.

use std::sync::Arc;

use lvdssim_link::Picture;
use lvdssim_receive::Capture;

/// Each stands in for the file in its place among the arguments, whose name then only labels it.
#[derive(Default)]
pub struct InMemoryInputs {
    /// For the pictures to render, or for `--expect`.
    pub pictures: Vec<Option<Arc<Picture>>>,
    /// For the waveforms to read.
    pub captures: Vec<Option<Capture>>,
}

impl InMemoryInputs {
    pub(crate) fn picture(&self, place: usize) -> Option<Arc<Picture>> {
        self.pictures.get(place)?.clone()
    }

    pub(crate) fn capture(&mut self, place: usize) -> Option<Capture> {
        self.captures.get_mut(place)?.take()
    }
}
