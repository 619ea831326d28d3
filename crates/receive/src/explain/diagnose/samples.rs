//! A sample of a frame's words and of the expected pixels, a bit plane for each bit, so that a
//! hypothesis is scored with a few exclusive ors.

use lvdssim_link::{Picture, SLOTS};

use super::encoding::{Placement, bits};
use crate::measure::frame::Frame;
use crate::measure::wiring::{Route, Wiring};
use crate::sample::tape::Tape;

const BLOCKS: usize = 8;
const SAMPLES: usize = 64 * BLOCKS;
/// A bit that is wrong in this part of the samples costs as much as one that is random.
const HOPELESS_PARTS: usize = 6;
/// Ten bits of each color, and then a plane of zeros.
pub(super) const PIXEL_BITS: usize = 31;
pub(super) const ZERO: usize = PIXEL_BITS - 1;
/// The slots of a word, and of the words before and after it.
pub(super) const WINDOW: usize = 3 * SLOTS;

/// One bit of every sample.
type Plane = [u64; BLOCKS];

pub(super) struct Samples<'a> {
    expected: &'a Picture,
    channels: i64,
    /// Link clock and line.
    places: Vec<(i64, i64)>,
    /// For each lane, its window in the order sent.
    pub lanes: Vec<[Plane; WINDOW]>,
    /// What a bit costs that is wrong in this many samples: 0 for none, up to 1.
    costs: Vec<f32>,
}

/// The expected pixels of the samples.
pub(super) struct Pixels {
    bits: [Plane; PIXEL_BITS],
    /// The samples that are inside the picture.
    inside: Plane,
}

impl<'a> Samples<'a> {
    /// A third of the samples is spread evenly. The others go where the picture has edges and
    /// where `shown` is wrong, since a picture that is mostly flat tells little elsewhere.
    pub fn new(
        tape: &Tape,
        frame: &Frame,
        wiring: &Wiring,
        expected: &'a Picture,
        shown: &Picture,
        depth: u8,
    ) -> Samples<'a> {
        let (channels, (width, height)) = (wiring.channels.count() as u32, expected.size());
        let clocks = (width / channels).max(1);
        let mut pools: [Reservoir; 3] = Default::default();
        let mask = (0xff00_u32 >> depth.min(8)) as u8;
        for y in 0..height {
            let rows =
                [expected.row(y).rgb, expected.row(y.saturating_sub(1)).rgb, shown.row(y).rgb];
            let [own, above, got] = rows.map(|row| row.chunks_exact(3 * channels as usize));
            let mut left = &rows[0][..(3 * channels as usize).min(rows[0].len())];
            for (clock, ((own, above), got)) in (0..clocks).zip(own.zip(above).zip(got)) {
                let differs =
                    |other: &[u8]| own.iter().zip(other).any(|(a, b)| (a ^ b) & mask != 0);
                for (pool, belongs) in
                    pools.iter_mut().zip([true, differs(left) || differs(above), differs(got)])
                {
                    if belongs {
                        pool.offer((clock.into(), y.into()));
                    }
                }
                left = own;
            }
        }
        let mut places: Vec<(i64, i64)> =
            pools.into_iter().flat_map(Reservoir::into_places).collect();
        places.sort_unstable_by_key(|&(clock, y)| (y, clock));
        places.dedup();
        places.truncate(SAMPLES);

        let window = |route: &Route| {
            let mut planes = [[0; BLOCKS]; WINDOW];
            for (at, &(clock, y)) in places.iter().enumerate() {
                let word = frame.lines.get(y as usize).map_or(0, |line| line.start as i64) + clock;
                let bits = (-1..=1)
                    .fold(0, |bits, near| bits << SLOTS | u32::from(route.raw(tape, word + near)));
                for (slot, plane) in planes.iter_mut().rev().enumerate() {
                    plane[at / 64] |= u64::from(bits >> slot & 1) << (at % 64);
                }
            }
            planes
        };
        // Only a bit that is nearly always right counts as explained: chance does not do that.
        let most = (places.len() / HOPELESS_PARTS).max(1) as f32;
        let costs =
            (0..=SAMPLES).map(|wrong| (wrong as f32).min(most).ln_1p() / most.ln_1p()).collect();
        Samples {
            expected,
            channels: channels.into(),
            lanes: wiring.routes.iter().map(window).collect(),
            places,
            costs,
        }
    }

    pub fn pixels(&self, placement: Placement) -> Pixels {
        let mut pixels = Pixels { bits: [[0; BLOCKS]; PIXEL_BITS], inside: [0; BLOCKS] };
        let (width, height) = self.expected.size();
        for (at, &(clock, y)) in self.places.iter().enumerate() {
            let (x, y) = (self.channels * clock + placement.x, y + placement.y);
            if (0..width.into()).contains(&x) && (0..height.into()).contains(&y) {
                let bits = bits(self.expected.pixel(x as u32, y as u32, 10));
                pixels.inside[at / 64] |= 1 << (at % 64);
                for (bit, plane) in pixels.bits.iter_mut().enumerate() {
                    plane[at / 64] |= u64::from(bits >> bit & 1) << (at % 64);
                }
            }
        }
        pixels
    }

    /// For each bit of a pixel, what it costs to say that `got` is it, and that `got` is its inverse.
    pub fn costs(&self, got: &Plane, pixels: &Pixels) -> [[f32; 2]; PIXEL_BITS] {
        let ones = |bits: &dyn Fn(usize) -> u64| {
            (0..BLOCKS).map(|at| bits(at).count_ones() as usize).sum::<usize>()
        };
        let inside = ones(&|at| pixels.inside[at]);
        // Moving most of the picture out of sight explains nothing.
        let hidden = self.places.len() - inside;
        let penalty = hidden.saturating_sub(self.places.len() / 2);
        pixels.bits.each_ref().map(|wanted| {
            let differing = (0..BLOCKS)
                .map(|at| ((got[at] ^ wanted[at]) & pixels.inside[at]).count_ones() as usize);
            let wrong: usize = differing.sum();
            [wrong, inside - wrong].map(|wrong| self.costs[(wrong + penalty).min(SAMPLES)])
        })
    }
}

/// Keeps an even spread of all the places offered, by a hash of their count.
#[derive(Default)]
struct Reservoir {
    kept: Vec<(u64, (i64, i64))>,
    offered: u64,
    bar: u64,
}

impl Reservoir {
    const SIZE: usize = SAMPLES / 3;

    fn offer(&mut self, place: (i64, i64)) {
        self.offered += 1;
        let mixed = self.offered.wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let rank = (mixed ^ mixed >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        if rank >= self.bar {
            self.kept.push((rank, place));
            if self.kept.len() == 2 * Self::SIZE {
                self.thin();
            }
        }
    }

    fn thin(&mut self) {
        self.kept.sort_unstable_by_key(|&(rank, _)| u64::MAX - rank);
        self.kept.truncate(Self::SIZE);
        self.bar = self.kept.last().map_or(0, |&(rank, _)| rank);
    }

    fn into_places(mut self) -> impl Iterator<Item = (i64, i64)> {
        self.thin();
        self.kept.into_iter().map(|(_, place)| place)
    }
}
