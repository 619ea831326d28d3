//! Some kilobytes of a VCD, and where its times' lines are.

use fearless_simd::{prelude::*, u8x16, u8x32, u8x64};

/// The bytes of a span, which fit a core's first cache with all that is made of them.
const BYTES: usize = 8 << 10;
/// The bytes after those that may be read, so that no offset within them needs a check.
const SLACK: usize = 128;
/// The most instants that are read at a time.
pub(super) const BATCH: usize = 512;
const WINDOW: usize = 64;
/// The times that a window has, but for one of very short times.
const USUAL: usize = 4;

/// An offset into a span.
pub(super) type Mark = u32;
pub(super) type Marks = [Mark; BATCH + WINDOW];
pub(super) type Text = [u8; BYTES + SLACK];

/// It starts at a line.
#[derive(Clone, Copy)]
pub(super) struct Span<'a>(pub &'a Text);

impl<'a> Span<'a> {
    /// The start of `text`. If that is short, it is copied to `padded`, and a `#` marks its end.
    pub fn of(text: &'a [u8], padded: &'a mut Option<Text>) -> Span<'a> {
        Span(text.first_chunk().unwrap_or_else(|| {
            let padded = padded.insert([b'#'; _]);
            padded[..text.len()].copy_from_slice(text);
            padded
        }))
    }

    /// The `N` bytes that start some `bytes` after `mark`, which together are within the slack.
    #[inline(always)]
    pub fn after<const N: usize>(self, mark: Mark, bytes: usize) -> &'a [u8; N] {
        let Some(text) = self.0.get(mark as usize..mark as usize + SLACK) else {
            unreachable!("a mark is within its span")
        };
        text[bytes.min(SLACK - N)..].first_chunk().unwrap_or(&[0; N])
    }

    /// The block that starts some `bytes` after each of two `marks`.
    #[inline(always)]
    pub fn two<S: Simd>(self, simd: S, [one, other]: [Mark; 2], bytes: usize) -> u8x32<S> {
        u8x16::from_slice(simd, self.after::<16>(one, bytes))
            .combine(u8x16::from_slice(simd, self.after::<16>(other, bytes)))
    }

    /// Finds the lines that begin with `#`, up to a batch of them, and returns how many.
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
            // More are written than there are, since no CPU can predict how many.
            if fill(&mut room[..USUAL]) {
                room[USUAL..].chunks_mut(USUAL).all(fill);
            }
            window += WINDOW;
        }
        // Whole groups are read, so the last is filled up with a line that is like the others.
        let count = count.min(BATCH);
        let filler = marks[count.saturating_sub(2)];
        marks[count..count + WINDOW].fill(filler);
        count
    }
}

/// `bytes` in both blocks of a vector.
#[inline(always)]
pub(super) fn blocks<S: Simd>(simd: S, bytes: &[u8; 16]) -> u8x32<S> {
    u8x32::block_splat(u8x16::from_slice(simd, bytes))
}
