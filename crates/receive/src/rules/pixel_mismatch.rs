//! | `pixel-mismatch` | Another picture | Pixels differ in a way that nothing else explains. A warning if only in a frame that is skipped for its unknown levels | The message names the bits or the columns, if only some differ |

use super::inputs::Inputs;
use super::verdict::Verdict;
use crate::finding::{Code, Finding};
use crate::measure::pixels::{Wrong, WrongFrame};
use crate::text;

pub(super) fn check(inputs: &Inputs, verdict: &mut Verdict) {
    let Some(pixels) = inputs.pixels else { return verdict.cannot_check(Code::PixelMismatch) };
    let channels = inputs.names.wiring.channels.count() as u32;
    let describe =
        |WrongFrame { tape, frame, wrong: Wrong { pixels, first: (x, y) }, .. }: &WrongFrame| {
            let excerpt = tape.excerpt(frame.lines[*y as usize].start + u64::from(x / channels));
            let count = text::count(*pixels, "wrong pixel");
            (format!("{} has {count}, the first at {x},{y}", frame.status), excerpt)
        };
    if let Some((what, excerpt)) = pixels.first_wrong.as_ref().map(describe) {
        let message = format!("{what}: check the pixel source there");
        verdict.find(Finding::error(Code::PixelMismatch, message).shown_by(&excerpt));
    }
    if let Some((what, excerpt)) = pixels.wrong_in_start_up.as_ref().map(describe) {
        let message = format!(
            "{what}, besides the unknown levels for which it counts as start-up: keep DE low until \
             the pixels are right"
        );
        verdict.find(Finding::warning(Code::PixelMismatch, message).shown_by(&excerpt));
    }
    if let Some(frame) = pixels.moved {
        verdict.note(format!(
            "{frame} differs from the first; if the picture should stand still, add --all-frames"
        ));
    }
}
