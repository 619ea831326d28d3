//! A section of values: the initial values, a list of changes for each signal, an index of the
//! lists, and a time table.

use std::collections::BTreeMap;
use std::fs::File;
use std::ops::Range;

use super::blocks::{Section, Width};
use super::error::{at_most, damaged, within};
use super::list::List;
use super::lz::Lz;
use super::packed::Packed;
use super::stream::{Method, Stream};
use crate::read::{ReadError, limits};

/// The time table, in which each entry is the difference from the previous time.
pub(super) struct Times<'a> {
    stream: Stream<'a>,
    /// The number of entries that have been read.
    pub read: u64,
    /// The number of entries that remain.
    pub left: u64,
    /// The time of the last entry that was read.
    ticks: u64,
}

impl Times<'_> {
    /// Puts the times of the next entries into `out`, at most `max` of them.
    pub fn next(&mut self, max: usize, out: &mut Vec<u64>) -> Result<(), ReadError> {
        out.resize(self.left.min(max as u64) as usize, 0);
        let (mut ticks, mut at) = (self.ticks, 0);
        while at < out.len() {
            ticks = ticks
                .checked_add(self.stream.varint()?)
                .filter(|&sum| sum < u64::MAX - (1 << 40))
                .ok_or_else(|| damaged("a time in the time table overflows"))?;
            out[at] = ticks;
            at += 1;
            // Nearly all entries have one or two bytes, and the same size as the previous entry.
            let (ready, mut taken) = (self.stream.ready(), 0);
            while let (Some(time), Some(&[low, high])) =
                (out.get_mut(at), ready[taken..].first_chunk())
            {
                if low < 0x80 {
                    (ticks, taken) = (ticks + u64::from(low), taken + 1);
                } else if high < 0x80 {
                    (ticks, taken) =
                        (ticks + u64::from(low - 0x80) + (u64::from(high) << 7), taken + 2);
                } else {
                    break;
                }
                (*time, at) = (ticks, at + 1);
            }
            self.stream.skip(taken);
        }
        self.ticks = ticks;
        self.read += at as u64;
        self.left -= at as u64;
        Ok(())
    }
}

impl Section {
    pub fn times<'a>(&self, file: &'a File) -> Times<'a> {
        let (range, size) = self.times.clone();
        let stream = Stream::zlib_or_stored(Packed::new(file, range), size);
        Times { stream, read: 0, left: self.entries, ticks: 0 }
    }

    /// The digits of every signal at the start of the section, concatenated.
    pub fn first_values<'a>(&self, file: &'a File) -> Stream<'a> {
        let (range, size) = self.first_values.clone();
        Stream::zlib_or_stored(Packed::new(file, range), size)
    }

    /// The lists of the `wanted` nets that change in this section.
    pub fn lists<'a>(
        &self,
        file: &'a File,
        wanted: &[(u32, Width)],
    ) -> Result<Vec<List<'a>>, ReadError> {
        let places = self.places(file)?;
        let mut shared = BTreeMap::<_, Vec<u32>>::new();
        for &(net, width) in wanted {
            if self.entries > 0
                && let Some(place) = places.get(net as usize).filter(|place| !place.is_empty())
            {
                shared.entry((place.start, place.end, width)).or_default().push(net);
            }
        }
        let mut memory = 0;
        let list = |((start, end, width), nets): ((u64, u64, Width), _)| {
            let mut packed = Packed::new(file, start..end);
            let size = at_most(
                "the unpacked size of a signal's changes",
                packed.varint()?,
                limits::FST_BLOCK,
            )?;
            let (size, method) = match (size, self.packing) {
                (0, _) => (packed.len(), Method::Stored),
                (size, b'4') => (size, Method::Lz(Lz::lz4())),
                (size, b'F') => (size, Method::Lz(Lz::fast_lz())),
                (size, _) => (size, Method::zlib()),
            };
            memory = at_most(
                "the memory needed for the signals",
                memory + Stream::memory(size),
                limits::FST_BLOCK,
            )?;
            List::new(Stream::new(packed, method, size), nets, width.digits())
        };
        shared.into_iter().map(list).collect()
    }

    /// Parses the index, and returns the byte range of each signal's list.
    ///
    /// An odd entry is the offset from the previous list to the next, and an even entry counts
    /// signals that have no list. A signal may also be an alias that uses another signal's list.
    /// A signed index then has the other signal's number negated, or 0 to repeat the previous
    /// alias. An unsigned index has a 0, followed by the other signal's number.
    fn places(&self, file: &File) -> Result<Vec<Range<u64>>, ReadError> {
        let mut index = Packed::new(file, self.index.clone());
        let (mut places, mut aliases) = (Vec::<Range<u64>>::new(), Vec::new());
        let mut start = self.lists;
        let mut last = None::<usize>;
        let mut alias = 0;
        let bad_alias = || damaged("the index refers to a signal that has no changes");
        while index.len() > 0 {
            let before = index.len();
            let entry = index.varint()?;
            let unused = 64u32.saturating_sub(7 * (before - index.len()) as u32);
            let step = if self.has_signed_index {
                (entry << unused) as i64 >> unused >> 1
            } else {
                (entry >> 1) as i64
            };
            let mut count = 1;
            if entry % 2 == 0 && (entry > 0 || self.has_signed_index) {
                count = entry / 2;
            } else if entry % 2 == 1 && step > 0 {
                start = within(
                    "an offset in the index",
                    start.saturating_add(step as u64),
                    self.index.start,
                )?;
                if let Some(previous) = last.replace(places.len()) {
                    places[previous].end = start;
                }
                places.push(start..self.index.start);
                count = 0;
            } else {
                alias = match (self.has_signed_index, step) {
                    (true, 0) => alias,
                    (true, _) => step.unsigned_abs() - 1,
                    (false, _) => index.varint()?.checked_sub(1).ok_or_else(bad_alias)?,
                };
                aliases.push((places.len(), alias));
            }
            let signals = within(
                "the number of signals in the index",
                count.saturating_add(places.len() as u64),
                self.signals,
            )?;
            places.resize(signals as usize, 0..0);
        }
        for (signal, other) in aliases {
            let other = usize::try_from(other).ok().and_then(|other| places.get(other));
            places[signal] = other.filter(|place| !place.is_empty()).ok_or_else(bad_alias)?.clone();
        }
        Ok(places)
    }
}
