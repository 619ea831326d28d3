//! The part of the expected picture that a link can show.

use std::hash::{Hash, Hasher};
use std::ops::RangeInclusive;
use std::sync::Arc;

use lvdssim_link::Picture;
use rustc_hash::FxHasher;

use crate::measure::frame::{Frame, FrameStatus};
use crate::measure::pixels::Reading;
use crate::sample::tape::Tape;

/// The pixels by which a fragment that is nowhere in the picture is placed.
const PLACING_PIXELS: usize = 2048;

/// `picture` without the low bits that a pixel bus lacks, whose colors have these `widths`.
pub(crate) fn as_deep_as(picture: Arc<Picture>, widths: [usize; 3], depth: u8) -> Arc<Picture> {
    if widths.iter().all(|&width| width >= depth.into()) {
        return picture;
    }
    let ((width, height), masks) = (picture.size(), widths.map(|width| !(0x3ff >> width.min(10))));
    let pixel = |x, y| std::array::from_fn(|color| picture.pixel(x, y, 10)[color] & masks[color]);
    Arc::new(Picture::from_fn_10(width, height, pixel))
}

/// The lines of `picture` that `fragment` has. Unless vertical blanking places it at the top or
/// the bottom, those are the lines that it equals under any of `readings`, or else is most like.
pub(crate) fn lines_of(
    picture: &Picture,
    tape: &Tape,
    fragment: &Frame,
    readings: &[Reading],
) -> Picture {
    let ((width, height), lines) = (picture.size(), fragment.lines.len() as u32);
    let lowest = height.saturating_sub(lines);
    let tops = match fragment.status {
        FrameStatus::Fragment { has_top: true, .. } => 0..=0,
        FrameStatus::Fragment { has_bottom: true, .. } => lowest..=lowest,
        _ => 0..=lowest,
    };
    let shown: Vec<Shown> =
        readings.iter().map(|reading| Shown::of(tape, fragment, reading)).collect();
    let exact = shown.iter().find_map(|shown| shown.place_in(picture, tops.clone()));
    let nearest = || {
        tops.clone().min_by_key(|&top| shown.iter().map(|lines| lines.distance(picture, top)).min())
    };
    let top = exact.or_else(nearest).unwrap_or(0);
    Picture::from_fn_10(width, lines, |x, y| picture.pixel(x, (top + y).min(height - 1), 10))
}

/// A fragment, as one reading shows it.
struct Shown {
    picture: Picture,
    depth: u8,
    /// The pixels of each line, of which the last may be cut.
    widths: Vec<u32>,
}

impl Shown {
    fn of(tape: &Tape, fragment: &Frame, reading: &Reading) -> Shown {
        let channels = reading.wiring.channels.count() as u64;
        let widths = fragment
            .lines
            .iter()
            .map(|line| (reading.width.min(line.end - line.start) * channels) as u32);
        Shown {
            picture: reading.picture(tape, fragment),
            depth: reading.mapping.depth(),
            widths: widths.collect(),
        }
    }

    /// The first of `tops` from which `expected` has just these lines.
    fn place_in(&self, expected: &Picture, mut tops: RangeInclusive<u32>) -> Option<u32> {
        let (width, height) = expected.size();
        let digest = |picture: &Picture, y: u32, width: u32| {
            let mut digest = FxHasher::default();
            (0..width).for_each(|x| picture.pixel(x, y, self.depth).hash(&mut digest));
            digest.finish()
        };
        let shown_digests: Vec<u64> =
            (0..).zip(&self.widths).map(|(y, &width)| digest(&self.picture, y, width)).collect();
        let whole: Vec<u64> = (0..height).map(|y| digest(expected, y, width)).collect();
        let is_line = |y: u32, at: usize| match self.widths[at] {
            _ if y >= height => false,
            line_width if line_width == width => whole[y as usize] == shown_digests[at],
            line_width => digest(expected, y, line_width.min(width)) == shown_digests[at],
        };
        tops.find(|top| (0..shown_digests.len()).all(|at| is_line(top + at as u32, at)))
    }

    /// How far some of its pixels are from those of `expected` below `top`, with colors in any order.
    fn distance(&self, expected: &Picture, top: u32) -> u64 {
        let of_sample = |at: usize| {
            let y = at % self.widths.len();
            // A large prime step covers a line evenly, and falls in with no pattern.
            let x = (at as u32).wrapping_mul(7919) % self.widths[y].clamp(1, expected.size().0);
            let mut both = [
                self.picture.pixel(x, y as u32, self.depth),
                expected.pixel(x, (top + y as u32).min(expected.size().1 - 1), self.depth),
            ];
            let differs = both[0] != both[1];
            both.iter_mut().for_each(|colors| colors.sort_unstable());
            u64::from(differs)
                + both[0].iter().zip(both[1]).map(|(a, b)| u64::from(a.abs_diff(b))).sum::<u64>()
        };
        (0..PLACING_PIXELS).map(of_sample).sum()
    }
}
