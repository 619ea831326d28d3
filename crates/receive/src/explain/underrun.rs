//! | Code | The screen | The cause | The fix |
//! |---|---|---|---|
//! | `pixel-shift` | The picture is right down to some line, and shifted below it | The pixel stream stalls and then continues late, as after a FIFO underrun, or loses pixels and continues early, as after an overflow | Fill the FIFO before DE rises, and never let it run empty or overflow |
//! | `pixel-mismatch` | Streaks, or one color from some line on | The pixel stream runs dry, and its pixels are lost | Make the source deliver a pixel for every clock of DE |

use super::stream::{BreakKind, BrokenStream};
use crate::finding::{Code, Finding};
use crate::measure::frame::FrameStatus;
use crate::text;

const UNDERRUN_FIX: &str = "fill the FIFO before DE rises, and make it deeper or its source faster, \
    so that it never runs empty";

pub(super) fn finding(broken: &BrokenStream, frame: FrameStatus) -> Finding {
    let BrokenStream { place: (x, y), count, late_at_end, .. } = *broken;
    let start =
        format!("in {frame}, the pixel stream is in step until pixel {x} of line {y}, where it");
    let pixels = |count: u64| text::count(count, "pixel");
    let from_there = |late: i64| match (count, late_at_end == late) {
        (1, true) => format!("is {} from there on", text::pixels_late(late, 1)),
        (1, false) => format!("is {} until a later line", text::lateness(late > 0)),
        _ => format!("is then {}", text::lateness(late > 0)),
    };
    let finding = match broken.kind {
        BreakKind::Stall(length) => {
            let summary = format!(
                "{start} stalls for {}, and {}, as after a FIFO underrun",
                pixels(length),
                from_there(length as i64)
            );
            let finding = Finding::error(Code::PixelShift, summary).with_fix(UNDERRUN_FIX);
            finding.with_values(length, 0u64, "pixels")
        }
        BreakKind::Dry { pixels: length, is_black } => {
            let color = if is_black { "is black" } else { "keeps one color" };
            let summary = format!(
                "{start} runs dry and {color} for {}, as in a FIFO underrun",
                pixels(length)
            );
            let finding = Finding::error(Code::PixelMismatch, summary).with_fix(UNDERRUN_FIX);
            finding.with_values(length, 0u64, "pixels")
        }
        BreakKind::Skip(length) => {
            let summary = format!(
                "{start} loses {}, and {}, as after a FIFO overflow",
                pixels(length),
                from_there(-(length as i64))
            );
            let fix = "make the source wait while the FIFO is full, and read the FIFO only while DE \
                       is asserted";
            let finding = Finding::error(Code::PixelShift, summary).with_fix(fix);
            finding.with_values(-(length as f64), 0.0, "pixels")
        }
    };
    match count {
        1 => finding,
        _ => finding.with_detail(format!("The stream breaks {count} times in this frame")),
    }
}
