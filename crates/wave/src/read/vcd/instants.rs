//! The fast path for a VCD that has few nets. It works on *instants*: an instant is a timestamp and
//! the changes that follow it.
//!
//! In a sequential parser, the start of an instant depends on all of the previous instant. So the
//! timestamp lines are found first, and the instants of a batch are then parsed independently. The
//! work is split into several short loops, because a CPU overlaps their iterations better than
//! those of one long loop.

use fearless_simd::{Level as Backend, dispatch, prelude::*};

use super::lines::Lines;
use super::rest::Rest;
use super::runs::{self, Runs};
use super::span::{Mark, Span};
use super::times::Times;
use crate::read::collect::Collector;

/// The parsed times and runs of a batch of instants.
struct Batch {
    times: Times,
    runs: runs::Batch,
}

pub(super) struct Instants<'a, C: Collector> {
    lines: Lines<'a, C>,
    runs: Runs,
    rest: Rest,
    backend: Backend,
}

impl<'a, C: Collector> Instants<'a, C> {
    /// `None` if [`Runs`] cannot handle this dump.
    pub fn new(lines: Lines<'a, C>) -> Option<Self> {
        let runs = Runs::new::<C>(lines.ids, lines.plan)?;
        let rest = Rest::new::<C>(lines.ids, lines.plan);
        Some(Instants { lines, runs, rest, backend: Backend::new() })
    }

    /// Parses lines from offset `start` on. Returns the offset of the first line that this path
    /// cannot handle.
    pub fn take(&self, text: &[u8], mut start: usize, last_time: &mut u64, out: &mut C) -> usize {
        let mut batch = Batch { times: Times::new(), runs: runs::Batch::new() };
        let mut marks = [0; _];
        let mut padded = None;
        loop {
            let span = Span::of(&text[start..], &mut padded);
            let found = dispatch!(self.backend, simd => span.find_marks(simd, &mut marks));
            let [first, .., last] = marks[..found] else { return start };
            let mut at = dispatch!(self.backend, simd => self.values(simd, span, 0, first, out));
            let mut done = 0;
            while done + 1 < found && at == marks[done] {
                let marks = &marks[done..];
                let count = self.read(span, marks, found - 1 - done, *last_time, &mut batch);
                if count == 0 {
                    break;
                }
                let taken;
                (taken, at) = dispatch!(self.backend, simd =>
                    self.emit(simd, span, &marks[..=count], &mut batch, out));
                (*last_time, done) = (batch.times.list[taken - 1], done + count);
            }
            start += at as usize;
            if at != last {
                return start;
            }
        }
    }

    /// Parses the times and the runs of at most `count` instants. Returns the number of instants
    /// parsed.
    fn read(
        &self,
        span: Span,
        marks: &[Mark],
        count: usize,
        last_time: u64,
        batch: &mut Batch,
    ) -> usize {
        let Batch { times, runs, .. } = batch;
        let timescale = self.lines.timescale;
        let count = dispatch!(self.backend, simd =>
            times.read(simd, span, marks, count, timescale, last_time));
        let length = times.length;
        dispatch!(self.backend, simd => self.runs.read(simd, span, marks, count, length, runs));
        count
    }

    /// Sends the instants between `marks` to `out`. Returns the number of instants that were
    /// started, and the offset of the first line that was not handled.
    #[inline(always)]
    fn emit<S: Simd>(
        &self,
        simd: S,
        span: Span,
        marks: &[Mark],
        batch: &mut Batch,
        out: &mut C,
    ) -> (usize, Mark) {
        let Batch { times, runs: runs::Batch { sets, ends, needs_more_work } } = batch;
        let count = marks.len() - 1;
        sets[0] = out.steps().map_or(0, |steps| steps.planes);
        let mut reached = (count, marks[count]);
        for instant in set_bits(needs_more_work).take_while(|&instant| instant < count) {
            let (start, end, set) = (ends[instant], marks[instant + 1], &mut sets[instant + 1]);
            if let Some(steps) = out.steps() {
                steps.planes = *set;
            } else {
                out.time(times.list[instant]);
                let text = || &span.0[marks[instant] as usize + times.length..start as usize];
                self.runs.emit(*set, text, self.lines.plan, out);
            }
            if start == end {
                continue;
            }
            let at = self.values(simd, span, start, end, out);
            if let Some(steps) = out.steps() {
                *set = steps.planes;
            }
            if at != end {
                reached = (instant + 1, at);
                break;
            }
        }
        let times = &times.list[..reached.0];
        match out.steps() {
            Some(steps) => {
                let before = sets[..times.len()].iter().copied();
                steps.pass(times.iter().copied().zip(before), sets[times.len()]);
            }
            None => out.time(times[times.len() - 1]),
        }
        reached
    }

    /// Parses the value lines from `at` to `end`. Returns the offset of the first line that was not
    /// handled.
    #[inline(always)]
    fn values<S: Simd>(&self, simd: S, span: Span, mut at: Mark, end: Mark, out: &mut C) -> Mark {
        while at < end {
            let text = span.after(at, 0);
            let bytes = match text[0] {
                b'b' => self.rest.buses(simd, text, self.lines.plan, out),
                _ => self.rest.wires(text, self.lines.plan, out),
            };
            if bytes > 0 {
                at += bytes as Mark;
            } else if let Some(after) = self.other_value(&span.0[at as usize..], out) {
                at = (span.0.len() - after.len()) as Mark;
            } else {
                break;
            }
        }
        at
    }

    /// Not inlined, so that the loops above can keep their variables in registers.
    #[inline(never)]
    fn other_value<'t>(&self, text: &'t [u8], out: &mut C) -> Option<&'t [u8]> {
        self.lines.value(text, out)
    }
}

/// The indices of the bits that are set in `bytes`, in increasing order.
#[inline(always)]
fn set_bits(bytes: &[u8]) -> impl Iterator<Item = usize> {
    let (mut words, mut first, mut bits) = ((0..).step_by(64).zip(bytes.as_chunks().0), 0, 0);
    std::iter::from_fn(move || {
        while bits == 0 {
            (first, bits) = words.next().map(|(first, &word)| (first, u64::from_le_bytes(word)))?;
        }
        let at = first + bits.trailing_zeros() as usize;
        bits &= bits - 1;
        Some(at)
    })
}
