//! | `frame-length` | Black or torn for a time | Start-up has over two frames' worth of lines, and no frame of them is complete: a warning, or after a stop an error | Keep DE low until the clock is steady and the counters run freely |

use super::inputs::Inputs;
use super::verdict::Verdict;
use crate::finding::{Code, Finding, Severity};

/// A start-up may send the end of one frame, and the start of another that a reset cuts off.
const PARTIAL_FRAMES: u64 = 2;

pub(super) fn check(inputs: &Inputs, verdict: &mut Verdict) {
    let raster = &inputs.facts.raster;
    let Some(height) = raster.heights.usual() else { return };
    let kinds = [("start-up", Severity::Warning), ("a later start-up", Severity::Error)];
    for (start_up, (name, severity)) in raster.start_ups.iter().zip(kinds) {
        let Some((lines, excerpt)) = start_up.over(PARTIAL_FRAMES * height) else { continue };
        let message = format!(
            "{name} has {lines} lines that make no complete frame, where one has {height}: keep DE \
             low until the clock is steady and the counters run freely"
        );
        verdict.find(Finding::new(Code::FrameLength, severity, message).shown_by(excerpt));
    }
}
