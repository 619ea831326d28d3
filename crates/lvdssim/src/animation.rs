//! Writes frames as a GIF, an APNG or a Y4M video, one at a time.

use std::io::{self, Seek, Write};

use lvdssim_link::Picture;

use crate::output::Output;
use crate::png;

/// The speed of the GIF palette's search, from 1 (best) to 30 (fastest).
const PALETTE_SPEED: i32 = 20;
/// The shortest GIF frame that browsers play, in hundredths of a second.
const MIN_GIF_DELAY: u16 = 2;
/// The frame count in an APNG's header until the true count is known.
const UNKNOWN_COUNT: u32 = i32::MAX as u32;

/// The format of a moving picture.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Animation {
    /// A GIF, with at most 256 colors in each frame.
    Gif,
    /// An animated PNG, with exact colors. It needs a regular file.
    Apng,
    /// Uncompressed video, which players and encoders read from a pipe.
    Y4m,
}

/// What all frames of an animation share.
#[derive(Clone, Copy)]
struct Layout {
    size: (u32, u32),
    is_ten_bit: bool,
    /// In hundredths of a hertz.
    rate: u16,
}

/// What [`write`] has written.
pub struct Written {
    pub size: (u32, u32),
    pub frames: u64,
    /// The number of frames that were cropped or padded to that size.
    pub resized: u64,
}

/// Writes each of `frames` as soon as it arrives, at the size of the first. `hertz` is the frame
/// rate, from 1 to 655. Returns `None` if there is no frame, and then writes nothing.
pub fn write(
    format: Animation,
    hertz: f64,
    frames: impl Iterator<Item = Picture>,
    out: &mut Output,
) -> io::Result<Option<Written>> {
    let mut frames = frames.peekable();
    let Some(first) = frames.peek() else { return Ok(None) };
    let size @ (width, height) = first.size();
    let layout =
        Layout { size, is_ten_bit: first.is_ten_bit(), rate: (100.0 * hertz).round() as u16 };
    let mut written = Written { size, frames: 0, resized: 0 };
    let frames = frames.map(|picture| {
        written.frames += 1;
        if picture.size() == size {
            return picture;
        }
        written.resized += 1;
        if layout.is_ten_bit {
            Picture::from_fn_10(width, height, |x, y| picture.pixel(x, y, 10))
        } else {
            Picture::from_fn(width, height, |x, y| picture.pixel(x, y, 8).map(|value| value as u8))
        }
    });
    match format {
        Animation::Gif => write_gif(layout, frames, out),
        Animation::Apng => write_apng(layout, frames, out),
        Animation::Y4m => write_y4m(layout, frames, out),
    }?;
    Ok(Some(written))
}

fn write_gif(
    layout: Layout,
    frames: impl Iterator<Item = Picture>,
    out: impl Write,
) -> io::Result<()> {
    let failed = |error| match error {
        gif::EncodingError::Io(cause) => cause,
        other => io::Error::other(other),
    };
    let side = |length: u32| u16::try_from(length).map_err(io::Error::other);
    let width = side(layout.size.0)?;
    let height = side(layout.size.1)?;
    let mut encoder =
        gif::Encoder::new(io::BufWriter::new(out), width, height, &[]).map_err(failed)?;
    encoder.set_repeat(gif::Repeat::Infinite).map_err(failed)?;
    for picture in frames {
        let mut frame = gif::Frame::from_rgb_speed(width, height, picture.rgb8(), PALETTE_SPEED);
        frame.delay = MIN_GIF_DELAY.max((10_000 + layout.rate / 2) / layout.rate);
        encoder.write_frame(&frame).map_err(failed)?;
    }
    encoder.into_inner().map_err(failed)?.flush()
}

fn write_apng(
    layout: Layout,
    frames: impl Iterator<Item = Picture>,
    out: &mut Output,
) -> io::Result<()> {
    fn start<W: Write>(out: W, layout: Layout, count: u32) -> io::Result<::png::Writer<W>> {
        let mut encoder = png::encoder(out, layout.size, layout.is_ten_bit);
        encoder.set_animated(count, 0)?;
        encoder.set_frame_delay(100, layout.rate)?;
        Ok(encoder.write_header()?)
    }
    let mut writer = start(&mut *out, layout, UNKNOWN_COUNT)?;
    let mut count = 0;
    for picture in frames {
        writer.write_image_data(&png::samples(&picture))?;
        count += 1;
    }
    writer.finish()?;

    // Replace the header by one of the same length that has the true count.
    const END_CHUNK_BYTES: usize = 12;
    let mut empty = Vec::new();
    drop(start(&mut empty, layout, count)?);
    out.rewind()?;
    out.write_all(&empty[..empty.len().saturating_sub(END_CHUNK_BYTES)])
}

fn write_y4m(
    layout: Layout,
    frames: impl Iterator<Item = Picture>,
    out: impl Write,
) -> io::Result<()> {
    let failed = |error| match error {
        y4m::Error::IoError(cause) => cause,
        other => io::Error::other(other),
    };
    let (width, height) = layout.size;
    let rate = y4m::Ratio::new(layout.rate.into(), 100);
    let builder = y4m::encode(width as usize, height as usize, rate);
    let mut encoder =
        builder.with_colorspace(y4m::Colorspace::C444).write_header(out).map_err(failed)?;
    // BT.601 with limited range, which is what readers of Y4M assume: for each of Y, Cb and Cr, the
    // weights of red, green and blue in 16 fractional bits, and the offset.
    const MATRIX: [([i32; 3], i32); 3] = [
        ([16_829, 33_039, 6_416], 16),
        ([-9_714, -19_070, 28_784], 128),
        ([28_784, -24_103, -4_681], 128),
    ];
    for picture in frames {
        let [luma, blue, red] = MATRIX.map(|([r, g, b], offset)| {
            let convert = |pixel: &[u8; 3]| {
                let [red, green, blue] = pixel.map(i32::from);
                (((r * red + g * green + b * blue + (1 << 15)) >> 16) + offset) as u8
            };
            Vec::from_iter(picture.rgb8().as_chunks().0.iter().map(convert))
        });
        encoder.write_frame(&y4m::Frame::new([&luma, &blue, &red], None)).map_err(failed)?;
    }
    Ok(())
}
