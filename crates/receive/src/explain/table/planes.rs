//! The slots of a frame and the bits of a picture, each stored as a bit plane with one bit for each
//! link clock. This allows a slot to be compared with a bit for 64 clocks at a time.

use lvdssim_link::{Channels, Picture, SLOTS};

use super::source::{Bits, DEPTH, Fits, INSIDE, Placement, Source, ZERO};
use crate::measure::frame::Frame;
use crate::measure::wiring::Route;
use crate::pins::members;
use crate::sample::tape::Tape;

/// The number of link clocks in a run. Each line is divided into runs, which are numbered line by
/// line.
pub(crate) const RUN: usize = u64::BITS as usize;
/// The number of low bits that extend an 8-bit color to 10 bits. They repeat its top bits.
const REPEATED: usize = 2;
/// A placement is considered only if it hides at most this fraction of the picture.
const MAX_HIDDEN: f32 = 0.67;

/// A frame and the picture that it should show.
#[derive(Clone, Copy)]
pub(crate) struct Planes<'a> {
    pub sent: &'a Sent,
    pub wanted: &'a Wanted,
}

impl Planes<'_> {
    /// The bits of the picture that a slot with `placement` can carry during `run`.
    pub fn wanted_in(&self, run: usize, placement: Placement) -> Bits {
        let (line, clock) = self.sent.place(run);
        let (width, height) = self.wanted.size;
        let channels = self.wanted.channels as i64;
        let y = line as i64 + placement.y;
        let y = if placement.flipped { height - 1 - y } else { y };
        let x = channels * clock as i64 + placement.x;
        let last = x + channels * (RUN as i64 - 1);
        let mut bits = if placement.mirrored {
            self.wanted.run_at(width - 1 - last, y).map(u64::reverse_bits)
        } else {
            self.wanted.run_at(x, y)
        };
        bits[INSIDE] &= self.sent.clocks[run];
        bits
    }

    /// A mask of the clocks of `run` at which `slot` differs from `source`. Clocks at which the
    /// source is outside the picture do not count.
    pub fn differing(&self, run: usize, slot: usize, source: Source) -> u64 {
        source.differing(self.sent.slots[slot][run], &self.wanted_in(run, source.placement))
    }

    /// What each of `slots` fits at `placement`. Each of `runs` is the number of a run and a mask
    /// of the clocks to compare.
    pub fn fits(&self, runs: &[(usize, u64)], slots: &[usize], placement: Placement) -> Vec<Fits> {
        if !self.wanted.is_visible(placement) {
            return vec![Fits::default(); slots.len()];
        }
        let mut all = vec![Fits::ALL; slots.len()];
        let mut has_compared = false;
        let mut last = vec![(0, (0, [0; INSIDE + 1])); self.sent.runs_per_line];
        for &(run, clocks) in runs {
            let bits = self.wanted_in(run, placement);
            let clocks = clocks & bits[INSIDE];
            // In a simple picture, most runs repeat the run above them, and can be skipped.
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
            has_compared |= clocks != 0;
        }
        if has_compared { all } else { vec![Fits::default(); slots.len()] }
    }
}

/// The active words of a frame. Slot `s` of the lane with index `l` has the index `7 * l + s`.
pub(crate) struct Sent {
    pub routes: Vec<Route>,
    pub runs_per_line: usize,
    /// For each run, a mask of the clocks that are inside its line.
    pub clocks: Vec<u64>,
    /// The levels, indexed by slot and then by run.
    pub slots: Vec<Vec<u64>>,
}

impl Sent {
    /// Reads the first `width` words of each line, with one lane for each of `routes`.
    pub fn read(tape: &Tape, frame: &Frame, width: u64, routes: &[Route]) -> Sent {
        let runs_per_line = (width as usize).div_ceil(RUN).max(1);
        let mut clocks = Vec::new();
        let mut slots = vec![Vec::new(); SLOTS * routes.len()];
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

    /// The line that `run` is in, and the clock in that line at which `run` starts.
    pub fn place(&self, run: usize) -> (usize, usize) {
        (run / self.runs_per_line, RUN * (run % self.runs_per_line))
    }

    /// A mask of the clocks of `run` that are the first or the last of their line.
    pub fn ends(&self, run: usize) -> u64 {
        let is_last =
            |next: usize| next.is_multiple_of(self.runs_per_line) || self.clocks[next] == 0;
        let clocks = self.clocks[run];
        u64::from(self.place(run).1 == 0) | if is_last(run + 1) { clocks ^ clocks >> 1 } else { 0 }
    }

    /// The number of times that `slot` toggles within `run`, plus 1 if the run differs from the run
    /// above it.
    pub fn events(&self, slot: usize, run: usize) -> u32 {
        let levels = &self.slots[slot];
        let clocks = self.clocks[run];
        let above = levels[run.checked_sub(self.runs_per_line).unwrap_or(run)];
        ((levels[run] ^ levels[run] >> 1) & clocks >> 1).count_ones()
            + u32::from((levels[run] ^ above) & clocks != 0)
    }
}

/// The expected picture.
pub(crate) struct Wanted {
    pub channels: usize,
    pub size: (i64, i64),
    /// True if the picture has only eight bits per color, so that the two low bits repeat the top
    /// bits.
    pub repeats_top: bool,
    runs_per_line: usize,
    /// The bits of the picture, indexed by line, then channel, then run.
    runs: Vec<Bits>,
}

impl Wanted {
    pub fn new(picture: &Picture, channels: Channels) -> Wanted {
        let (width, height) = picture.size();
        let channels = channels.count();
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
        let size = (width.into(), height.into());
        let repeats_top = runs.iter().all(repeats);
        Wanted { channels, size, repeats_top, runs_per_line, runs }
    }

    /// If `bit` only repeats a top bit, that top bit. Otherwise `bit`.
    pub fn original(&self, bit: usize) -> usize {
        let is_copy = self.repeats_top && bit < ZERO && bit % DEPTH < REPEATED;
        if is_copy { bit + DEPTH - REPEATED } else { bit }
    }

    /// The fraction of the picture that is shifted out of the frame at `placement`.
    pub fn hidden(&self, placement: Placement) -> f32 {
        let shown = |offset: i64, all: i64| 1.0 - (offset.abs() as f32 / all as f32).min(1.0);
        let across = placement.x - placement.x.rem_euclid(self.channels as i64);
        1.0 - shown(across, self.size.0) * shown(placement.y, self.size.1)
    }

    pub fn is_visible(&self, placement: Placement) -> bool {
        self.hidden(placement) <= MAX_HIDDEN
    }

    /// The run that starts at the pixel (x, y), which may be outside the picture.
    fn run_at(&self, x: i64, y: i64) -> Bits {
        let channels = self.channels as i64;
        let clock = x.div_euclid(channels);
        let row = channels * y + x.rem_euclid(channels);
        let (run, skipped) = (clock.div_euclid(RUN as i64), clock.rem_euclid(RUN as i64));
        let [low, high] = [run, run + 1].map(|run| {
            let exists =
                (0..self.size.1).contains(&y) && (0..self.runs_per_line as i64).contains(&run);
            if exists {
                &self.runs[row as usize * self.runs_per_line + run as usize]
            } else {
                &[0; INSIDE + 1]
            }
        });
        std::array::from_fn(|bit| low[bit] >> skipped | high[bit] << 1 << (63 - skipped))
    }
}

/// Removes from `fits` the bits that do not match a slot's `levels` at the `clocks` of one run.
pub(crate) fn narrowed(mut fits: Fits, levels: u64, bits: &Bits, clocks: u64) -> Fits {
    for bit in members(fits.any()) {
        let differing = (levels ^ bits[bit]) & clocks;
        fits.0[0] &= !(u32::from(differing != 0) << bit);
        fits.0[1] &= !(u32::from(differing != clocks) << bit);
    }
    fits
}

/// The bits of one run, which has every `step`th pixel from `(x, y)` on.
fn run_of(picture: &Picture, (x, y): (usize, u32), step: usize) -> Bits {
    let row = picture.row(y);
    let mut colors = [[0; RUN]; 3];
    let mut low = [0; RUN];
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

/// A mask of the lowest `count` bits. All bits are set if `count` is 64 or more.
fn lowest(count: usize) -> u64 {
    if count < RUN { (1 << count) - 1 } else { u64::MAX }
}

/// Transposes bits: bit `i` of element `b` of the result is bit `b` of `bytes[i]`.
fn transposed(bytes: &[u8; RUN]) -> [u64; 8] {
    /// Multiplying by this collects the lowest bits of eight bytes in the top byte.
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
