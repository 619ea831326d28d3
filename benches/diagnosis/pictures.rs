//! Pictures like those that people test panels with.

use std::array::from_fn;
use std::fmt;
use std::io::Cursor;
use std::ops::RangeInclusive;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use fastrand::Rng;
use image::{ColorType, ImageFormat};
use rayon::prelude::*;

use crate::design::LARGEST_SIZE;

pub type Rgb = [u8; 3];
/// The width and the height.
type Size = (usize, usize);

pub const BLACK: Rgb = [0; 3];
const WHITE: Rgb = [255; 3];

/// The maximum factor by which a photograph is scaled down.
const MAX_REDUCTION: usize = 12;
/// The sizes of the details in a synthetic photograph, in pixels.
const OCTAVES: [usize; 5] = [32, 16, 8, 4, 2];
const GLYPH_WIDTH: RangeInclusive<usize> = 3..=6;
const GLYPH_HEIGHT: RangeInclusive<usize> = 5..=10;
/// The strokes of glyphs, as `[x0, y0, x1, y1]` in half glyphs: stems, bars and diagonals.
const STROKES: [[usize; 4]; 10] = [
    [0, 0, 0, 2],
    [1, 0, 1, 2],
    [2, 0, 2, 2],
    [2, 1, 2, 2],
    [0, 0, 2, 0],
    [0, 1, 2, 1],
    [0, 2, 2, 2],
    [0, 0, 2, 2],
    [2, 0, 0, 2],
    [0, 1, 2, 2],
];
/// Anti-aliased text is drawn this many times larger, and then scaled down.
const OVERSAMPLING: usize = 3;
/// White, yellow, cyan, green, magenta, red, blue and black.
const BARS: [Rgb; 8] =
    [[1, 1, 1], [1, 1, 0], [0, 1, 1], [0, 1, 0], [1, 0, 1], [1, 0, 0], [0, 0, 1], [0, 0, 0]];
/// 100% and 75%.
const BAR_LEVELS: [u8; 2] = [255, 191];

#[derive(Clone)]
pub struct Image {
    pub width: usize,
    pub height: usize,
    /// Three bytes per pixel, line by line.
    pub bytes: Vec<u8>,
}

impl Image {
    pub fn from_fn((width, height): Size, mut pixel: impl FnMut(usize, usize) -> Rgb) -> Image {
        let bytes = (0..width * height).flat_map(|at| pixel(at % width, at / width)).collect();
        Image { width, height, bytes }
    }

    pub fn size(&self) -> Size {
        (self.width, self.height)
    }

    pub fn pixel(&self, x: usize, y: usize) -> Rgb {
        from_fn(|color| self.bytes[3 * (y * self.width + x) + color])
    }

    /// The image after it has been saved as GIF, or else as JPEG, and read again.
    pub fn saved_with_losses(&self, has_palette: bool) -> Result<Image> {
        let format = if has_palette { ImageFormat::Gif } else { ImageFormat::Jpeg };
        let mut file = Cursor::new(Vec::new());
        let [width, height] = [self.width, self.height].map(|length| length as u32);
        image::write_buffer_with_format(
            &mut file,
            &self.bytes,
            width,
            height,
            ColorType::Rgb8,
            format,
        )?;
        let bytes = image::load_from_memory(file.get_ref())?.into_rgb8().into_raw();
        Ok(Image { bytes, ..*self })
    }

    /// Fills a rectangle, clipped to the image.
    pub fn fill(&mut self, (left, top): (usize, usize), (width, height): Size, color: Rgb) {
        for y in top..self.height.min(top + height) {
            for x in left..self.width.min(left + width) {
                self.bytes[3 * (y * self.width + x)..][..3].copy_from_slice(&color);
            }
        }
    }

    /// Crops the image from (`left`, `top`), and averages `factor` by `factor` pixels into one.
    fn reduced(&self, (left, top): (usize, usize), size: Size, factor: usize) -> Image {
        let area = factor * factor;
        Image::from_fn(size, |x, y| {
            let mut sums = [0; 3];
            for at in 0..area {
                let (x, y) = (left + x * factor + at % factor, top + y * factor + at / factor);
                let pixel = self.pixel(x, y);
                sums = from_fn(|color| sums[color] + usize::from(pixel[color]));
            }
            sums.map(|sum| ((sum + area / 2) / area) as u8)
        })
    }
}

pub enum Photos {
    Files(Vec<Image>),
    Synthetic,
}

impl Photos {
    pub fn load(folder: &Path) -> Result<Photos> {
        let mut paths = Vec::new();
        for entry in folder.read_dir().with_context(|| format!("cannot read {folder:?}"))? {
            let path = entry?.path();
            let extension = path.extension().unwrap_or_default();
            if ["jpg", "jpeg", "png"].iter().any(|known| extension.eq_ignore_ascii_case(known)) {
                paths.push(path);
            }
        }
        ensure!(!paths.is_empty(), "{folder:?} has no JPEG or PNG file");
        paths.sort();
        let photos = paths.par_iter().map(|path| read_photo(path));
        Ok(Photos::Files(photos.collect::<Result<_>>()?))
    }
}

impl fmt::Display for Photos {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Photos::Files(photos) => write!(f, "Photographs are crops of {} files", photos.len()),
            Photos::Synthetic => f.write_str("Photographs are a synthetic stand-in"),
        }
    }
}

fn read_photo(path: &Path) -> Result<Image> {
    let photo = image::open(path).with_context(|| format!("cannot read {path:?}"))?.into_rgb8();
    let (width, height) = (photo.width() as usize, photo.height() as usize);
    let (min_width, min_height) = LARGEST_SIZE;
    ensure!(
        width >= min_width && height >= min_height,
        "{path:?} is smaller than {min_width}x{min_height}"
    );
    Ok(Image { width, height, bytes: photo.into_raw() })
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Kind {
    Photograph,
    Text,
    Gradient,
    Bars,
}

impl Kind {
    pub const ALL: [Kind; 4] = [Kind::Photograph, Kind::Text, Kind::Gradient, Kind::Bars];

    pub fn draw(self, rng: &mut Rng, size: Size, photos: &Photos) -> Image {
        match (self, photos) {
            (Kind::Photograph, Photos::Files(photos)) => crop(rng, size, photos),
            (Kind::Photograph, Photos::Synthetic) => synthetic_photo(rng, size),
            (Kind::Text, _) => text(rng, size),
            (Kind::Gradient, _) => gradient(rng, size),
            (Kind::Bars, _) => bars(rng, size),
        }
    }
}

pub fn random_color(rng: &mut Rng, levels: RangeInclusive<u8>) -> Rgb {
    from_fn(|_| rng.u8(levels.clone()))
}

fn blend(from: f32, to: f32, fraction: f32) -> f32 {
    from + (to - from) * fraction
}

fn crop(rng: &mut Rng, (width, height): Size, photos: &[Image]) -> Image {
    let photo = &photos[rng.usize(..photos.len())];
    let factor = rng.usize(1..=MAX_REDUCTION.min(photo.width / width).min(photo.height / height));
    let left = rng.usize(..=photo.width - width * factor);
    let top = rng.usize(..=photo.height - height * factor);
    photo.reduced((left, top), (width, height), factor)
}

/// Value noise, mostly from -1 to 1, line by line. Larger details are stronger.
fn value_noise(rng: &mut Rng, (width, height): Size) -> Vec<f32> {
    let mut sums = vec![0.0; width * height];
    for cell in OCTAVES {
        let (columns, rows) = (width / cell + 2, height / cell + 2);
        let grid: Vec<f32> = (0..columns * rows).map(|_| 2.0 * rng.f32() - 1.0).collect();
        let fraction = |position: usize| (position % cell) as f32 / cell as f32;
        for (at, sum) in sums.iter_mut().enumerate() {
            let (x, y) = (at % width, at / width);
            let corner = y / cell * columns + x / cell;
            let [above, below] = [corner, corner + columns]
                .map(|left| blend(grid[left], grid[left + 1], fraction(x)));
            *sum += blend(above, below, fraction(y)) * cell as f32 / OCTAVES[0] as f32;
        }
    }
    sums
}

/// A synthetic photograph. As in a real one, the colors share most of their detail, and have grain.
fn synthetic_photo(rng: &mut Rng, size: Size) -> Image {
    let mean = random_color(rng, 40..=215);
    let (contrast, grain) = (blend(20.0, 110.0, rng.f32()), blend(1.0, 8.0, rng.f32()));
    let light = value_noise(rng, size);
    let tints: [_; 3] = from_fn(|_| value_noise(rng, size));
    Image::from_fn(size, |x, y| {
        let at = y * size.0 + x;
        from_fn(|color| {
            let detail = contrast * (light[at] + tints[color][at] / 4.0);
            (f32::from(mean[color]) + detail + grain * (rng.f32() - 0.5)).round() as u8
        })
    })
}

fn text(rng: &mut Rng, size: Size) -> Image {
    let (dark, light) = (random_color(rng, 0..=110), random_color(rng, 150..=255));
    let (ink, paper) = match rng.u8(0..4) {
        0 => (BLACK, WHITE),
        1 => ([dark[0]; 3], [light[0]; 3]),
        2 => (dark, light),
        _ => (light, dark),
    };
    let scale = if rng.bool() { OVERSAMPLING } else { 1 };
    let mut page = Image::from_fn((size.0 * scale, size.1 * scale), |_, _| paper);
    let (width, height) = (scale * rng.usize(GLYPH_WIDTH), scale * rng.usize(GLYPH_HEIGHT));
    // Anti-aliased glyphs start between pixels.
    let mut gap = || rng.usize(2 * scale..4 * scale);
    let (margin, advance, leading) = (gap() - scale, width + gap(), height + gap());
    for top in (margin..page.height).step_by(leading) {
        for left in (margin..page.width).step_by(advance) {
            let is_space = rng.u8(0..6) == 0;
            let strokes = if is_space { 0 } else { rng.usize(2..=4) };
            for _ in 0..strokes {
                let [x0, y0, x1, y1] = STROKES[rng.usize(..STROKES.len())];
                let steps = width.max(height);
                for step in 0..=steps {
                    let x = (x0 * (steps - step) + x1 * step) * width / (2 * steps);
                    let y = (y0 * (steps - step) + y1 * step) * height / (2 * steps);
                    page.fill((left + x, top + y), (scale, scale), ink);
                }
            }
        }
    }
    page.reduced((0, 0), size, scale)
}

fn gradient(rng: &mut Rng, (width, height): Size) -> Image {
    let all_vertical = [rng.bool(); 3];
    let (from, to, is_vertical) = match rng.u8(0..4) {
        0 => (BLACK, WHITE, all_vertical),
        // One color alone.
        1 => {
            let lit = rng.usize(0..3);
            (BLACK, from_fn(|color| if color == lit { 255 } else { 0 }), all_vertical)
        }
        // Each color rises or falls in its own direction.
        2 => {
            let from: Rgb = from_fn(|_| if rng.bool() { 255 } else { 0 });
            (from, from.map(|level| !level), from_fn(|_| rng.bool()))
        }
        _ => (random_color(rng, 0..=255), random_color(rng, 0..=255), all_vertical),
    };
    Image::from_fn((width, height), |x, y| {
        from_fn(|color| {
            let (at, length) = if is_vertical[color] { (y, height) } else { (x, width) };
            let fraction = at as f32 / (length - 1) as f32;
            blend(from[color].into(), to[color].into(), fraction).round() as u8
        })
    })
}

fn bars(rng: &mut Rng, size: Size) -> Image {
    let level = BAR_LEVELS[rng.usize(..BAR_LEVELS.len())];
    Image::from_fn(size, |x, _| BARS[x * BARS.len() / size.0].map(|lit| lit * level))
}
