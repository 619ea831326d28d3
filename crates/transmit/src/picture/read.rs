//! Picture files.

use std::io::{Cursor, Read};

use image::{DynamicImage, ImageDecoder, ImageError, ImageFormat, ImageReader, Limits};
use lvdssim_link::Picture;

use crate::Error;
use crate::limits::{MAX_PIXELS, MAX_SIDE};

const MAX_FILE_BYTES: u64 = 500_000_000;
/// The memory that a decoder may use in addition to the picture, for text chunks and color
/// profiles.
const MAX_DECODER_BYTES: u64 = 256 << 20;

/// Reads a PNG, JPEG, BMP, PPM, GIF, WebP or TIFF picture. The format is detected from the content.
/// If the file has several frames or pages, the first is used. The picture is rotated as its EXIF
/// data says, and blended over black. Of 16 bits per color, the top ten are kept.
///
/// # Errors
///
/// If the file is damaged, in another format, or fails [`check_picture_size`].
pub fn read_picture(mut file: impl Read) -> Result<Picture, Error> {
    let mut bytes = Vec::new();
    file.by_ref().take(64 << 10).read_to_end(&mut bytes)?;
    let format = (image::guess_format(&bytes).ok())
        .filter(ImageFormat::reading_enabled)
        .ok_or(Error::NotAPicture)?;
    // The size is usually in the first bytes, so a huge picture is rejected before it is read.
    match reader(&bytes, format).into_dimensions() {
        Ok((width, height)) => check_picture_size(width, height)?,
        Err(error @ (ImageError::Unsupported(_) | ImageError::Limits(_))) => {
            return Err(damaged(error));
        }
        Err(_) => {}
    }
    if file.take(MAX_FILE_BYTES).read_to_end(&mut bytes)? as u64 == MAX_FILE_BYTES {
        return Err(Error::FileLimit(MAX_FILE_BYTES));
    }
    if format == ImageFormat::Jpeg && !jpeg_ends(&bytes) {
        return Err(Error::DamagedPicture("the JPEG data is cut off".into()));
    }

    let mut decoder = reader(&bytes, format).into_decoder().map_err(damaged)?;
    let (width, height) = decoder.dimensions();
    check_picture_size(width, height)?;
    if matches!(format, ImageFormat::Gif | ImageFormat::Tiff) {
        // These decoders count their internal copy of the picture toward the limit. The copy is
        // larger for CMYK.
        let copy = 2 * decoder.total_bytes();
        decoder.set_limits(limits(MAX_DECODER_BYTES + copy)).map_err(damaged)?;
    }
    let orientation = decoder.orientation().map_err(damaged)?;
    let mut image = DynamicImage::from_decoder(decoder).map_err(damaged)?;
    drop(bytes);
    image.apply_orientation(orientation);
    Ok(over_black(image))
}

/// True if a stream that starts with `head`, of 16 or more bytes, is a picture file and not raw
/// RGB. It checks more than the magic numbers of the formats, since `BM` or `FF D8 FF` could also
/// be a pixel.
pub fn is_picture_file(head: &[u8]) -> bool {
    let is_offset = |offset: u32| (8..MAX_FILE_BYTES).contains(&offset.into());
    match head {
        [0x89, b'P', b'N', b'G', b'\r', b'\n', ..] => true,
        [0xff, 0xd8, 0xff, _, _, _, rest @ ..] => {
            [b"JFIF", b"Exif", b"Lavc"].iter().any(|mark| rest.starts_with(*mark))
        }
        [b'B', b'M', _, _, _, _, 0, 0, 0, 0, _, _, 0, 0, 12..=124, 0, ..] => true,
        [b'P', b'1'..=b'6', b'\n' | b' ', b'#' | b'1'..=b'9', b' ' | b'0'..=b'9', ..] => true,
        [b'G', b'I', b'F', b'8', b'7' | b'9', b'a', ..] => true,
        [b'R', b'I', b'F', b'F', _, _, _, _, b'W', b'E', b'B', b'P', ..] => true,
        // A TIFF's directory comes after its header, and its offset must be within the file size
        // limit.
        [b'I', b'I', 42, 0, a, b, c, d, ..] => is_offset(u32::from_le_bytes([*a, *b, *c, *d])),
        [b'M', b'M', 0, 42, a, b, c, d, ..] => is_offset(u32::from_be_bytes([*a, *b, *c, *d])),
        _ => false,
    }
}

/// Checks a picture's size against the limits: 1 to 32,768 pixels per side, and 100 million pixels
/// in total.
///
/// # Errors
///
/// If the size is outside these limits.
pub fn check_picture_size(width: u32, height: u32) -> Result<(), Error> {
    let pixels = u64::from(width) * u64::from(height);
    if width.max(height) > MAX_SIDE || !(1..=MAX_PIXELS).contains(&pixels) {
        return Err(Error::PictureLimit { width, height });
    }
    Ok(())
}

fn reader(bytes: &[u8], format: ImageFormat) -> ImageReader<Cursor<&[u8]>> {
    let mut reader = ImageReader::with_format(Cursor::new(bytes), format);
    reader.limits(limits(MAX_DECODER_BYTES));
    reader
}

fn limits(bytes: u64) -> Limits {
    let mut limits = Limits::no_limits();
    limits.max_alloc = Some(bytes);
    limits
}

fn damaged(error: ImageError) -> Error {
    Error::DamagedPicture(error.to_string().trim().trim_end_matches('.').to_owned())
}

/// True if an end-of-image marker follows the first scan. The decoder cannot be used for this
/// check, since it silently fills missing data with gray.
fn jpeg_ends(bytes: &[u8]) -> bool {
    // Segments are skipped as a whole, since a thumbnail inside a segment also has markers.
    let mut rest = bytes.get(2..).unwrap_or_default();
    loop {
        rest = match rest {
            [0xff, 0xda, scan @ ..] => return memchr::memmem::find(scan, &[0xff, 0xd9]).is_some(),
            [0xff, 0xc0..=0xfe, high, low, ..] => {
                rest.get(2 + usize::from(u16::from_be_bytes([*high, *low]))..).unwrap_or_default()
            }
            [_, padded @ ..] => padded,
            [] => return false,
        }
    }
}

/// Blends the image over black, and keeps at most the top ten bits of each color.
pub(super) fn over_black(image: DynamicImage) -> Picture {
    let image = match image {
        DynamicImage::ImageRgb32F(_) | DynamicImage::ImageRgba32F(_) => image.into_rgba16().into(),
        whole_numbers => whole_numbers,
    };
    let width = image.width();
    let height = image.height();
    let color = image.color();
    let channels = usize::from(color.channel_count());
    let blend = |sample: &dyn Fn(usize) -> u32, full: u32| {
        let alpha = if color.has_alpha() { sample(channels - 1) } else { full };
        let colors = if color.has_color() { [0, 1, 2] } else { [0; 3] };
        colors.map(|color| (sample(color) * alpha + full / 2) / full)
    };
    let first = |x: u32, y: u32| (y as usize * width as usize + x as usize) * channels;
    if let Some(deep) = image.as_flat_samples_u16() {
        return Picture::from_fn_10(width, height, |x, y| {
            blend(&|at| deep.samples[first(x, y) + at].into(), 0xffff).map(|v| (v >> 6) as u16)
        });
    }
    let samples = image.into_bytes();
    if channels == 3 {
        return Picture::from_rgb8(width, height, samples).expect("three bytes for each pixel");
    }
    Picture::from_fn(width, height, |x, y| {
        blend(&|at| samples[first(x, y) + at].into(), 0xff).map(|value| value as u8)
    })
}
