//! Everything that a receiver has measured for one link.

use super::pictures::PictureCheck;
use crate::measure::facts::Facts;
use crate::pins::Pins;
use crate::rules::inputs::{Inputs, Rival};
use crate::rules::verdict::Verdict;
use crate::sample::tape::Tape;
use crate::spec::{LinkSpec, Requirements};

pub(crate) struct JudgedLink {
    pub spec: LinkSpec,
    pub requirements: Requirements,
    pub facts: Facts,
    pub pictures: PictureCheck,
    /// The other links of the file that send different words.
    pub rivals: Vec<Rival>,
    /// The stage that would be judged in the other direction, if the direction is not certain.
    pub other_end: Option<Rival>,
    /// True if a second reading found regular lines, with DE in another slot or lane, or inverted.
    pub is_de_misplaced: bool,
    /// All words of a short capture, so that a failure can be explained without reading the file
    /// again.
    pub words: Option<Tape>,
}

impl JudgedLink {
    pub fn pins(&self) -> Option<&Pins> {
        self.spec.signals.pins.as_ref()
    }

    pub fn inputs(&self) -> Inputs<'_> {
        let inputs = self.pictures.inputs(&self.spec, &self.requirements, &self.facts);
        Inputs {
            rivals: &self.rivals,
            other_end: self.other_end.as_ref(),
            is_de_misplaced: self.is_de_misplaced,
            ..inputs
        }
    }

    pub fn verdict(&self) -> Verdict {
        self.inputs().verdict()
    }

    /// The width and height of the link's frames, if it has a complete frame.
    pub fn size(&self) -> Option<(u32, u32)> {
        self.inputs().timing().size()
    }
}
