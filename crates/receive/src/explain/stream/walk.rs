//! Follows the pixels of a frame through the expected picture, and finds where the stream breaks.

/// The maximum length of a stall whose pixels are arbitrary, and of a run of lost pixels.
const MAX_GAP: usize = 64;
/// The number of lines over which the possible continuations of the stream are compared.
const WINDOW_LINES: usize = 8;
/// A new delay must put this many pixels right, if a run of one color announces it.
const MIN_GAIN_AFTER_RUN: usize = 2;
/// The same for any other new delay.
const MIN_GAIN: usize = 12;
/// The minimum length of a run of one color after which the stream continues on time.
const MIN_DRY_PIXELS: usize = 4;
/// The walk is abandoned after this many runs of wrong pixels that no break explains.
const MAX_UNEXPLAINED_RUNS: usize = 32;
/// The same for the number of such pixels.
const MAX_UNEXPLAINED_PIXELS: usize = 512;

/// A pixel as 30 color bits, and a mask of the bits that are known.
#[derive(Clone, Copy, Default)]
pub(super) struct Pixel {
    pub bits: u32,
    pub known: u32,
}

impl Pixel {
    fn is(self, color: u32) -> bool {
        (self.bits ^ color) & self.known == 0
    }
}

/// What is sent while the source has no pixel.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Filler {
    LastPixel,
    Black,
    /// Another single color.
    Color,
    Arbitrary,
}

/// A place at which the stream does not continue with its next pixel.
#[derive(Debug, Clone, Copy)]
pub(super) struct Break {
    /// The position of the first affected pixel, counted along the lines.
    pub at: usize,
    /// The number of pixels that are sent before the stream continues.
    pub length: usize,
    pub filler: Filler,
    /// The number of pixels by which the stream is late before the break, and after it.
    pub late: [i64; 2],
}

/// A frame, explained as the expected picture with breaks.
pub(super) struct Walk {
    pub breaks: Vec<Break>,
    /// The pixels that the expected picture gives with those breaks.
    pub pixels: Vec<u32>,
    /// The number of pixels of the frame that differ from `pixels`.
    pub unexplained: usize,
}

/// The pixels of a frame and of the expected picture, both in the order in which they are sent.
pub(super) struct Stream<'a> {
    pub sent: &'a [Pixel],
    pub wanted: &'a [u32],
    pub width: usize,
    /// False if the frame has only a part of each line, so that a pixel from another line is not in
    /// `wanted`.
    pub has_whole_lines: bool,
}

impl Stream<'_> {
    /// Returns `None` if the frame has no breaks, or has too many other wrong pixels.
    pub fn walk(&self) -> Option<Walk> {
        let mut walk = Walk { breaks: Vec::new(), pixels: Vec::new(), unexplained: 0 };
        let mut late = 0;
        let mut unexplained_runs = 0;
        let mut follows_wrong_pixel = false;
        while let Some(sent) = self.sent.get(walk.pixels.len()) {
            let at = walk.pixels.len();
            let is_right = self.matches(at, late);
            if !is_right && !follows_wrong_pixel {
                if let Some(found) = self.find_break(at, late) {
                    let last = walk.pixels.last().copied().unwrap_or(0);
                    walk.pixels.extend(self.sent[at..at + found.length].iter().map(|pixel| {
                        if found.filler == Filler::LastPixel { last } else { pixel.bits }
                    }));
                    walk.breaks.push(found);
                    late = found.late[1];
                    continue;
                }
                unexplained_runs += 1;
            }
            follows_wrong_pixel = !is_right;
            walk.unexplained += usize::from(!is_right);
            if unexplained_runs > MAX_UNEXPLAINED_RUNS || walk.unexplained > MAX_UNEXPLAINED_PIXELS
            {
                return None;
            }
            walk.pixels.push(self.source(at, late).unwrap_or(sent.bits));
        }
        (!walk.breaks.is_empty()).then_some(walk)
    }

    /// The pixel of the picture that a stream that is `late` has at position `at`.
    fn source(&self, at: usize, late: i64) -> Option<u32> {
        let from = usize::try_from(at as i64 - late).ok()?;
        let is_known = self.has_whole_lines || from / self.width == at / self.width;
        if is_known { self.wanted.get(from).copied() } else { None }
    }

    fn matches(&self, at: usize, late: i64) -> bool {
        self.source(at, late).is_none_or(|color| self.sent[at].is(color))
    }

    /// The most convincing break at `at`, where the pixel is wrong for a stream that is `late`.
    fn find_break(&self, at: usize, late: i64) -> Option<Break> {
        let candidate = |length, filler, after| Break { at, length, filler, late: [late, after] };
        let (run, filler) = self.run_at(at, late);
        let mut candidates = vec![
            candidate(run, filler, late + run as i64),
            candidate(run, filler, late),
            // A source that restarts with every line.
            candidate(run, filler, 0),
            candidate(0, Filler::Arbitrary, 0),
        ];
        let gaps = 1..=MAX_GAP.min(self.sent.len() - at);
        candidates
            .extend(gaps.clone().map(|gap| candidate(gap, Filler::Arbitrary, late + gap as i64)));
        candidates.extend(gaps.map(|gap| candidate(0, Filler::Arbitrary, late - gap as i64)));
        // A large delay leaves too few pixels of a partial line to compare, so anything would fit.
        let max_late = if self.has_whole_lines { u64::MAX } else { self.width as u64 / 2 };
        candidates.retain(|candidate| candidate.late[1].unsigned_abs() <= max_late);

        let limit = self.sent.len().min(at + run + WINDOW_LINES * self.width);
        let end = |candidate: &Break| {
            let start = limit.min(at + candidate.length);
            (start..limit).find(|&next| !self.matches(next, candidate.late[1])).unwrap_or(limit)
        };
        let ends: Vec<usize> = candidates.iter().map(end).collect();
        let best = *ends.iter().max()?;
        // After a long arbitrary gap, a few pixels often match by chance.
        let is_good = |end: usize, candidate: &Break| {
            end == best || candidate.filler != Filler::Arbitrary && end + MAX_GAP > best
        };
        let mut ranked = candidates.into_iter().zip(ends);
        let found = ranked.find(|(one, end)| is_good(*end, one) && self.is_convincing(one, *end));
        found.map(|(candidate, _)| candidate)
    }

    /// The length and the kind of the run of one color that starts at `at`.
    fn run_at(&self, at: usize, late: i64) -> (usize, Filler) {
        let length = |color| self.sent[at..].iter().take_while(|pixel| pixel.is(color)).count();
        let last = at.checked_sub(1).and_then(|before| self.source(before, late));
        let runs = [
            (length(self.sent[at].bits), Filler::Color),
            (length(0), Filler::Black),
            (last.map_or(0, length), Filler::LastPixel),
        ];
        runs.into_iter().max_by_key(|&(length, _)| length).unwrap_or(runs[0])
    }

    /// True if chance would not give `found`, after which the stream is right until `end`.
    fn is_convincing(&self, found: &Break, end: usize) -> bool {
        let Break { at, length, filler, late: [before, after] } = *found;
        let wrong_in = |start: usize, end: usize| {
            (start..end).filter(|&position| !self.matches(position, before)).count()
        };
        let resumed = at + length;
        if after == 0 && before != 0 && length == 0 {
            let line_start = at - at % self.width;
            return end > at && (line_start..at).all(|position| self.matches(position, 0));
        }
        if after == before + length as i64 && after != before || length == 0 && after < before {
            let needed = match filler {
                Filler::LastPixel | Filler::Black => MIN_GAIN_AFTER_RUN,
                Filler::Color if length >= MIN_DRY_PIXELS => MIN_GAIN_AFTER_RUN,
                Filler::Color | Filler::Arbitrary => MIN_GAIN,
            };
            let gain = (resumed..end).filter(|&next| !self.matches(next, before)).take(needed);
            return gain.count() == needed;
        }
        // The pixels of the run are lost. An object that is missing on a plain background looks
        // like that too, so the run must replace a busy part of the picture, or end a line.
        let is_busy = at >= 2 && self.source(at - 1, before) != self.source(at - 2, before);
        let ends_line = resumed.is_multiple_of(self.width);
        let is_typical = match filler {
            _ if resumed == self.sent.len() && length > self.width => true,
            Filler::LastPixel => is_busy,
            Filler::Black => ends_line,
            Filler::Color | Filler::Arbitrary => false,
        };
        is_typical
            && (after == before || ends_line)
            && length >= MIN_DRY_PIXELS
            && 2 * wrong_in(at, resumed) > length
    }
}
