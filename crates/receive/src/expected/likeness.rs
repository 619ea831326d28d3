//! Measures how similar a frame is to a picture, in a way that most faults of a link do not affect.
//!
//! Each color bit of the frame is compared with the bit of the picture that it resembles most. So
//! bits that are exchanged, inverted, stuck or slightly late do not make the right picture look
//! wrong.

use crate::measure::frame::Frame;
use crate::measure::pixels::Reading;
use crate::sample::tape::Tape;

/// The maximum number of pixels that are compared.
const SAMPLES: u64 = 8192;
/// A prime step through the words, which covers a frame evenly.
const STEP: u64 = 1_000_003;
/// The maximum number of pixels by which a bit may be early or late.
const MAX_SHIFT: i32 = 2;

/// For each color bit, its level at each sampled pixel, 64 pixels to an element.
type BitPlanes = Vec<Vec<u64>>;

/// A sample of the pixels of a frame.
pub(crate) struct Likeness {
    places: Vec<(u32, u32)>,
    depth: u8,
    colors: Vec<[u16; 3]>,
    /// The color bits that are not constant.
    sent: BitPlanes,
}

impl Likeness {
    pub fn new(reading: &Reading, tape: &Tape, frame: &Frame) -> Likeness {
        // Only the first channel is sampled, since each channel may have other faults.
        let channels = reading.wiring.channels.count() as u64;
        let words = reading.width * frame.whole_lines().len() as u64;
        let place = |sample: u64| {
            let word = sample * STEP % words;
            ((word % reading.width * channels) as u32, (word / reading.width) as u32)
        };
        let places: Vec<_> = (0..words.min(SAMPLES)).map(place).collect();
        let depth = reading.mapping.depth();
        let shown = reading.picture(tape, frame);
        let mut sent = bit_planes(&places, depth, |x, y| shown.pixel(x, y, depth));
        sent.retain(|plane| {
            let ones: u32 = plane.iter().map(|levels| levels.count_ones()).sum();
            ones != 0 && ones as usize != places.len()
        });
        let colors = places.iter().map(|&(x, y)| shown.pixel(x, y, depth)).collect();
        Likeness { places, depth, colors, sent }
    }

    /// The number of sampled pixels.
    pub fn samples(&self) -> u64 {
        self.places.len() as u64
    }

    /// True if a picture has the color of every sampled pixel.
    pub fn equals(&self, pixel: impl Fn(u32, u32) -> [u16; 3]) -> bool {
        self.places.iter().zip(&self.colors).all(|(&(x, y), color)| pixel(x, y) == *color)
    }

    /// The number of sampled bits that a picture does not explain. `pixel(x, y)` gives its colors
    /// at the depth of the link.
    pub fn distance(&self, pixel: impl Fn(u32, u32) -> [u16; 3]) -> u64 {
        let samples = self.samples();
        let mut least = vec![u64::MAX; self.sent.len()];
        for shift in -MAX_SHIFT..=MAX_SHIFT {
            let shifted = |x: u32, y| pixel(x.saturating_add_signed(shift), y);
            // Of two pictures that differ only by a shift, the one that is in place must win.
            let penalty = if shift == 0 { 0 } else { 1 + samples / 256 };
            for wanted in bit_planes(&self.places, self.depth, shifted) {
                for (least, sent) in least.iter_mut().zip(&self.sent) {
                    let pairs = sent.iter().zip(&wanted);
                    let differing: u64 = pairs.map(|(a, b)| u64::from((a ^ b).count_ones())).sum();
                    *least = (*least).min(differing.min(samples - differing) + penalty);
                }
            }
        }
        least.iter().sum()
    }
}

/// The candidate with the least distance. The first candidate wins unless another is clearly
/// nearer, because the distances of unrelated pictures differ only by chance.
pub(crate) fn nearest<T: Copy>(distances: &[(T, u64)]) -> Option<T> {
    let &(first, usual) = distances.first()?;
    let &(best, least) = distances.iter().min_by_key(|(_, distance)| distance)?;
    Some(if 10 * least < 9 * usual { best } else { first })
}

fn bit_planes(places: &[(u32, u32)], depth: u8, pixel: impl Fn(u32, u32) -> [u16; 3]) -> BitPlanes {
    let depth = usize::from(depth);
    let mut planes = vec![vec![0; places.len().div_ceil(64)]; 3 * depth];
    for (at, &(x, y)) in places.iter().enumerate() {
        for (planes, value) in planes.chunks_mut(depth).zip(pixel(x, y)) {
            for (bit, plane) in planes.iter_mut().enumerate() {
                plane[at / 64] |= u64::from(value >> bit & 1) << (at % 64);
            }
        }
    }
    planes
}
