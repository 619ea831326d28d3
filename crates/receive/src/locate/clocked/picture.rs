//! Holding a recorded bus against the expected picture. It tells which buses carry the picture at
//! all, and settles what a tap leaves open. It never chooses between copies.

use std::collections::HashMap;
use std::sync::Arc;

use lvdssim_link::Picture;

use super::raster::{Line, Raster};
use crate::options::Expected;

/// The words that are sampled.
const SAMPLES: usize = 256;
/// The words by which a bus may be early or late, and still be seen to carry the picture.
const REACH: i64 = 3;
/// The most pixels that are held for a few lines whose place in the picture is not known.
const MAX_PIXELS: usize = 1 << 16;
/// A bus carries the picture with this share of its bits right.
const CARRIES: f64 = 0.97;
/// With this share it is still more like the picture than other buses are.
const NEAR: f64 = 0.7;

pub(crate) struct PictureMatcher<'a> {
    expect: Option<Expected<'a>>,
    /// By their width, height and depth.
    pictures: HashMap<(u32, u32, u8), Option<Arc<Picture>>>,
}

/// Some words of some lines, and what they should be.
pub(super) struct PictureSamples {
    /// The middle of each word, and the length of one.
    pub times: Vec<u64>,
    pub step: u64,
    /// For each place that the lines may have in the picture, the first being the right one if any
    /// is known to be: the pixels of each word.
    places: Vec<Vec<[[u16; 3]; 2]>>,
    is_placed: bool,
}

/// How well a bus agrees with the picture.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Agreement {
    /// The share of its bits that are right, at the best place and at the right one.
    pub best: f64,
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

    /// A view of `lines`, which have `channels` pixels a word of a picture of this `size`.
    pub(super) fn view(
        &mut self,
        raster: &Raster,
        lines: &[Line],
        size: (u32, u32),
        channels: u32,
        depth: u8,
    ) -> Option<PictureSamples> {
        if size.0 < channels || size.1 == 0 {
            return None;
        }
        let expect = self.expect.as_mut()?;
        // If the picture cannot be had, that comes out once the link is judged.
        let picture = self
            .pictures
            .entry((size.0, size.1, depth))
            .or_insert_with(|| expect(size, depth, 0).ok());
        let picture =
            picture.as_ref().filter(|picture| picture.size() == size && !lines.is_empty())?;

        let (words, is_placed) = (u64::from(size.0 / channels), raster.starts_frame());
        let places: Vec<(i64, u32)> = if is_placed {
            (0..=REACH).flat_map(|by| [(by, 0), (-by, 0)]).skip(1).collect()
        } else {
            (0..=size.1.saturating_sub(raster.run.count)).map(|down| (0, down)).collect()
        };
        let count = SAMPLES.min(MAX_PIXELS / places.len()).max(1);
        // Steps of the golden ratio cover a line evenly, and never fall in with a pattern.
        let sample = |at: usize| {
            (&lines[at % lines.len()], ((at as f64 * 0.618_034).fract() * words as f64) as u64)
        };
        let samples: Vec<(&Line, u64)> = (0..count).map(sample).collect();
        let place = |&(late, down): &(i64, u32)| {
            let pixels = |&(line, word): &(&Line, u64)| {
                let x = (word as i64 - late).clamp(0, words as i64 - 1) as u32 * channels;
                [x, x + channels - 1]
                    .map(|x| picture.pixel(x, (line.y + down).min(size.1 - 1), depth))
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
    /// How well the bits in `mask` of `got`, a value for each of its times, are what is `wanted` of
    /// the first or the second `pixel` of a word.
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

    /// Whether any bus that holds one value would agree with it.
    pub fn is_flat(&self) -> bool {
        self.places.iter().any(|place| place.iter().all(|pixels| *pixels == place[0]))
    }
}
