//! Decodes the pixels of a frame, and compares them with the expected picture.

use std::ops::ControlFlow;
use std::sync::Arc;

use lvdssim_link::{Backend, Bit, Mapping, Packer, Picture};

use super::crop::Crop;
use super::frame::{Frame, FrameStatus};
use super::plainness::Plainness;
use super::sequence::Sequence;
use super::wiring::{COLOR, Wiring};
use crate::sample::tape::Tape;

/// The number of lines that are unpacked and compared at a time, so that they fit in a core's
/// cache.
const BAND: usize = 16;

/// Everything that is needed to convert words to pixels.
#[derive(Debug, Clone)]
pub(crate) struct Reading {
    pub wiring: Wiring,
    /// The mapping. It is never mirrored, because the wiring has already undone any mirroring.
    pub mapping: Mapping,
    /// The length of a line without blanking, in words.
    pub width: u64,
    pub backend: Backend,
}

/// The pixels of a frame that differ from the expected picture.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Wrong {
    /// The number of wrong pixels.
    pub pixels: u64,
    /// The x and y of the first wrong pixel.
    pub first: (u32, u32),
    /// The x and y of the last wrong pixel.
    pub last: (u32, u32),
}

/// A frame that differs from the expected picture, kept so that the cause can be found.
pub(crate) struct WrongFrame {
    pub tape: Tape,
    pub frame: Frame,
    pub expected: Arc<Picture>,
    pub wrong: Wrong,
}

/// How the frames compare with the expected picture.
#[derive(Default)]
pub(crate) struct Pixels {
    /// The first frame that must match the expected picture and does not.
    pub first_wrong: Option<WrongFrame>,
    /// The number of frames that must match and do not.
    pub wrong_frames: u64,
    /// A frame that counts as start-up because of its unknown levels, if known pixels are wrong
    /// too.
    pub wrong_in_start_up: Option<WrongFrame>,
    /// The first frame, if it matches, but with a wiring other than the one that a panel uses.
    pub right_if_rewired: Option<WrongFrame>,
    /// The first later frame that differs from the expected picture, but is not required to match.
    pub moved: Option<FrameStatus>,
    /// The plainness that all compared pictures share.
    pub plainness: Plainness,
    /// The part of the picture that the first frame was compared with, if it has the wrong size.
    pub crop: Option<Crop>,
    /// The order of the frames, if a sequence is expected and the frames were followed through it.
    pub sequence: Option<Sequence>,
}

impl Reading {
    /// The width and height of `frame`, in pixels.
    pub fn size(&self, frame: &Frame) -> (u32, u32) {
        ((self.width as usize * self.wiring.channels.count()) as u32, frame.lines.len() as u32)
    }

    /// The frame as a panel would show it.
    pub fn picture(&self, tape: &Tape, frame: &Frame) -> Picture {
        let (mut words, width) = (self.wiring.words(), self.width as usize);
        words.resize(width * frame.lines.len());
        for (plane, route) in words.planes_mut().zip(&self.wiring.routes) {
            for (row, line) in plane.chunks_exact_mut(width.max(1)).zip(&frame.lines) {
                let length = width.min((line.end - line.start) as usize);
                route.read(tape, line.start, &mut row[..length]);
            }
        }
        let rows: Vec<_> = (0..frame.lines.len()).map(|y| y * width..(y + 1) * width).collect();
        Packer::new(self.mapping, self.backend).unpack(&words, &rows)
    }

    /// True if every pixel that the frame has equals the pixel of `expected`.
    pub fn shows(&self, tape: &Tape, frame: &Frame, expected: &Picture) -> bool {
        self.wrong_pixels(tape, frame, expected, |_| ControlFlow::Break(())).is_continue()
    }

    /// The frame's pixels that differ from `expected`, or `None` if all match.
    pub fn compare(&self, tape: &Tape, frame: &Frame, expected: &Picture) -> Option<Wrong> {
        let mut wrong = None;
        let _ = self.wrong_pixels(tape, frame, expected, |place| count(&mut wrong, place));
        wrong
    }

    /// Like [`Reading::compare`], but ignores slots whose levels are unknown.
    pub fn compare_known(&self, tape: &Tape, frame: &Frame, expected: &Picture) -> Option<Wrong> {
        let mut wrong = None;
        let channels = self.wiring.channels.count() as u32;
        let _ = self.wrong_pixels(tape, frame, expected, |(x, y)| {
            let word = frame.lines[y as usize].start + u64::from(x / channels);
            let unknown = tape.flaws(word..word + 1).first().map(|flaw| flaw.defects.unknown);
            let routes = &self.wiring.routes[(x % channels) as usize * self.wiring.lanes..];
            let differs = |lane: usize| {
                let route = routes[lane];
                let mut got = [0];
                route.read(tape, word, &mut got);
                let known = COLOR[lane] & !route.unknown(&unknown.unwrap_or_default());
                (got[0] ^ self.word_for(expected, (x, y), lane)) & known != 0
            };
            if (0..self.mapping.lanes()).any(differs) {
                count(&mut wrong, (x, y))?;
            }
            ControlFlow::Continue(())
        });
        wrong
    }

    /// The word that `lane` sends for one pixel of `picture`, with only its color slots set.
    pub fn word_for(&self, picture: &Picture, (x, y): (u32, u32), lane: usize) -> u8 {
        let pixel = picture.pixel(x, y, self.mapping.depth());
        let is_set =
            |bit| matches!(bit, Bit::Color(color, bit) if pixel[color as usize] >> bit & 1 != 0);
        self.mapping.mask(lane, is_set)
    }

    /// Calls `visit` for each wrong pixel, until it breaks. The whole picture is never in memory.
    fn wrong_pixels(
        &self,
        tape: &Tape,
        frame: &Frame,
        expected: &Picture,
        mut visit: impl FnMut((u32, u32)) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let depth = self.mapping.depth();
        let channels = self.wiring.channels.count() as u64;
        let mask = (0xff00_u32 >> depth.min(8)) as u8;
        for (top, lines) in (0..).step_by(BAND).zip(frame.lines.chunks(BAND)) {
            let band = self.picture(tape, &Frame::of_lines(lines));
            for (y, line) in (0..).zip(lines) {
                let width = (self.width.min(line.end - line.start) * channels) as u32;
                let (got, wanted) =
                    (&band.row(y).rgb[..3 * width as usize], expected.row(top + y).rgb);
                let any = got.iter().zip(wanted).fold(0, |any, (got, wanted)| any | got ^ wanted);
                if any & mask != 0 || got.len() > wanted.len() || depth > 8 {
                    let (got, wanted) = (got.as_chunks::<3>().0, wanted.as_chunks::<3>().0);
                    let differs = |&x: &u32| match (got[x as usize], wanted.get(x as usize)) {
                        ([r, g, b], Some(pixel)) if depth <= 8 => {
                            (r ^ pixel[0] | g ^ pixel[1] | b ^ pixel[2]) & mask != 0
                        }
                        _ => band.pixel(x, y, depth) != expected.pixel(x, top + y, depth),
                    };
                    (0..width).filter(differs).try_for_each(|x| visit((x, top + y)))?;
                }
            }
        }
        ControlFlow::Continue(())
    }
}

fn count(wrong: &mut Option<Wrong>, place: (u32, u32)) -> ControlFlow<()> {
    let wrong = wrong.get_or_insert(Wrong { pixels: 0, first: place, last: place });
    wrong.pixels += 1;
    wrong.last = place;
    ControlFlow::Continue(())
}
