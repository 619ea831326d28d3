//! The fast path for steps from a VCD that has many nets, and one change on each line.
//!
//! A CPU cannot predict whether the next line is a time or a value. So lines are found with SIMD,
//! each line goes through the same branch-free update, and times are parsed afterward in a separate
//! loop. [`Parser`](super::body::Parser) would give the same result for every line handled here.

use fearless_simd::{Level as Backend, dispatch, prelude::*, u8x64};

use super::ids::Ids;
use crate::read::Level;
use crate::read::digits::{TIME_LINE_BYTES, TimeParser, binary};
use crate::read::steps::Steps;
use crate::read::taps::{Planes, Taps};
use crate::read::time::Timescale;

/// The number of timestamps that are gathered before they are parsed, including room for those of
/// one more window.
const BATCH: usize = 256;
const WINDOW: usize = 64;
/// The number of bytes after a window that may be read to parse its last line.
const OVERHANG: usize = 24;

pub(super) struct Dense<'a> {
    ids: &'a Ids,
    taps: &'a Taps,
    timescale: Timescale,
    backend: Backend,
    /// Indexed by the [`hash`] of a line's start. If two lines collide, one of them takes the slow
    /// path.
    effects: Box<[Effect; 1 << HASH_BITS]>,
}

/// The effect of a short line on the planes. It applies if the line's first four bytes, masked by
/// `care`, equal `pattern`.
#[derive(Debug, Clone, Copy)]
#[repr(align(32))]
struct Effect {
    pattern: u32,
    care: u32,
    keep: Planes,
    set: Planes,
}

/// The effect for unused table entries. No line matches it.
const UNLISTED: Effect = Effect { pattern: 1, care: 0, keep: Planes::MAX, set: 0 };
const HASH_BITS: u32 = 14;

/// Hashes the first three bytes of a line.
#[inline(always)]
fn hash(line: u32) -> usize {
    (line.wrapping_mul(0x9e37_7900) >> (32 - HASH_BITS)) as usize
}

/// A line that starts with `#`: its offset, and the planes before it.
type Mark = (usize, Planes);

impl<'a> Dense<'a> {
    pub fn new(ids: &'a Ids, taps: &'a Taps, timescale: Timescale) -> Option<Dense<'a>> {
        let mut effects: Box<[Effect; 1 << HASH_BITS]> =
            vec![UNLISTED; 1 << HASH_BITS].try_into().ok()?;
        let mut list = |line: [u8; 4], care: u32, [keep, set]: [Planes; 2]| {
            let line = u32::from_le_bytes(line);
            effects[hash(line)] = Effect { pattern: line & care, care, keep, set };
        };
        for ([first, second], net) in ids.short_codes() {
            let care = if second == b'\n' { 0x00ff_ffff } else { u32::MAX };
            for digit in [b'0', b'1'] {
                let planes = [Planes::MAX, 0].map(|planes| taps.set(planes, net, &[digit]));
                list([digit, first, second, b'\n'], care, planes);
            }
        }
        for first in b'0'..=b'9' {
            for second in (b'0'..=b'9').chain(*b"\r\n") {
                list([b'#', first, second, 0], 0xff, [Planes::MAX, 0]);
            }
        }
        Some(Dense { ids, taps, timescale, backend: Backend::new(), effects })
    }

    /// Parses lines from offset `start` on. Returns the offset of the first line that this path
    /// cannot handle.
    pub fn lines(&self, text: &[u8], start: usize, last_time: &mut u64, out: &mut Steps) -> usize {
        dispatch!(self.backend, simd => self.run(simd, text, start, last_time, out))
    }

    #[inline(always)]
    fn run<S: Simd>(
        &self,
        simd: S,
        text: &[u8],
        start: usize,
        last_time: &mut u64,
        out: &mut Steps,
    ) -> usize {
        let mut marks: [Mark; BATCH] = [(0, 0); BATCH];
        let mut times = [0; BATCH];
        let effects = &*self.effects;
        let (mut window, mut starts_line, mut time_parser) = (start, true, TimeParser::default());
        loop {
            let (mut count, mut planes, mut stop) = (0, out.planes, None);
            while count < BATCH - WINDOW && stop.is_none() {
                let Some(bytes) =
                    text.get(window..).and_then(<[u8]>::first_chunk::<{ WINDOW + OVERHANG }>)
                else {
                    let rest = memchr::memchr(b'\n', &text[window..])
                        .map_or(text.len(), |end| window + end + 1);
                    stop = Some(if starts_line { window } else { rest });
                    break;
                };
                let vector = u8x64::from_slice(simd, &bytes[..WINDOW]);
                let ends = vector.simd_eq(b'\n').to_bitmask();
                let hashes = vector.simd_eq(b'#').to_bitmask();
                let mut starts = ends << 1 | u64::from(starts_line);
                while starts != 0 {
                    let at = starts.trailing_zeros() as usize % WINDOW;
                    starts &= starts - 1;
                    let line = u32::from_le_bytes(*bytes[at..].first_chunk().unwrap_or(&[0; 4]));
                    let effect = &effects[hash(line)];
                    if line & effect.care == effect.pattern {
                        marks[count % BATCH] = (window + at, planes);

                        count += (hashes >> at & 1) as usize;
                        planes = planes & effect.keep | effect.set;
                    } else if let Some(next) = self.other_line(&text[window + at..], planes) {
                        planes = next;
                    } else {
                        stop = Some(window + at);
                        break;
                    }
                }
                (window, starts_line) = (window + WINDOW, ends >> (WINDOW - 1) != 0);
            }
            let taken = self.times(text, &marks[..count], &mut times, &mut time_parser, last_time);
            if let Some(&(at, before)) = marks[..count].get(taken) {
                (stop, planes) = (Some(at), before);
            }
            out.pass(times[..taken].iter().zip(&marks).map(|(&time, mark)| (time, mark.1)), planes);
            if let Some(stop) = stop {
                return stop;
            }
        }
    }

    /// Parses the lines at `marks`, while they are simple timestamps in order. Returns the number
    /// parsed.
    #[inline(always)]
    fn times(
        &self,
        text: &[u8],
        marks: &[Mark],
        times: &mut [u64; BATCH],
        time_parser: &mut TimeParser,
        last_time: &mut u64,
    ) -> usize {
        // As locals, these stay in registers.
        let (mut local_parser, timescale, mut last, mut count) =
            (*time_parser, self.timescale, *last_time, 0);
        for (&(at, _), time) in marks.iter().zip(times) {
            let ticks = text
                .get(at..at + TIME_LINE_BYTES)
                .and_then(|line| local_parser.read(line.first_chunk()?));
            match ticks.and_then(|(ticks, _)| timescale.picoseconds(ticks)) {
                Some(later) if later >= last => (*time, last, count) = (later, later, count + 1),
                _ => break,
            }
        }
        (*time_parser, *last_time) = (local_parser, last);
        count
    }

    /// Returns the planes after a line that sets any logic value. `None` for other lines.
    #[inline(never)]
    fn other_line(&self, text: &[u8], planes: Planes) -> Option<Planes> {
        if let [b'b', rest @ ..] = text {
            let (value, digits) = binary(rest);
            if let (1..=64, [b' ', rest @ ..]) = (digits, &rest[digits..]) {
                return Some(self.taps.set_binary(planes, self.net(rest)?, value));
            }
            let (digits, rest) =
                rest.split_at(rest.iter().position(|&digit| Level::of(digit).is_none())?);
            return Some(self.taps.set(planes, self.net(rest.strip_prefix(b" ")?)?, digits));
        }
        let (digit, rest) = text.split_first().filter(|(digit, _)| Level::of(**digit).is_some())?;
        Some(self.taps.set(planes, self.net(rest)?, &[*digit]))
    }

    /// The net of the identifier code that `rest` has before its first line end.
    #[inline(always)]
    fn net(&self, rest: &[u8]) -> Option<u32> {
        let code = &rest[..rest.iter().take(OVERHANG).position(|&byte| byte == b'\n')?];
        self.ids.get(code.strip_suffix(b"\r").unwrap_or(code))
    }
}
