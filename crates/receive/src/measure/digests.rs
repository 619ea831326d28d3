//! A digest of each frame, to distinguish two different links in one file from a link and its copy.

use std::hash::{DefaultHasher, Hasher};
use std::ops::Range;

use lvdssim_link::Picoseconds;

use super::frame::Frame;
use super::wiring::{COLOR, Wiring};
use crate::sample::tape::Tape;

/// The maximum number of runs that are stored. If every frame differs, this is over a minute of
/// video.
const MAX_PICTURES: usize = 4096;

/// For each run of equal complete frames: its time, and a digest of each channel's color slots.
#[derive(Clone, Default)]
pub(crate) struct Digests(Vec<(Range<Option<Picoseconds>>, Vec<u64>)>);

impl Digests {
    pub(super) fn frame(&mut self, tape: &Tape, wiring: &Wiring, frame: &Frame) {
        if frame.number().is_none() {
            return;
        }
        let mut words = Vec::new();
        let channels = wiring.routes.chunks(wiring.lanes).map(|routes| {
            let mut digest = DefaultHasher::new();
            for (route, color) in routes.iter().zip(COLOR) {
                for line in &frame.lines {
                    words.resize((line.end - line.start) as usize, 0);
                    route.read(tape, line.start, &mut words);
                    for word in &mut words {
                        *word &= color;
                    }
                    digest.write(&words);
                }
            }
            digest.finish()
        });
        let channels: Vec<u64> = channels.collect();
        let time = tape.time(frame.start(), 0)..tape.time(frame.end() - 1, 0);
        let has_room = self.0.len() < MAX_PICTURES;
        match self.0.last_mut() {
            Some((run, last)) if *last == channels => run.end = time.end,
            _ if has_room => self.0.push((time, channels)),
            _ => {}
        }
    }

    /// True if these frames are a copy of `others`: at least one is also in `others`, and so is
    /// every frame within the time that `others` covers. A single channel may match either of two
    /// channels.
    pub fn repeat(&self, others: &Digests) -> bool {
        let Some(((first, _), (last, _))) = others.0.first().zip(others.0.last()) else {
            return false;
        };
        let is_among = |digests: &Vec<u64>| {
            others.0.iter().any(|(_, other)| {
                digests == other || digests.len() < other.len() && other.contains(&digests[0])
            })
        };
        let mut during =
            self.0.iter().filter(|(time, _)| time.end > first.start && time.start < last.end);
        self.0.iter().any(|(_, digests)| is_among(digests))
            && during.all(|(_, digests)| is_among(digests))
    }
}
