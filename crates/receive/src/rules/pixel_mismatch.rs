//! | Code | The screen | The cause | The fix |
//! |---|---|---|---|
//! | `pixel-mismatch` | Another picture | Pixels differ from the expected picture in a way that no other finding explains. A warning if they differ only in a frame that is skipped because of its unknown levels | Check the pixel source. The message names the bits or the columns, if only some differ |

use super::inputs::Inputs;
use super::verdict::Verdict;
use crate::finding::{Code, Finding};
use crate::measure::pixels::{Wrong, WrongFrame};
use crate::text;

pub(super) fn check(inputs: &Inputs, verdict: &mut Verdict) {
    let Some(pixels) = inputs.pixels else { return verdict.cannot_check(Code::PixelMismatch) };
    let channels = inputs.names.wiring.channels.count() as u32;
    let describe = |WrongFrame {
                        tape, frame, wrong: Wrong { pixels, first: (x, y), .. }, ..
                    }: &WrongFrame| {
        let excerpt = tape.excerpt(frame.lines[*y as usize].start + u64::from(x / channels));
        let count = text::count(*pixels, "wrong pixel");
        (format!("{} has {count}, the first at {x},{y}", frame.status), excerpt)
    };
    if let Some((summary, excerpt)) = pixels.first_wrong.as_ref().map(describe) {
        let finding = Finding::error(Code::PixelMismatch, summary)
            .with_fix("check the pixel source at that position");
        verdict.find(finding.shown_by(&excerpt));
    }
    if let Some((summary, excerpt)) = pixels.wrong_in_start_up.as_ref().map(describe) {
        let finding = Finding::warning(Code::PixelMismatch, summary)
            .with_fix("keep DE low until the pixels are right")
            .with_detail("This frame counts as start-up, because it also has unknown levels");
        verdict.find(finding.shown_by(&excerpt));
    }
    if let Some(frame) = pixels.moved {
        verdict.note(format!(
            "{frame} differs from the first; if all frames should be equal, add {}",
            inputs.options.syntax.option("all_frames")
        ));
    }
}
