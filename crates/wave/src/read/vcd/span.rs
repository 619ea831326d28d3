//! A span of a few kilobytes of a VCD, and the search for its timestamp lines.

use fearless_simd::{prelude::*, u8x16, u8x32, u8x64};

/// The size of a span in bytes. A span and all data derived from it fit a core's L1 cache.
const BYTES: usize = 8 << 10;
/// The number of bytes after a span that may be read, so that reads near its end need no bounds
/// check.
const SLACK: usize = 128;
/// The maximum number of instants that are parsed at a time.
pub(super) const BATCH: usize = 512;
const WINDOW: usize = 64;
/// The usual maximum number of timestamps in a window. Only very short timestamps give more.
const USUAL: usize = 4;

/// An offset into a span.
pub(super) type Mark = u32;
pub(super) type Marks = [Mark; BATCH + WINDOW];
pub(super) type Text = [u8; BYTES + SLACK];

/// Text that begins at the start of a line.
#[derive(Clone, Copy)]
pub(super) struct Span<'a>(pub &'a Text);

impl<'a> Span<'a> {
    /// The start of `text`. Text that is too short is copied to `padded`, where a `#` marks its
    /// end.
    pub fn of(text: &'a [u8], padded: &'a mut Option<Text>) -> Span<'a> {
        Span(text.first_chunk().unwrap_or_else(|| {
            let padded = padded.insert([b'#'; _]);
            padded[..text.len()].copy_from_slice(text);
            padded
        }))
    }

    /// The `N` bytes that start `bytes` bytes after `mark`. `bytes + N` must be at most [`SLACK`].
    #[inline(always)]
    pub fn after<const N: usize>(self, mark: Mark, bytes: usize) -> &'a [u8; N] {
        let Some(text) = self.0.get(mark as usize..mark as usize + SLACK) else {
            unreachable!("a mark is within its span")
        };
        text[bytes.min(SLACK - N)..].first_chunk().unwrap_or(&[0; N])
    }

    /// The 16 bytes that start `bytes` bytes after each of two marks, in one vector.
    #[inline(always)]
    pub fn two<S: Simd>(self, simd: S, [one, other]: [Mark; 2], bytes: usize) -> u8x32<S> {
        u8x16::from_slice(simd, self.after::<16>(one, bytes))
            .combine(u8x16::from_slice(simd, self.after::<16>(other, bytes)))
    }

    /// Stores the offsets of up to [`BATCH`] lines that begin with `#` in `marks`, and returns
    /// their number.
    #[inline(always)]
    pub fn find_marks<S: Simd>(self, simd: S, marks: &mut Marks) -> usize {
        marks[0] = 0;
        let (mut count, mut window) = (usize::from(self.0[0] == b'#'), 1);
        let bytes = |at: usize| u8x64::from_slice(simd, &self.0[at..at + WINDOW]);
        while window < BYTES - WINDOW && count < BATCH {
            let room = &mut marks[count..count + WINDOW];
            let mut found =
                (bytes(window - 1).simd_eq(b'\n') & bytes(window).simd_eq(b'#')).to_bitmask();
            count += found.count_ones() as usize;
            let mut fill = |marks: &mut [Mark]| {
                for mark in marks {
                    *mark = window as Mark + found.trailing_zeros() as Mark;
                    found &= found.wrapping_sub(1);
                }
                found != 0
            };
            // A fixed number of marks is written, even if there are fewer, because a CPU cannot
            // predict the real number.
            if fill(&mut room[..USUAL]) {
                room[USUAL..].chunks_mut(USUAL).all(fill);
            }
            window += WINDOW;
        }
        // Marks are read in whole groups, so the last group is padded with the mark of a real
        // timestamp.
        let count = count.min(BATCH);
        let filler = marks[count.saturating_sub(2)];
        marks[count..count + WINDOW].fill(filler);
        count
    }
}

/// A vector with `bytes` in both 128-bit blocks.
#[inline(always)]
pub(super) fn blocks<S: Simd>(simd: S, bytes: &[u8; 16]) -> u8x32<S> {
    u8x32::block_splat(u8x16::from_slice(simd, bytes))
}
