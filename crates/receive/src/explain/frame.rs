//! The causes of a frame that is not the expected picture.

use lvdssim_link::Mapping;

use super::causes::evidence::Evidence;
use super::diagnosis::{Case, Diagnosis};
use super::{bits, picture};
use crate::excerpt::Excerpt;
use crate::finding::{Code, Severity};
use crate::locate::reading::{Chooser, mended};
use crate::measure::lanes::FrameLanes;
use crate::measure::pixels::{Reading, WrongFrame};
use crate::measure::wiring::COLOR;
use crate::pins::{Order, PinSet};
use crate::rules::inputs::Inputs;
use crate::rules::verdict::Explanation;

/// A fragment with this many words shows a fault as well as a frame does.
const TELLING_WORDS: u64 = 64;

/// A wrong frame, and how it was read.
pub(super) struct Misread<'a> {
    pub wrong: &'a WrongFrame,
    pub reading: &'a Reading,
    /// What its lanes do by that reading.
    pub lanes: FrameLanes,
    /// The planes whose levels are unknown.
    pub unknown: PinSet,
}

impl<'a> Misread<'a> {
    /// `torn` has the planes that no displacement makes readable.
    pub fn new(wrong: &'a WrongFrame, reading: &'a Reading, torn: PinSet) -> Misread<'a> {
        let WrongFrame { tape, frame, .. } = wrong;
        let unknown = tape.unknown_planes(frame.start()..frame.end()) | torn;
        Misread { wrong, reading, lanes: FrameLanes::of(tape, &reading.wiring, frame), unknown }
    }

    /// With `is_open`, it looks for faults of the lanes and of what comes before them.
    pub fn diagnose(&self, chooser: Chooser, has_lanes: bool, is_open: bool) -> Option<Diagnosis> {
        let (frame, reading) = (&self.wrong.frame, self.reading);
        let words = frame.whole_lines().len() as u64 * reading.width;
        let is_telling =
            is_open && (frame.number().is_some() || frame.is_fragment() && words >= TELLING_WORDS);
        let wiring = if has_lanes && is_telling {
            mended(&reading.wiring, &self.lanes)
        } else {
            reading.wiring.clone()
        };
        // The first frame settles the guesses.
        let is_later = frame.number().is_some_and(|number| number > 0);
        let order = if is_later { Order::Full } else { chooser.order };
        let evidence = Evidence {
            wiring: &wiring,
            mapping: reading.mapping,
            mirrored: chooser.options.wants_mirror(),
            mapping_is_firm: is_later || chooser.known_mapping().is_some(),
            order,
            is_telling,
            has_lanes,
            lanes: &self.lanes,
            unknown: self.unknown,
        };
        Case { wrong: self.wrong, width: reading.width, evidence }.diagnose()
    }

    /// Adds what `diagnosis` says of the picture, before it came to the lanes.
    pub fn explain(&self, inputs: &Inputs, diagnosis: &Diagnosis, explanation: &mut Explanation) {
        let Diagnosis { pattern, wanted, mismatch, .. } = diagnosis;
        let of_encoding = picture::causes(pattern.encoding, *wanted, inputs.options.panel_name());
        let is_plain = of_encoding.is_empty() && pattern.wiring.is_straight() && pattern.dead == 0;
        let of_bits = bits::causes(pattern, is_plain && mismatch.is_none());
        explanation
            .causes
            .extend(of_encoding.into_iter().chain(of_bits).map(|cause| cause.finding));

        let has_its_lanes = |mapping: Mapping| mapping.lanes() <= pattern.wiring.lanes;
        if pattern.encoding.mapping != *wanted
            && inputs.options.wanted_mapping().is_none_or(has_its_lanes)
        {
            explanation.accounts_for.push((Code::Mapping, Severity::Warning));
        }
        if let Some(mismatch) = mismatch {
            let frame = &self.wrong.frame;
            let mut finding =
                bits::mismatch(pattern, mismatch, self.reading.size(frame), frame.status);
            let frames =
                inputs.pixels.map(|pixels| pixels.wrong_frames).filter(|&frames| frames > 1);
            finding.message.extend(frames.map(|frames| format!(" ({frames} frames differ)")));
            explanation.causes.push(finding.shown_by(&self.excerpt(mismatch.first)));
        }
        explanation.accounts_for.push((Code::PixelMismatch, Severity::Error));
    }

    /// The words of the pixel at (x, y), with the slots marked that the expected picture has otherwise.
    pub fn excerpt(&self, (x, y): (u32, u32)) -> Excerpt {
        let (WrongFrame { tape, frame, expected, .. }, wiring) = (self.wrong, &self.reading.wiring);
        let channels = wiring.channels.count() as u32;
        let word = frame.lines.get(y as usize).map_or(frame.start(), |line| line.start)
            + u64::from(x / channels);
        let mut excerpt = tape.excerpt(word);
        for (at, route) in wiring.routes.iter().enumerate().filter(|(_, route)| route.delay == 0) {
            let ((channel, lane), mut got) = (wiring.lane(at), [0]);
            route.read(tape, word, &mut got);
            let wanted =
                self.reading.word_for(expected, (x - x % channels + channel as u32, y), lane);
            let wrong = (got[0] ^ wanted)
                & if lane < self.reading.mapping.lanes() { COLOR[lane] } else { 0 };
            excerpt.wrong[route.plane] =
                if route.mirrored { wrong.reverse_bits() >> 1 } else { wrong };
        }
        excerpt
    }
}
