//! The part of the expected picture that a link can show.

use std::sync::Arc;

use lvdssim_link::Picture;

use crate::measure::frame::{Frame, Standing};
use crate::measure::pixels::Reading;
use crate::sample::tape::Tape;

/// The lines of a fragment by which its place is found.
const PLACING_LINES: usize = 4;

/// `picture` without the low bits that a pixel bus lacks, whose colors have these `widths`.
pub(super) fn as_deep_as(picture: Arc<Picture>, widths: [usize; 3], depth: u8) -> Arc<Picture> {
    if widths.iter().all(|&width| width >= depth.into()) {
        return picture;
    }
    let ((width, height), masks) = (picture.size(), widths.map(|width| !(0x3ff >> width.min(10))));
    let pixel = |x, y| std::array::from_fn(|color| picture.pixel(x, y, 10)[color] & masks[color]);
    Arc::new(Picture::from_fn_10(width, height, pixel))
}

/// The lines of `picture` that `fragment` has. Unless it starts at the top, those are the ones that
/// it is most like under any of `readings`, with its colors in any order.
pub(super) fn lines_of(
    picture: &Picture,
    tape: &Tape,
    fragment: &Frame,
    readings: &[Reading],
) -> Picture {
    let ((width, height), lines) = (picture.size(), fragment.lines.len() as u32);
    let mut top = 0;
    if fragment.standing != (Standing::Fragment { has_top: true }) {
        let whole = fragment.whole_lines();
        let step = whole.len().div_ceil(PLACING_LINES).max(1);
        let some = Frame::of_lines(whole.iter().step_by(step).cloned().collect::<Vec<_>>());
        let shown: Vec<(Picture, u8)> =
            readings.iter().map(|own| (own.picture(tape, &some), own.mapping.depth())).collect();
        let distance = |top: u32, (shown, depth): &(Picture, u8)| {
            let sorted = |picture: &Picture, x, y| {
                let mut colors = picture.pixel(x, y, *depth);
                colors.sort_unstable();
                colors
            };
            let of_line = |y: u32| {
                let wanted = (top + y * step as u32).min(height - 1);
                let of_pixel =
                    |x: u32| match shown.pixel(x, y, *depth) == picture.pixel(x, wanted, *depth) {
                        true => 0,
                        false => {
                            1 + sorted(shown, x, y)
                                .iter()
                                .zip(sorted(picture, x, wanted))
                                .map(|(a, b)| u64::from(a.abs_diff(b)))
                                .sum::<u64>()
                        }
                    };
                (0..width).map(of_pixel).sum::<u64>()
            };
            (0..shown.size().1).map(of_line).sum::<u64>()
        };
        let nearest = |top: &u32| shown.iter().map(|own| distance(*top, own)).min();
        top = (0..=height.saturating_sub(lines)).min_by_key(nearest).unwrap_or(0);
    }
    Picture::from_fn_10(width, lines, |x, y| picture.pixel(x, (top + y).min(height - 1), 10))
}
