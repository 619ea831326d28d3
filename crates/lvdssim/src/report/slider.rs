//! The frames that the page's slider shows, and the frame at which it opens.

use std::io::Result;

use lvdssim_link::Picture;
use lvdssim_panel::Optical;
use lvdssim_receive::{KeptFrame, Report};
use minijinja::Value;
use serde::Serialize;

use crate::png;

/// The number of bytes that the frames of the slider may add to a page, besides those that are next
/// to the first fault.
const MAX_BYTES: usize = 4 << 20;

#[derive(Serialize)]
pub struct Slider {
    frames: Vec<Frame>,
    /// The index in `frames` of the frame that the page shows when it opens.
    opening: usize,
    /// The number of complete frames in the capture, if some are left out.
    thinned_from: Option<u64>,
}

#[derive(Serialize)]
struct Frame {
    label: String,
    /// `error`, `warning` or nothing.
    class: String,
    width: u32,
    height: u32,
    /// The role and the PNG file of each pane that has a picture of its own. The opening frame has
    /// none, since the panes already hold its pictures.
    panes: Vec<(&'static str, Value)>,
    /// True if the frame is the expected picture, which is then not stored again.
    is_right: bool,
    #[serde(skip)]
    is_needed: bool,
    #[serde(skip)]
    is_opening: bool,
}

/// The first frame with a wrong picture, or else the frame in which the first finding occurs.
fn opening(report: &Report) -> Option<&KeptFrame> {
    let frames = || report.kept_frames.iter();
    let severity = |frame: &&KeptFrame| frame.fault.map(|(_, severity)| severity);
    let wrong = frames().filter(|frame| frame.fault.is_some()).min_by_key(severity);
    let finding = report.findings.first().filter(|finding| finding.fails(true));
    let has_finding = |frame: &&KeptFrame| {
        let time = finding.and_then(|finding| finding.time);
        frame.time.as_ref().zip(time).is_some_and(|(span, time)| span.contains(&time))
    };
    wrong.or(frames().find(has_finding)).or(frames().next())
}

/// The first wrong frame or else the first frame, and the picture that it should show, both at full
/// size.
pub fn main_pictures(report: &Report) -> [Option<&Picture>; 2] {
    match opening(report).filter(|frame| frame.fault.is_some()) {
        Some(frame) => [Some(&*frame.shown), frame.expected.as_deref()],
        None => [report.shown.as_ref(), report.expected.as_deref()],
    }
}

impl Slider {
    /// Returns `None` unless the capture has several frames. `names` are those of the sequence.
    pub fn of(
        report: &Report,
        names: &[String],
        depth: u8,
        optical: Option<Optical>,
    ) -> Result<Option<Slider>> {
        let (Some(opening), [first, _, ..]) = (opening(report), &report.kept_frames[..]) else {
            return Ok(None);
        };
        let main = if opening.fault.is_some() { opening } else { first };
        let mut frames = Vec::new();
        for kept in &report.kept_frames {
            let is_main = std::ptr::eq(kept, main);
            let is_opening = std::ptr::eq(kept, opening);
            frames.push(Frame {
                label: label(kept, names, !is_main && kept.shown.size() != kept.size),
                class: kept.fault.map(|(_, severity)| severity.to_string()).unwrap_or_default(),
                width: kept.size.0,
                height: kept.size.1,
                panes: if is_main { Vec::new() } else { panes(kept, depth, optical)? },
                is_right: kept.expected.is_some() && kept.fault.is_none(),
                is_needed: is_main || kept.is_near_fault || is_opening,
                is_opening,
            });
        }
        while optional_bytes(&frames) > MAX_BYTES {
            // Drop every second frame that is not needed.
            let mut keeps = true;
            frames.retain(|frame| {
                keeps ^= !frame.is_needed;
                frame.is_needed || keeps
            });
        }
        let opening = frames.iter().position(|frame| frame.is_opening).unwrap_or(0);
        let thinned_from = (report.frames > frames.len() as u64).then_some(report.frames);
        Ok(Some(Slider { frames, opening, thinned_from }))
    }
}

fn optional_bytes(frames: &[Frame]) -> usize {
    let panes = frames.iter().filter(|frame| !frame.is_needed).flat_map(|frame| &frame.panes);
    panes.filter_map(|(_, png)| png.as_str()).map(str::len).sum()
}

fn label(frame: &KeptFrame, names: &[String], is_reduced: bool) -> String {
    let number =
        frame.number.map_or("The unfinished frame".into(), |number| format!("Frame {number}"));
    let picture = match frame.picture.and_then(|index| Some((index, names.get(index)?))) {
        Some((index, name)) => format!("picture {index} ({name})"),
        None => "the expected picture".into(),
    };
    let result = match (frame.fault, &frame.expected) {
        (Some((code, _)), _) => format!("is not {picture}: {code}"),
        (None, Some(_)) => format!("is {picture}"),
        (None, None) => "was not compared with a picture".into(),
    };
    format!("{number} {result}{}", if is_reduced { "; shown at a reduced size" } else { "" })
}

fn panes(
    frame: &KeptFrame,
    depth: u8,
    optical: Option<Optical>,
) -> Result<Vec<(&'static str, Value)>> {
    let mut panes = vec![("shown", png::base64(&frame.shown)?)];
    if let Some(expected) = frame.expected.as_ref().filter(|&expected| *expected != frame.shown) {
        let (differences, _) = png::differences(&frame.shown, expected, depth);
        panes.push(("expected", png::base64(expected)?));
        panes.push(("differences", png::base64(&differences)?));
    }
    if let Some(optical) = optical {
        panes.push(("as-seen", png::base64(&optical.as_seen(&frame.shown))?));
    }
    Ok(panes)
}
