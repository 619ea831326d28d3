//! Dithering, for pictures that have more bits than the link carries.

use std::array;

use lvdssim_link::Picture;

use super::named;

/// What to do with the bits of a picture that a mapping has no room for.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dither {
    /// Drop the extra bits.
    #[default]
    None,
    /// Spread the extra bits over each 2x2 square of pixels.
    Ordered,
    /// Like [`Dither::Ordered`] in frame 0. The pattern then rotates with each frame, so that every
    /// pixel averages to its true value over four frames.
    Temporal,
}

named!(Dither, "dither", ["none" => None, "ordered" => Ordered, "temporal" => Temporal]);

/// The 2x2 Bayer matrix, clockwise from the top left.
const BAYER: [u8; 4] = [0, 2, 1, 3];

impl Dither {
    /// `picture` as it is sent in frame number `frame` with `depth` bits per color. Returns `None`
    /// if the picture needs no change.
    pub fn apply(self, picture: &Picture, depth: u8, frame: u64) -> Option<Picture> {
        let rotation = match self {
            Dither::None => return None,
            Dither::Ordered => 0,
            Dither::Temporal => (frame % 4) as usize,
        };
        let threshold = |x: u32, y: u32| {
            let corner = [[0, 1], [3, 2]][y as usize & 1][x as usize & 1];
            BAYER[(corner + rotation) % 4]
        };
        let (width, height) = picture.size();
        // Subtracting `value >> depth` first leaves room to add the threshold, and compensates for
        // the panel's repetition of the top bits. So a value that the link can carry exactly does
        // not change.
        match (picture.is_ten_bit(), depth) {
            (true, 6 | 8) => Some(Picture::from_fn(width, height, |x, y| {
                let step = 1 << (10 - depth);
                let threshold = (2 * u16::from(threshold(x, y)) + 1) * step / 8;
                let dither = |value: u16| (value - (value >> depth) + threshold) / step * step;
                picture.pixel(x, y, 10).map(|value| (dither(value) >> 2) as u8)
            })),
            (false, 6) => {
                let mut rgb = picture.rgb8().to_vec();
                for (y, row) in (0..).zip(rgb.chunks_mut(3 * width.max(1) as usize)) {
                    // 96 bytes are a whole number of pixel pairs and of SIMD vectors.
                    let thresholds: [u8; 96] = array::from_fn(|at| threshold(at as u32 / 3, y));
                    for chunk in row.chunks_mut(thresholds.len()) {
                        for (value, threshold) in chunk.iter_mut().zip(&thresholds) {
                            *value = (*value - (*value >> 6) + threshold) & 0xfc;
                        }
                    }
                }
                Picture::from_rgb8(width, height, rgb)
            }
            _ => None,
        }
    }
}
