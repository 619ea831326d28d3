//! Finds which pictures of a sequence one frame shows.

use std::sync::Arc;

use lvdssim_link::Picture;

use crate::error::Error;
use crate::expected::ExpectedPictures;
use crate::expected::likeness::{self, Likeness};
use crate::measure::sequence::{Occurrence, Tear};
use crate::receiver::frame_view::FrameView;

/// The two pictures of a torn frame are at most this far apart in the sequence.
const MAX_TEAR_DISTANCE: isize = 2;

/// One frame, and the pictures that it may show.
pub(super) struct Search<'a, 'b> {
    pub view: FrameView<'a>,
    pub expected: &'a mut ExpectedPictures<'b>,
    /// The size of a complete frame.
    pub size: (u32, u32),
    /// The frame's number as the design counts it, on which temporal dither depends.
    pub number: u64,
}

/// The result of [`Search::around`].
pub(super) enum Found {
    /// The frame shows this picture.
    Exactly(usize),
    /// The frame shows no picture, and is most similar to this one.
    Nearest(usize),
}

impl Search<'_, '_> {
    pub fn count(&self) -> usize {
        self.view.requirements.options.picture_count()
    }

    /// The index `offset` places after `index`. The first picture follows the last.
    pub fn step(&self, index: usize, offset: isize) -> usize {
        (index as isize + offset).rem_euclid(self.count() as isize) as usize
    }

    pub fn picture(&mut self, index: usize) -> Result<Arc<Picture>, Error> {
        let depth = self.view.reading.mapping.depth();
        let picture = self.expected.get(self.size, depth, index, self.number)?;
        picture.ok_or_else(|| Error::Caller("there is no expected picture".into()))
    }

    pub fn shows(&mut self, index: usize) -> Result<bool, Error> {
        Ok(self.view.shows(&*self.picture(index)?))
    }

    /// Compares the frame with up to `limit` pictures, the nearest to `due` first.
    pub fn around(&mut self, due: usize, limit: usize) -> Result<Found, Error> {
        let FrameView { reading, tape, frame, .. } = self.view;
        let likeness = Likeness::new(reading, tape, frame);
        let depth = reading.mapping.depth();
        let mut distances = Vec::new();
        for tried in 0..self.count().min(limit) as isize {
            let index = self.step(due, if tried % 2 == 1 { tried / 2 + 1 } else { -tried / 2 });
            let picture = self.picture(index)?;
            if self.view.shows(&picture) {
                return Ok(Found::Exactly(index));
            }
            distances.push((index, likeness.distance(|x, y| picture.pixel(x, y, depth))));
        }
        Ok(Found::Nearest(likeness::nearest(&distances).unwrap_or(due)))
    }

    /// The tear, if one part of the frame is the picture `index`, and the other is a neighbor of it.
    pub fn tear(&mut self, index: usize) -> Result<Option<Tear>, Error> {
        let Some(wrong) = self.view.compare(&*self.picture(index)?) else { return Ok(None) };
        for offset in (1..=MAX_TEAR_DISTANCE).flat_map(|distance| [-distance, distance]) {
            let other = self.step(index, offset);
            let Some(other_wrong) = self.view.compare(&*self.picture(other)?) else { continue };
            let parts = [(index, wrong), (other, other_wrong)];
            for [(upper, upper_wrong), (lower, lower_wrong)] in [parts, [parts[1], parts[0]]] {
                let (last_x, last_y) = lower_wrong.last;
                let (x, y) = upper_wrong.first;
                if (last_y, last_x) < (y, x) {
                    let at = Occurrence { excerpt: self.view.excerpt((x, y)), ..self.here(upper) };
                    return Ok(Some(Tear { at, lower, lines: [last_y, y] }));
                }
            }
        }
        Ok(None)
    }

    /// Equal pictures allow several starts. Given that the `frames` before this one were the
    /// pictures from `start` on, finds a later start that fits them and this frame too.
    pub fn later_start(&mut self, start: usize, frames: usize) -> Result<Option<usize>, Error> {
        'starts: for later in start + 1..self.count() {
            if !self.shows(self.step(later, frames as isize))? {
                continue;
            }
            for earlier in (0..frames.min(self.count()) as isize).rev() {
                if !self.are_equal([start, later].map(|first| self.step(first, earlier)))? {
                    continue 'starts;
                }
            }
            return Ok(Some(later));
        }
        Ok(None)
    }

    /// True if two pictures are equal in the bits that the link carries.
    fn are_equal(&mut self, [one, other]: [usize; 2]) -> Result<bool, Error> {
        let one = self.picture(one)?;
        let other = self.picture(other)?;
        let (width, height) = self.size;
        let depth = self.view.reading.mapping.depth();
        let is_equal = |x, y| one.pixel(x, y, depth) == other.pixel(x, y, depth);
        Ok(one == other || (0..height).all(|y| (0..width).all(|x| is_equal(x, y))))
    }

    /// True if every pixel of the frame has the same color.
    pub fn is_blank(&self) -> bool {
        let shown = self.view.picture();
        let pixels = shown.rgb8().as_chunks::<3>().0;
        pixels.iter().all(|pixel| *pixel == pixels[0])
    }

    /// This frame as one occurrence, in which it shows `picture`.
    pub fn here(&self, picture: usize) -> Occurrence {
        let excerpt = self.view.excerpt((0, 0));
        Occurrence { frame: self.view.frame.status, excerpt, picture, count: 1 }
    }
}
