use std::fmt::Write;

use lvdssim_link::{Link, Picture};

/// Formats a picture for `$readmemh`, in the layout of the transmitter's `pixels` port. There is
/// one line for each active link clock. Each pixel is `{red, green, blue}` at the mapping's depth,
/// and the first pixel is in the low bits. Any part of the mode that `picture` does not cover is
/// black.
pub fn picture_hex(link: &Link, picture: &Picture) -> String {
    let channels = link.channels().count() as u32;
    let depth = link.mapping().depth();
    let digits = (channels as usize * 3 * usize::from(depth)).div_ceil(4);
    let (width, height) = link.mode().size();
    let mut text = String::new();
    for y in 0..height {
        for first in (0..width).step_by(channels as usize) {
            let colors = (first..first + channels).rev().flat_map(|x| picture.pixel(x, y, depth));
            let pixels = colors.fold(0, |bits, color| bits << depth | u64::from(color));
            let _ = writeln!(text, "{pixels:0digits$x}");
        }
    }
    text
}
