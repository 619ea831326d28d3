//! Fits a picture to the size of a mode.

use image::imageops::FilterType;
use image::{DynamicImage, ImageBuffer, Rgb};
use lvdssim_link::Picture;

use super::named;
use super::read::over_black;
use crate::Error;

/// What to do with a picture that is not the size of the mode.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fit {
    /// Reject the picture.
    Exact,
    /// Center the picture without scaling: crop it, or add a black border.
    Center,
    /// Scale the picture to fit, keeping its aspect ratio, and add black bars.
    #[default]
    Contain,
    /// Scale the picture to fill the mode, changing its aspect ratio.
    Stretch,
}

named!(
    Fit,
    "fit",
    ["exact" => Exact, "center" => Center, "contain" => Contain, "stretch" => Stretch]
);

impl Fit {
    /// Returns `picture` at `size`. A picture that already has this size is returned unchanged.
    ///
    /// # Errors
    ///
    /// If the size differs and the fit is [`Fit::Exact`], or either size is empty.
    pub fn apply(self, picture: Picture, size: (u32, u32)) -> Result<Picture, Error> {
        let got = picture.size();
        if got == size {
            return Ok(picture);
        }
        if self == Fit::Exact || [got.0, got.1, size.0, size.1].contains(&0) {
            return Err(lvdssim_link::Error::PictureSize { got, wanted: size }.into());
        }
        let scaled = match self {
            Fit::Contain => scale(picture, contained(got, size)),
            Fit::Stretch => scale(picture, size),
            _ => picture,
        };
        if scaled.size() == size {
            return Ok(scaled);
        }
        let margin = |inner: u32, outer: u32| ((i64::from(outer) - i64::from(inner)) / 2) as i32;
        let (width, height) = size;
        let (scaled_width, scaled_height) = scaled.size();
        let (left, top) = (margin(scaled_width, width), margin(scaled_height, height));
        // Positions left of the picture or above it wrap around to large numbers, for which `pixel`
        // returns black.
        let pixel = |x: u32, y: u32, depth| {
            scaled.pixel(x.wrapping_add_signed(-left), y.wrapping_add_signed(-top), depth)
        };
        Ok(if scaled.is_ten_bit() {
            Picture::from_fn_10(width, height, |x, y| pixel(x, y, 10))
        } else {
            Picture::from_fn(width, height, |x, y| pixel(x, y, 8).map(|value| value as u8))
        })
    }
}

/// The largest size with the given aspect ratio that fits in the given bounds.
fn contained((width, height): (u32, u32), (max_width, max_height): (u32, u32)) -> (u32, u32) {
    let side = |length: u32, times: u32, over: u32| {
        let over = u64::from(over);
        ((u64::from(length) * u64::from(times) + over / 2) / over).clamp(1, u32::MAX.into()) as u32
    };
    match side(height, max_width, width) {
        scaled if scaled <= max_height => (max_width, scaled),
        _ => (side(width, max_height, height).min(max_width), max_height),
    }
}

fn scale(picture: Picture, (width, height): (u32, u32)) -> Picture {
    let from = picture.size();
    if from == (width, height) {
        return picture;
    }
    let mut image: DynamicImage = if picture.is_ten_bit() {
        let widen = |x, y| Rgb(picture.pixel(x, y, 10).map(|value| value << 6 | value >> 4));
        ImageBuffer::from_fn(from.0, from.1, widen).into()
    } else {
        let rgb = ImageBuffer::<Rgb<u8>, _>::from_raw(from.0, from.1, picture.into_rgb8());
        rgb.expect("three bytes for each pixel").into()
    };
    // The filter needs 16 bytes per pixel, so a large picture is first reduced by averaging.
    let reduced = |from: u32, to: u32| from.min(to.saturating_mul(2).max(512));
    let reduced = (reduced(from.0, width), reduced(from.1, height));
    if reduced != from {
        image = image.thumbnail_exact(reduced.0, reduced.1);
    }
    // Unlike Lanczos, Catmull-Rom needs no sine function, whose last bit differs between machines.
    over_black(image.resize_exact(width, height, FilterType::CatmullRom))
}
