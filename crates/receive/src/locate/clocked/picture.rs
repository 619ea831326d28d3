//! Compares a recorded bus with the expected picture. The result shows which buses carry the
//! picture, and decides what the signals leave open, such as the order of the colors. It is never
//! used to choose between copies.

use std::collections::HashMap;
use std::sync::Arc;

use lvdssim_link::Picture;

use super::raster::{Line, Raster};
use crate::options::Expected;

/// The maximum number of words that are sampled.
const SAMPLES: usize = 256;
/// A bus may be early or late by this many words, and still match the picture.
const MAX_WORD_SHIFT: i64 = 3;
/// The limit on the samples for all positions together. There are many positions if the place of a
/// few lines in the picture is unknown.
const MAX_PIXELS: usize = 1 << 16;
/// A bus carries the picture if this fraction of its bits is correct.
const CARRIES: f64 = 0.97;
/// With this fraction of correct bits, a bus is still nearer to the picture than an unrelated bus.
const NEAR: f64 = 0.7;

pub(crate) struct PictureMatcher<'a> {
    expect: Option<Expected<'a>>,
    /// The expected pictures by width, height and color depth.
    pictures: HashMap<(u32, u32, u8), Option<Arc<Picture>>>,
}

/// The times of some sampled words, and the pixels that those words should carry.
pub(super) struct PictureSamples {
    /// The time of the middle of each sampled word.
    pub times: Vec<u64>,
    /// The duration of a word.
    pub step: u64,
    /// For each possible position of the lines in the picture, the expected pixels of each word.
    places: Vec<Vec<[[u16; 3]; 2]>>,
    /// True if the correct position is known. It is then the first of `places`.
    is_placed: bool,
}

/// How well a bus agrees with the picture.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Agreement {
    /// The fraction of correct bits at the position that matches best.
    pub best: f64,
    /// The fraction of correct bits at the correct position. Equal to `best` if that is unknown.
    pub in_place: f64,
}

impl Agreement {
    pub fn carries(self) -> bool {
        self.best >= CARRIES
    }

    pub fn is_near(self) -> bool {
        self.best > NEAR
    }

    pub fn mean(all: impl IntoIterator<Item = Agreement>) -> Agreement {
        let all: Vec<Agreement> = all.into_iter().collect();
        let mean = |part: fn(&Agreement) -> f64| {
            all.iter().map(part).sum::<f64>() / all.len().max(1) as f64
        };
        Agreement { best: mean(|each| each.best), in_place: mean(|each| each.in_place) }
    }

    pub fn max(all: impl IntoIterator<Item = Agreement>) -> Agreement {
        all.into_iter().max_by(|a, b| a.rank().total_cmp(&b.rank())).unwrap_or_default()
    }

    pub fn rank(self) -> f64 {
        self.best.midpoint(self.in_place)
    }
}

impl<'a> PictureMatcher<'a> {
    pub fn new(expect: Option<Expected<'a>>) -> PictureMatcher<'a> {
        PictureMatcher { expect, pictures: HashMap::new() }
    }

    /// Samples the expected picture of this `size` in `lines`, which have `channels` pixels per
    /// word.
    pub(super) fn sample(
        &mut self,
        raster: &Raster,
        lines: &[Line],
        (width, height): (u32, u32),
        channels: u32,
        depth: u8,
    ) -> Option<PictureSamples> {
        if width < channels || height == 0 {
            return None;
        }
        let expect = self.expect.as_mut()?;
        // An error in getting the picture is ignored here. It is reported when the link is judged.
        let picture = self
            .pictures
            .entry((width, height, depth))
            .or_insert_with(|| expect((width, height), depth, 0).ok());
        let picture = picture
            .as_ref()
            .filter(|picture| picture.size() == (width, height) && !lines.is_empty())?;

        let words = u64::from(width / channels);
        let is_placed = raster.starts_frame();
        let places: Vec<(i64, u32)> = if is_placed {
            (0..=MAX_WORD_SHIFT).flat_map(|by| [(by, 0), (-by, 0)]).skip(1).collect()
        } else {
            (0..=height.saturating_sub(raster.run.count)).map(|down| (0, down)).collect()
        };
        let count = SAMPLES.min(MAX_PIXELS / places.len()).max(1);
        // Steps of the golden ratio cover a line evenly, and do not alias with a periodic pattern.
        let sample = |at: usize| {
            (&lines[at % lines.len()], ((at as f64 * 0.618_034).fract() * words as f64) as u64)
        };
        let samples: Vec<(&Line, u64)> = (0..count).map(sample).collect();
        let place = |&(late, down): &(i64, u32)| {
            let pixels = |&(line, word): &(&Line, u64)| {
                let x = (word as i64 - late).clamp(0, words as i64 - 1) as u32 * channels;
                [x, x + channels - 1]
                    .map(|x| picture.pixel(x, (line.y + down).min(height - 1), depth))
            };
            samples.iter().map(pixels).collect()
        };
        let step = raster.run.width as f64 / words as f64;
        let times =
            samples.iter().map(|(line, word)| line.start + ((*word as f64 + 0.5) * step) as u64);
        Some(PictureSamples {
            times: times.collect(),
            step: step as u64,
            places: places.iter().map(place).collect(),
            is_placed,
        })
    }
}

impl PictureSamples {
    /// Compares the bits in `mask` of `got`, which has a value for each of `times`, with the
    /// picture. `pixel` selects the first or the second pixel of a word, and `wanted` converts that
    /// pixel to the expected value.
    pub fn agreement(
        &self,
        got: &[u16],
        mask: u16,
        pixel: usize,
        wanted: impl Fn([u16; 3]) -> u16,
    ) -> Agreement {
        let share = |place: &Vec<[[u16; 3]; 2]>| {
            let wrong = got
                .iter()
                .zip(place)
                .map(|(got, pixels)| ((got ^ wanted(pixels[pixel])) & mask).count_ones());
            1.0 - f64::from(wrong.sum::<u32>())
                / f64::from(got.len() as u32 * mask.count_ones()).max(1.0)
        };
        let best = self.places.iter().map(share).fold(0.0, f64::max);
        Agreement { best, in_place: if self.is_placed { share(&self.places[0]) } else { best } }
    }

    /// True if all samples are equal at some position, so that a constant bus could match.
    pub fn is_flat(&self) -> bool {
        self.places.iter().any(|place| place.iter().all(|pixels| *pixels == place[0]))
    }
}
