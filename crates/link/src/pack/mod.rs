//! The fast path between pixels and words.

mod line;
mod moves;
mod scalar;
mod simd;

use std::fmt;
use std::ops::Range;

use fearless_simd::Level;

use self::line::Line;
use self::moves::CONTROL;
use crate::mapping::TABLES;
use crate::{Link, MAX_LANES, Mapping, Picture, Region, Row, Words};

/// An instruction set to pack with. All back ends give the same bytes.
#[derive(Debug, Clone, Copy)]
pub struct Backend {
    name: &'static str,
    /// `None` selects the portable scalar code.
    level: Option<Level>,
}

impl Backend {
    const SCALAR: Backend = Backend { name: "scalar", level: None };

    /// Every back end that this CPU supports, with the scalar one first and the fastest last.
    pub fn available() -> Vec<Backend> {
        let best = Level::new();
        let levels: &[(&'static str, Option<Level>)] = &[
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            ("sse4.2", best.as_sse4_2().map(Level::Sse4_2)),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            ("avx2", best.as_avx2().map(Level::Avx2)),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            ("avx512", best.as_avx512().map(Level::Avx512)),
            #[cfg(target_arch = "aarch64")]
            ("neon", best.as_neon().map(Level::Neon)),
        ];
        let simd = levels
            .iter()
            .filter(|(_, level)| level.is_some())
            .map(|&(name, level)| Backend { name, level });
        [Backend::SCALAR].into_iter().chain(simd).collect()
    }

    /// True if this back end is AVX-512. Other code may then use AVX-512 too.
    pub fn is_avx512(self) -> bool {
        self.name == "avx512"
    }
}

impl Default for Backend {
    /// The fastest back end that this CPU supports.
    fn default() -> Backend {
        Backend::available().pop().unwrap_or(Backend::SCALAR)
    }
}

impl fmt::Display for Backend {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name)
    }
}

/// Turns lines of pixels into words, and back.
#[derive(Debug, Clone, Copy)]
pub struct Packer {
    mapping: Mapping,
    backend: Backend,
}

impl Packer {
    /// A packer for `mapping`.
    pub fn new(mapping: Mapping, backend: Backend) -> Packer {
        Packer { mapping, backend }
    }

    /// Writes a whole line of `link`'s mode, with its blanking, into `words`, starting at link
    /// clock `at`. `words` grows if necessary. `line` counts from the start of vertical sync. If
    /// the line is active, it shows `row`, and pixels that are missing from `row` are black.
    pub fn pack_line(&self, link: &Link, line: u32, row: Row<'_>, words: &mut Words, at: usize) {
        let horizontal = link.line();
        let vertical = link.mode().vertical();
        let channels = words.channels().count();
        let total = horizontal.total().0 as usize;
        let sync_end = horizontal.sync.0 as usize;
        let active = horizontal.active_range();
        let (start, end) = (active.start as usize, active.end as usize);
        let region = vertical.region(line);
        let visible = matches!(region, Region::Active(_));
        let pixels = (row.rgb.len() / 3).min(row.low.map_or(usize::MAX, <[u8]>::len));
        let clocks = if visible { (pixels >> (channels - 1)).min(end - start) } else { 0 };
        if words.len() < at + total {
            words.resize(at + total);
        }

        let vs = vertical.polarity.level(region == Region::Sync);
        let control = |de: bool, in_sync: bool| {
            let levels = [link.de().level(de), vs, horizontal.polarity.level(in_sync)];
            let word = |(&bits, high): (&u64, bool)| bits * u64::from(high);
            CONTROL[self.mapping.table].iter().zip(levels).map(word).sum::<u64>().to_le_bytes()
        };
        let sync = control(false, true);
        let porch = control(false, false);
        let control = control(visible, false);
        let line = Line {
            place: at..at + total,
            fills: [
                (0..sync_end, sync),
                (sync_end..start, porch),
                (start + clocks..end, control),
                (end..total, porch),
            ],
            row: Row { rgb: &row.rgb[..3 * clocks * channels], low: row.low },
            start,
            control,
        };
        let table = self.mapping.table;
        let level = self.backend.level;
        if !level.is_some_and(|level| simd::pack(level, table, &line, words)) {
            scalar::pack(table, &line, words);
        }
        if self.mapping.is_mirrored() {
            for plane in words.planes_mut() {
                mirror(&mut plane[at..at + total]);
            }
        }
    }

    /// Returns the picture whose lines are the given ranges of link clocks in `words`. The picture
    /// is as wide as the longest line, and black where words are missing. Six-bit colors are
    /// extended to eight bits by repeating the top two bits.
    pub fn unpack(&self, words: &Words, lines: &[Range<usize>]) -> Picture {
        let table = self.mapping.table;
        let channels = words.channels().count();
        let clip = |line: &Range<usize>| {
            line.start.min(line.end).min(words.len())..line.end.min(words.len())
        };
        let width = lines.iter().map(|line| clip(line).len() * channels).max().unwrap_or(0);
        let mut picture = Picture::black(width as u32, lines.len() as u32, TABLES[table].depth > 8);
        let mut scratch: [[Vec<u8>; MAX_LANES]; 2] = Default::default();
        let needs_copy = self.mapping.is_mirrored() || words.lanes() < self.mapping.lanes();
        for (y, line) in (0..).zip(lines.iter().map(clip)) {
            let mut lanes: [[&[u8]; MAX_LANES]; 2] = Default::default();
            for (channel, copies) in scratch.iter_mut().enumerate().take(channels) {
                for (lane, copy) in copies.iter_mut().enumerate().take(self.mapping.lanes()) {
                    lanes[channel][lane] =
                        words.lane(channel, lane).get(line.clone()).unwrap_or_default();
                    if needs_copy {
                        lanes[channel][lane].clone_into(copy);
                        copy.resize(line.len(), 0);
                        if self.mapping.is_mirrored() {
                            mirror(copy);
                        }
                        lanes[channel][lane] = copy;
                    }
                }
            }
            let (rgb, low) = picture.row_mut(y);
            let rgb = &mut rgb[..3 * line.len() * channels];
            if !self
                .backend
                .level
                .is_some_and(|level| simd::unpack(level, table, &lanes, channels == 2, rgb, low))
            {
                scalar::unpack(table, &lanes, channels, rgb, low);
            }
        }
        picture
    }
}

fn mirror(words: &mut [u8]) {
    for word in words.iter_mut() {
        *word = word.reverse_bits() >> 1;
    }
}
