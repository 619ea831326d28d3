//! The fast way through a small VCD, an instant at a time.
//!
//! Where an instant starts would depend on all of the one before. So the times' lines are found
//! first, with SIMD, and the instants of a batch are then read with no regard to each other.

use fearless_simd::{Level as Backend, dispatch, prelude::*, u8x64};

use super::lines::Lines;
use super::runs::{REACH, Run, Runs};
use crate::read::collect::Collector;
use crate::read::digits::alike_times;
use crate::read::steps::Planes;

const BATCH: usize = 512;
const WINDOW: usize = 64;
/// The times that a window has, but for one of very short times.
const USUAL: usize = 4;

/// Some instants: where each starts, its time, and its first run; and the length of their times' lines.
struct Batch<'a> {
    marks: &'a [usize],
    times: &'a [u64],
    runs: &'a [Run],
    length: usize,
    /// For steps, room for the planes before each.
    before: &'a mut [Planes],
}

pub(super) struct Instants<'a, C: Collector> {
    lines: Lines<'a, C>,
    runs: Box<Runs>,
    backend: Backend,
}

impl<'a, C: Collector> Instants<'a, C> {
    /// Unless the dump is too large.
    pub fn new(lines: Lines<'a, C>) -> Option<Self> {
        let runs = Runs::new::<C>(lines.ids, lines.plan)?.into();
        Some(Instants { lines, runs, backend: Backend::new() })
    }

    /// Takes the lines from `start` on, and returns the offset of the first that it cannot.
    pub fn take(&self, text: &[u8], start: usize, last_time: &mut u64, out: &mut C) -> usize {
        let (mut found, mut times, mut runs) = ([0; BATCH], [0; BATCH], [Run::default(); BATCH]);
        let (mut at, mut planes, timescale) = (start, [0; BATCH], self.lines.timescale);
        // Each loop is a function of its own, so that all that it needs fits the registers.
        while let mut marks @ [_, ..] =
            dispatch!(self.backend, simd => find_marks(simd, text, at, &mut found))
        {
            while !marks.is_empty() {
                let (count, length) = dispatch!(self.backend, _ => {
                    alike_times(text, marks, timescale, *last_time, &mut times)
                });
                dispatch!(self.backend, simd => {
                    for (&mark, run) in marks[..count].iter().zip(&mut runs) {
                        *run = match text[mark + length..].first_chunk() {
                            Some(values) => self.runs.read(simd, values),
                            None => Run::default(),
                        };
                    }
                });
                let batch = Batch {
                    marks: &marks[..count],
                    times: &times,
                    runs: &runs,
                    length,
                    before: &mut planes,
                };
                let taken =
                    dispatch!(self.backend, simd => self.give(simd, text, batch, &mut at, out));
                *last_time = times[..taken].last().map_or(*last_time, |&last| last);
                if taken < count.max(1) {
                    return at;
                }
                marks = &marks[count..];
            }
        }
        at
    }

    /// Gives `out` the lines from `at`, which moves on, up to the run of the batch's last instant.
    /// Returns how many instants it has come to.
    #[inline(always)]
    fn give<S: Simd>(
        &self,
        simd: S,
        text: &[u8],
        batch: Batch,
        at: &mut usize,
        out: &mut C,
    ) -> usize {
        let (mut end, mut count, runs) = (*at, 0, &*self.runs);
        let (mut planes, before) = (out.steps().map_or(0, |steps| steps.planes), batch.before);
        let instants = batch.marks.iter().zip(batch.runs).zip(batch.times);
        for (((&mark, &run), &time), before) in instants.zip(&mut *before) {
            if end != mark {
                out.steps().into_iter().for_each(|steps| steps.planes = planes);
                end = self.values(simd, text, end..mark, out);
                planes = out.steps().map_or(0, |steps| steps.planes);
                if end != mark {
                    break;
                }
            }
            end += batch.length;
            if out.steps().is_some() {
                (*before, planes) = (planes, runs.planes_after(run, planes));
            } else {
                out.time(time);
                runs.give(run, &text[end..], self.lines.plan, out);
            }
            (end, count) = (end + run.bytes as usize, count + 1);
        }
        if let Some(steps) = out.steps() {
            steps.pass(batch.times[..count].iter().copied().zip(before[..count].iter().copied()));
            steps.planes = planes;
        }
        *at = end;
        count
    }

    /// Takes the lines in `range`, which are more than an instant's first run, and returns the
    /// offset of the first that it cannot.
    #[inline(always)]
    fn values<S: Simd>(
        &self,
        simd: S,
        text: &[u8],
        range: std::ops::Range<usize>,
        out: &mut C,
    ) -> usize {
        let mut rest = &text[range.start..];
        while rest.len() > text.len() - range.end {
            let run = match rest.first_chunk::<REACH>() {
                Some(run @ [b'0' | b'1', ..]) => self.runs.read(simd, run),
                _ => Run::default(),
            };
            if run.bytes > 0 {
                self.runs.give(run, rest, self.lines.plan, out);
                rest = &rest[run.bytes as usize..];
            } else if let Some(after) = self.lines.value(rest, out) {
                rest = after;
            } else {
                break;
            }
        }
        text.len() - rest.len()
    }
}

/// Where the next lines that begin with `#` are, from the line at `start` on.
#[inline(always)]
fn find_marks<'a, S: Simd>(
    simd: S,
    text: &[u8],
    start: usize,
    marks: &'a mut [usize; BATCH],
) -> &'a [usize] {
    let (mut count, mut starts_line) = (0, 1);
    let windows = text[start..].as_chunks::<WINDOW>().0;
    for (window, bytes) in (start..).step_by(WINDOW).zip(windows) {
        let Some(room) = marks[count..].first_chunk_mut::<WINDOW>() else { break };
        let bytes = u8x64::from_slice(simd, bytes);
        let ends = bytes.simd_eq(b'\n').to_bitmask();
        let mut found = bytes.simd_eq(b'#').to_bitmask() & (ends << 1 | starts_line);
        (count, starts_line) = (count + found.count_ones() as usize, ends >> (WINDOW - 1));
        // More are written than there are, since no CPU can predict how many.
        for marks in room.as_chunks_mut::<USUAL>().0 {
            for mark in marks {
                *mark = window + found.trailing_zeros() as usize;
                found &= found.wrapping_sub(1);
            }
            if found == 0 {
                break;
            }
        }
    }
    &marks[..count]
}
