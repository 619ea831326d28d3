//! Reduces the expected picture to the bits and lines that a capture can contain.

use std::hash::{Hash, Hasher};
use std::ops::RangeInclusive;
use std::sync::Arc;

use lvdssim_link::Picture;
use rustc_hash::FxHasher;

use crate::measure::frame::{Frame, FrameStatus};
use crate::measure::pixels::Reading;
use crate::sample::tape::Tape;

/// The number of pixels that are compared to position a fragment that has no exact match.
const PLACING_PIXELS: usize = 2048;

/// Returns `picture` with the low bits cleared that a pixel bus lacks. `widths` has the bus's bits
/// for red, green and blue, and `depth` is the bits per color of the mapping.
pub(crate) fn as_deep_as(picture: Arc<Picture>, widths: [usize; 3], depth: u8) -> Arc<Picture> {
    if widths.iter().all(|&width| width >= depth.into()) {
        return picture;
    }
    let (width, height) = picture.size();
    let masks = widths.map(|width| !(0x3ff >> width.min(10)));
    let pixel = |x, y| std::array::from_fn(|color| picture.pixel(x, y, 10)[color] & masks[color]);
    Arc::new(Picture::from_fn_10(width, height, pixel))
}

/// The lines of `picture` that correspond to `fragment`. Vertical blanking before or after the
/// fragment puts it at the top or the bottom. Otherwise it is placed where it matches exactly under
/// one of `readings`, or else where it is most similar.
pub(crate) fn lines_of(
    picture: &Picture,
    tape: &Tape,
    fragment: &Frame,
    readings: &[Reading],
) -> Picture {
    let (width, height) = picture.size();
    let lines = fragment.lines.len() as u32;
    let lowest = height.saturating_sub(lines);
    let tops = match fragment.status {
        FrameStatus::Fragment { has_top: true, .. } => 0..=0,
        FrameStatus::Fragment { has_bottom: true, .. } => lowest..=lowest,
        _ => 0..=lowest,
    };
    let decoded: Vec<DecodedFragment> =
        readings.iter().map(|reading| DecodedFragment::of(tape, fragment, reading)).collect();
    let exact = decoded.iter().find_map(|decoded| decoded.place_in(picture, tops.clone()));
    let nearest = || {
        tops.clone()
            .min_by_key(|&top| decoded.iter().map(|lines| lines.distance(picture, top)).min())
    };
    let top = exact.or_else(nearest).unwrap_or(0);
    Picture::from_fn_10(width, lines, |x, y| picture.pixel(x, (top + y).min(height - 1), 10))
}

/// The pixels of a fragment, as decoded with one reading.
struct DecodedFragment {
    picture: Picture,
    depth: u8,
    /// The number of pixels in each line. The last line may be cut short.
    widths: Vec<u32>,
}

impl DecodedFragment {
    fn of(tape: &Tape, fragment: &Frame, reading: &Reading) -> DecodedFragment {
        let channels = reading.wiring.channels.count() as u64;
        let widths = fragment
            .lines
            .iter()
            .map(|line| (reading.width.min(line.end - line.start) * channels) as u32);
        DecodedFragment {
            picture: reading.picture(tape, fragment),
            depth: reading.mapping.depth(),
            widths: widths.collect(),
        }
    }

    /// The first line number in `tops` from which the lines of `expected` equal these lines.
    fn place_in(&self, expected: &Picture, mut tops: RangeInclusive<u32>) -> Option<u32> {
        let (width, height) = expected.size();
        let digest = |picture: &Picture, y: u32, width: u32| {
            let mut digest = FxHasher::default();
            (0..width).for_each(|x| picture.pixel(x, y, self.depth).hash(&mut digest));
            digest.finish()
        };
        let line_digests: Vec<u64> =
            (0..).zip(&self.widths).map(|(y, &width)| digest(&self.picture, y, width)).collect();
        let whole: Vec<u64> = (0..height).map(|y| digest(expected, y, width)).collect();
        let is_line = |y: u32, at: usize| match self.widths[at] {
            _ if y >= height => false,
            line_width if line_width == width => whole[y as usize] == line_digests[at],
            line_width => digest(expected, y, line_width.min(width)) == line_digests[at],
        };
        tops.find(|top| (0..line_digests.len()).all(|at| is_line(top + at as u32, at)))
    }

    /// How much a sample of the pixels differs from `expected`, with the first line placed at
    /// `top`. Swapped colors add little to the distance.
    fn distance(&self, expected: &Picture, top: u32) -> u64 {
        let of_sample = |at: usize| {
            let y = at % self.widths.len();
            // A large prime step covers a line evenly, and does not line up with any test pattern.
            let x = (at as u32).wrapping_mul(7919) % self.widths[y].clamp(1, expected.size().0);
            let mut both = [
                self.picture.pixel(x, y as u32, self.depth),
                expected.pixel(x, (top + y as u32).min(expected.size().1 - 1), self.depth),
            ];
            let differs = both[0] != both[1];
            for colors in &mut both {
                colors.sort_unstable();
            }
            u64::from(differs)
                + both[0].iter().zip(both[1]).map(|(a, b)| u64::from(a.abs_diff(b))).sum::<u64>()
        };
        (0..PLACING_PIXELS).map(of_sample).sum()
    }
}
