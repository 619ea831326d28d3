//! Keeps a bounded number of small pictures of the frames, for a report to show.

use std::ops::Range;
use std::sync::Arc;

use lvdssim_link::{Picoseconds, Picture};

use super::frame_view::{FrameView, Outcome};
use crate::finding::{Code, Severity};

/// The maximum number of frames that are kept.
const MAX_FRAMES: usize = 64;
/// The maximum number of pixels in a picture, except for the first frames with a fault.
const MAX_PIXELS: u64 = 1 << 16;

/// One of the frames that a [`Report`](crate::Report) keeps. Of a long capture, only the frames
/// around the first fault and an even selection of the others are kept.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct KeptFrame {
    /// The frame's number among the complete frames, or `None` if it is unfinished.
    pub number: Option<u64>,
    /// The time from the start of the blanking before the frame to the end of its last line.
    pub time: Option<Range<Picoseconds>>,
    /// The width and height of the frame. The pictures may be scaled down from that size.
    pub size: (u32, u32),
    /// What the panel shows.
    pub shown: Arc<Picture>,
    /// The picture that the frame should show. `None` if the frame was not compared.
    pub expected: Option<Arc<Picture>>,
    /// The index of that picture, if it is part of a sequence.
    pub picture: Option<usize>,
    /// How the frame differs from that picture, if it does.
    pub fault: Option<(Code, Severity)>,
    /// True for the first frame with an error or a warning, and for its neighbors.
    pub is_near_fault: bool,
}

#[derive(Default)]
pub(crate) struct KeptFrames {
    pub frames: Vec<KeptFrame>,
    /// A frame is kept if its number has at least this many trailing zeros.
    thinning: u32,
    /// The most serious fault so far.
    worst: Option<Severity>,
    /// True if the previous frame was the first with a fault of its severity.
    follows_fault: bool,
}

impl KeptFrames {
    pub(super) fn add(&mut self, view: FrameView, outcome: &Outcome) {
        let FrameView { tape, frame, .. } = view;
        if frame.number().is_none() && outcome.fault.is_none() {
            return;
        }
        let severity = outcome.fault.map(|(_, severity)| severity);
        let is_first_fault = severity.is_some_and(|new| self.worst.is_none_or(|worst| new < worst));
        if is_first_fault {
            self.worst = severity;
            if let Some(previous) = self.frames.last_mut() {
                previous.is_near_fault = true;
            }
        }
        if self.frames.len() >= MAX_FRAMES {
            self.thinning += 1;
        }
        let is_selected = |number: u64| number.trailing_zeros() >= self.thinning;
        self.frames.retain(|kept| kept.is_near_fault || kept.number.is_some_and(is_selected));

        let size = view.reading.size(frame);
        let max_pixels = if is_first_fault { u64::MAX } else { MAX_PIXELS };
        let shown = reduced(&view.picture(), size, max_pixels);
        let expected = outcome.expected.as_ref().map(|expected| match outcome.fault {
            Some(_) => reduced(expected, size, max_pixels),
            None => shown.clone(),
        });
        let time = tape.time(frame.lead.max(tape.start), 0).zip(tape.time(frame.end(), 0));
        self.frames.push(KeptFrame {
            number: frame.number(),
            time: time.map(|(start, end)| start..end),
            size,
            shown,
            expected,
            picture: outcome.index,
            fault: outcome.fault,
            is_near_fault: is_first_fault
                | std::mem::replace(&mut self.follows_fault, is_first_fault),
        });
    }
}

/// The top left part of `picture` that has the given size, with only every nth line and column, so
/// that it has at most `max_pixels` pixels.
fn reduced(picture: &Picture, (width, height): (u32, u32), max_pixels: u64) -> Arc<Picture> {
    let step = (u64::from(width) * u64::from(height)).div_ceil(max_pixels) as f64;
    let step = (step.sqrt().ceil() as u32).max(1);
    let [width, height] = [width, height].map(|length| length.div_ceil(step));
    let pixel = |x: u32, y: u32, depth| picture.pixel(x * step, y * step, depth);
    Arc::new(if picture.is_ten_bit() {
        Picture::from_fn_10(width, height, |x, y| pixel(x, y, 10))
    } else {
        Picture::from_fn(width, height, |x, y| pixel(x, y, 8).map(|value| value as u8))
    })
}
