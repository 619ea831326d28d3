//! A digest of each frame, by which two links in one file are told from a link and its copy.

use std::hash::{DefaultHasher, Hasher};
use std::ops::Range;

use lvdssim_link::Picoseconds;

use super::frame::Frame;
use super::wiring::{COLOR, Wiring};
use crate::sample::tape::Tape;

/// The most pictures in a row that are told apart: over a minute of video.
const MAX_PICTURES: usize = 4096;

/// For each run of like frames, when it is, and the digest of each channel's active words.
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
                    words.iter_mut().for_each(|word| *word &= color);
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

    /// Whether these frames are all among `others`, for as long as those go on. One channel may
    /// be a copy of either of two.
    pub fn repeat(&self, others: &Digests) -> bool {
        let Some((first, last)) = others.0.first().zip(others.0.last()) else { return false };
        let is_among = |digests: &Vec<u64>| {
            others.0.iter().any(|(_, other)| {
                digests == other || digests.len() < other.len() && other.contains(&digests[0])
            })
        };
        let mut during =
            self.0.iter().filter(|(time, _)| time.end > first.0.start && time.start < last.0.end);
        self.0.iter().any(|(_, digests)| is_among(digests))
            && during.all(|(_, digests)| is_among(digests))
    }
}
