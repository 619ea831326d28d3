//! PNG files of pictures, and of their differences.

use std::io;

use image::codecs::png::{CompressionType, FilterType, PngEncoder};
use image::{ExtendedColorType, ImageEncoder};
use lvdssim_link::Picture;

/// A PNG file. A ten-bit picture gets sixteen bits per color: its ten bits, then the top six again.
pub fn encode(picture: &Picture) -> io::Result<Vec<u8>> {
    let (width, height) = picture.size();
    let mut file = Vec::new();
    let encoder =
        PngEncoder::new_with_quality(&mut file, CompressionType::Fast, FilterType::Adaptive);
    if picture.is_ten_bit() {
        let values =
            (0..height).flat_map(|y| (0..width).flat_map(move |x| picture.pixel(x, y, 10)));
        let bytes: Vec<u8> =
            values.flat_map(|value| (value << 6 | value >> 4).to_ne_bytes()).collect();
        encoder
            .write_image(&bytes, width, height, ExtendedColorType::Rgb16)
            .map_err(io::Error::other)?;
    } else {
        encoder
            .write_image(picture.rgb8(), width, height, ExtendedColorType::Rgb8)
            .map_err(io::Error::other)?;
    }
    Ok(file)
}

/// `expected` in dim gray, with magenta where `shown` differs in its top `depth` bits. Also
/// returns the number of pixels that differ.
pub fn differences(shown: &Picture, expected: &Picture, depth: u8) -> (Picture, u64) {
    let (width, height) = shown.size();
    let (other_width, other_height) = expected.size();
    let mut count = 0;
    let picture = Picture::from_fn(width.max(other_width), height.max(other_height), |x, y| {
        let in_both = x < width.min(other_width) && y < height.min(other_height);
        if in_both && shown.pixel(x, y, depth) == expected.pixel(x, y, depth) {
            return [(expected.pixel(x, y, 8).iter().sum::<u16>() / 9) as u8; 3];
        }
        count += 1;
        [255, 0, 255]
    });
    (picture, count)
}
