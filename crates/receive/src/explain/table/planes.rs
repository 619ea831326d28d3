//! A frame's slots and a picture's bits, each as a plane with one bit for each link clock. So a slot
//! is held against a bit for 64 clocks at a time.

use lvdssim_link::{Channels, Picture, SLOTS};

use super::source::{Bits, DEPTH, Fits, INSIDE, Placement, Source, ZERO};
use crate::measure::frame::Frame;
use crate::measure::wiring::Route;
use crate::pins::members;
use crate::sample::tape::Tape;

/// The link clocks of a run. A line is cut into runs, and they are numbered line by line.
pub(crate) const RUN: usize = u64::BITS as usize;
/// The bits of an eight-bit color that are below it, and repeat its top ones.
const REPEATED: usize = 2;
/// No placement leaves more than this share of the picture out of sight.
const MOST_HIDDEN: f32 = 0.67;

/// A frame beside the picture that it should be.
#[derive(Clone, Copy)]
pub(crate) struct Planes<'a> {
    pub sent: &'a Sent,
    pub wanted: &'a Wanted,
}

impl Planes<'_> {
    /// What a slot with `placement` can carry during a run.
    pub fn wanted_in(&self, run: usize, placement: Placement) -> Bits {
        let ((line, clock), (width, height)) = (self.sent.place(run), self.wanted.size);
        let (y, channels) = (line as i64 + placement.y, self.wanted.channels as i64);
        let y = if placement.flipped { height - 1 - y } else { y };
        let x = channels * clock as i64 + placement.x;
        let last = x + channels * (RUN as i64 - 1);
        let mut bits = match placement.mirrored {
            true => self.wanted.from(width - 1 - last, y).map(u64::reverse_bits),
            false => self.wanted.from(x, y),
        };
        bits[INSIDE] &= self.sent.clocks[run];
        bits
    }

    /// The clocks of a run at which a slot is not `source`, where that is inside the picture.
    pub fn differing(&self, run: usize, slot: usize, source: Source) -> u64 {
        source.differing(self.sent.slots[slot][run], &self.wanted_in(run, source.placement))
    }

    /// What each of `slots` fits at `placement`, in the given clocks of some runs.
    pub fn fits(&self, runs: &[(usize, u64)], slots: &[usize], placement: Placement) -> Vec<Fits> {
        let (mut all, mut is_in_sight) = (vec![Fits::ALL; slots.len()], false);
        let mut last = vec![(0, (0, [0; INSIDE + 1])); self.sent.runs_per_line];
        for &(run, clocks) in runs.iter().filter(|_| self.wanted.is_in_sight(placement)) {
            let bits = self.wanted_in(run, placement);
            let clocks = clocks & bits[INSIDE];
            // In a plain picture most runs only repeat the one above.
            let (above, earlier) =
                std::mem::replace(&mut last[run % self.sent.runs_per_line], (run, (clocks, bits)));
            if earlier == (clocks, bits)
                && slots
                    .iter()
                    .all(|&slot| self.sent.slots[slot][above] == self.sent.slots[slot][run])
            {
                continue;
            }
            for (fits, &slot) in all.iter_mut().zip(slots) {
                *fits = narrowed(*fits, self.sent.slots[slot][run], &bits, clocks);
            }
            is_in_sight |= clocks != 0;
        }
        if is_in_sight { all } else { vec![Fits::default(); slots.len()] }
    }
}

/// The active words of a frame. Slot `s` of the lane at `l` is number `7 * l + s`.
pub(crate) struct Sent {
    pub routes: Vec<Route>,
    pub runs_per_line: usize,
    /// For each run, the clocks that its line has.
    pub clocks: Vec<u64>,
    /// By slot, and then by run.
    pub slots: Vec<Vec<u64>>,
}

impl Sent {
    /// The first `width` words of each line, with a lane read by each of `routes`.
    pub fn read(tape: &Tape, frame: &Frame, width: u64, routes: &[Route]) -> Sent {
        let runs_per_line = (width as usize).div_ceil(RUN).max(1);
        let (mut clocks, mut slots) = (Vec::new(), vec![Vec::new(); SLOTS * routes.len()]);
        let mut words = vec![0; RUN * runs_per_line];
        for line in &frame.lines {
            let length = width.min(line.end - line.start) as usize;
            clocks.extend((0..runs_per_line).map(|run| lowest(length.saturating_sub(RUN * run))));
            for (route, slots) in routes.iter().zip(slots.chunks_mut(SLOTS)) {
                route.read(tape, line.start, &mut words[..length]);
                for run in words.as_chunks().0 {
                    let planes = transposed(run).into_iter();
                    slots.iter_mut().rev().zip(planes).for_each(|(slot, bits)| slot.push(bits));
                }
            }
        }
        Sent { routes: routes.into(), runs_per_line, clocks, slots }
    }

    /// The line of a run, and its first clock there.
    pub fn place(&self, run: usize) -> (usize, usize) {
        (run / self.runs_per_line, RUN * (run % self.runs_per_line))
    }

    /// The first and the last clock of its line, if they are in a run.
    pub fn ends(&self, run: usize) -> u64 {
        let is_last =
            |next: usize| next.is_multiple_of(self.runs_per_line) || self.clocks[next] == 0;
        let clocks = self.clocks[run];
        u64::from(self.place(run).1 == 0) | if is_last(run + 1) { clocks ^ clocks >> 1 } else { 0 }
    }

    /// How often a slot changes within a run, and once more if that is unlike the run above it.
    pub fn events(&self, slot: usize, run: usize) -> u32 {
        let (levels, clocks) = (&self.slots[slot], self.clocks[run]);
        let above = levels[run.checked_sub(self.runs_per_line).unwrap_or(run)];
        ((levels[run] ^ levels[run] >> 1) & clocks >> 1).count_ones()
            + u32::from((levels[run] ^ above) & clocks != 0)
    }
}

/// The expected picture.
pub(crate) struct Wanted {
    pub channels: usize,
    pub size: (i64, i64),
    /// Whether it has only eight bits a color, so that the two below are the top ones again.
    pub repeats_top: bool,
    runs_per_line: usize,
    /// By line, channel and run.
    runs: Vec<Bits>,
}

impl Wanted {
    pub fn new(picture: &Picture, channels: Channels) -> Wanted {
        let ((width, height), channels) = (picture.size(), channels.count());
        let runs_per_line = (width as usize).div_ceil(channels * RUN);
        let mut runs = Vec::with_capacity(height as usize * channels * runs_per_line);
        for (y, channel) in (0..height).flat_map(|y| (0..channels).map(move |channel| (y, channel)))
        {
            let starts = (0..runs_per_line).map(|run| channels * RUN * run + channel);
            runs.extend(starts.map(|x| run_of(picture, (x, y), channels)));
        }
        let repeats = |bits: &Bits| {
            let mut colors = bits[..ZERO].chunks(DEPTH);
            colors.all(|color| color[..REPEATED] == color[DEPTH - REPEATED..])
        };
        let (size, repeats_top) = ((width.into(), height.into()), runs.iter().all(repeats));
        Wanted { channels, size, repeats_top, runs_per_line, runs }
    }

    /// The bit that `bit` is only a copy of, or else itself.
    pub fn original(&self, bit: usize) -> usize {
        let is_copy = self.repeats_top && bit < ZERO && bit % DEPTH < REPEATED;
        if is_copy { bit + DEPTH - REPEATED } else { bit }
    }

    /// The share of the picture that is out of sight at `placement`.
    pub fn hidden(&self, placement: Placement) -> f32 {
        let shown = |offset: i64, all: i64| 1.0 - (offset.abs() as f32 / all as f32).min(1.0);
        let across = placement.x - placement.x.rem_euclid(self.channels as i64);
        1.0 - shown(across, self.size.0) * shown(placement.y, self.size.1)
    }

    pub fn is_in_sight(&self, placement: Placement) -> bool {
        self.hidden(placement) <= MOST_HIDDEN
    }

    /// The run that starts at a pixel, which may be outside the picture.
    fn from(&self, x: i64, y: i64) -> Bits {
        let channels = self.channels as i64;
        let (clock, row) = (x.div_euclid(channels), channels * y + x.rem_euclid(channels));
        let (run, skipped) = (clock.div_euclid(RUN as i64), clock.rem_euclid(RUN as i64));
        let [low, high] = [run, run + 1].map(|run| {
            let exists =
                (0..self.size.1).contains(&y) && (0..self.runs_per_line as i64).contains(&run);
            match exists {
                true => &self.runs[row as usize * self.runs_per_line + run as usize],
                false => &[0; INSIDE + 1],
            }
        });
        std::array::from_fn(|bit| low[bit] >> skipped | high[bit] << 1 << (63 - skipped))
    }
}

/// Those of `fits` that still do, where a slot has `levels` during the `clocks` of a run.
pub(crate) fn narrowed(mut fits: Fits, levels: u64, bits: &Bits, clocks: u64) -> Fits {
    for bit in members(fits.any()) {
        let differing = (levels ^ bits[bit]) & clocks;
        fits.0[0] &= !(u32::from(differing != 0) << bit);
        fits.0[1] &= !(u32::from(differing != clocks) << bit);
    }
    fits
}

/// The bits of every `step`th pixel from `(x, y)` on.
fn run_of(picture: &Picture, (x, y): (usize, u32), step: usize) -> Bits {
    let (row, mut colors, mut low) = (picture.row(y), [[0; RUN]; 3], [0; RUN]);
    let pixels = row.rgb.as_chunks::<3>().0.iter().skip(x).step_by(step).take(RUN);
    let mut bits = [0; INSIDE + 1];
    bits[INSIDE] = lowest(pixels.len());
    for (at, &[red, green, blue]) in pixels.enumerate() {
        (colors[0][at], colors[1][at], colors[2][at]) = (red, green, blue);
    }
    let low = row.low.map(|row| {
        low.iter_mut().zip(row.iter().skip(x).step_by(step)).for_each(|(to, from)| *to = *from);
        transposed(&low)
    });
    for (color, (bits, values)) in bits.chunks_mut(DEPTH).zip(&colors).enumerate() {
        bits[REPEATED..].copy_from_slice(&transposed(values));
        match &low {
            Some(low) => bits[..REPEATED].copy_from_slice(&low[REPEATED * color..][..REPEATED]),
            None => bits.copy_within(DEPTH - REPEATED.., 0),
        }
    }
    bits
}

/// A mask of the lowest `count` bits, or of all.
fn lowest(count: usize) -> u64 {
    if count < RUN { (1 << count) - 1 } else { u64::MAX }
}

/// For each bit of a byte, that bit of all `bytes`, the first one's lowest.
fn transposed(bytes: &[u8; RUN]) -> [u64; 8] {
    /// Times this, the lowest bits of eight bytes meet in the top byte.
    const GATHER: u64 = 0x0102_0408_1020_4080;
    let mut planes = [0; 8];
    for (at, &eight) in bytes.as_chunks().0.iter().enumerate() {
        for (bit, plane) in planes.iter_mut().enumerate() {
            let lowest = u64::from_le_bytes(eight) >> bit & 0x0101_0101_0101_0101;
            *plane |= lowest.wrapping_mul(GATHER) >> 56 << (8 * at);
        }
    }
    planes
}
