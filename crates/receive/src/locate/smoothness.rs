//! Measures how smooth a frame is. A real picture is smoothest when it is read correctly.

use lvdssim_link::Picture;

use crate::measure::frame::Frame;
use crate::measure::pixels::Reading;
use crate::sample::tape::Tape;

/// The maximum number of lines that are measured.
const LINES: usize = 48;

/// How much the pixels of `frame` differ from their neighbors, when the frame is read with
/// `reading`.
pub(super) fn roughness(tape: &Tape, frame: &Frame, reading: &Reading) -> f64 {
    let lines: Vec<_> =
        frame.lines.iter().step_by(frame.lines.len().div_ceil(LINES)).cloned().collect();
    of_picture(&reading.picture(tape, &Frame::of_lines(lines)))
}

/// The mean squared difference between horizontally adjacent pixels, divided by the variance within
/// each color. The division prevents a reading from winning because it makes the picture dim, or
/// makes the colors differ from each other.
fn of_picture(picture: &Picture) -> f64 {
    let (mut steps, mut sums, mut squares) = (0, [0; 3], 0);
    for row in (0..picture.size().1).map(|y| picture.row(y).rgb) {
        steps += row
            .iter()
            .zip(row.iter().skip(3))
            .map(|(&a, &b)| u64::from(a.abs_diff(b)).pow(2))
            .sum::<u64>();
        for (color, sum) in sums.iter_mut().enumerate() {
            *sum += row.iter().skip(color).step_by(3).map(|&value| u64::from(value)).sum::<u64>();
        }
        squares += row.iter().map(|&value| u64::from(value).pow(2)).sum::<u64>();
    }
    let pixels = (picture.rgb8().len() / 3).max(1) as f64;
    let spread =
        squares as f64 - sums.iter().map(|&sum| (sum as f64).powi(2) / pixels).sum::<f64>();
    steps as f64 / (spread + 1.0)
}
