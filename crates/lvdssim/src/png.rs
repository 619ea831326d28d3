//! PNG files of pictures, and of their differences.

use std::borrow::Cow;
use std::io::{self, Write};

use base64::Engine;
use lvdssim_link::Picture;

/// A PNG file. A ten-bit picture gets sixteen bits per color: its ten bits, then the top six again.
pub fn encode(picture: &Picture) -> io::Result<Vec<u8>> {
    let mut file = Vec::new();
    let mut writer = encoder(&mut file, picture.size(), picture.is_ten_bit()).write_header()?;
    writer.write_image_data(&samples(picture))?;
    writer.finish()?;
    Ok(file)
}

/// `picture` as a PNG file in Base64, for a data URL in a template.
pub fn base64(picture: &Picture) -> io::Result<minijinja::Value> {
    let text = base64::engine::general_purpose::STANDARD.encode(encode(picture)?);
    Ok(minijinja::Value::from_safe_string(text))
}

/// An encoder for pictures of this size, which takes their [`samples`].
pub fn encoder<W: Write>(
    out: W,
    (width, height): (u32, u32),
    is_ten_bit: bool,
) -> png::Encoder<'static, W> {
    let mut encoder = png::Encoder::new(out, width, height);
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_depth(if is_ten_bit { png::BitDepth::Sixteen } else { png::BitDepth::Eight });
    encoder.set_compression(png::Compression::Fast);
    encoder.set_filter(png::Filter::Adaptive);
    encoder
}

/// The colors of `picture`, as a PNG file has them before compression.
pub fn samples(picture: &Picture) -> Cow<'_, [u8]> {
    if !picture.is_ten_bit() {
        return picture.rgb8().into();
    }
    let (width, height) = picture.size();
    let values = (0..height).flat_map(|y| (0..width).flat_map(move |x| picture.pixel(x, y, 10)));
    values.flat_map(|value| (value << 6 | value >> 4).to_be_bytes()).collect()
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
