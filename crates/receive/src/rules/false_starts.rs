//! | Code | The screen | The cause | The fix |
//! |---|---|---|---|
//! | `frame-length` | Black or torn for a time | Start-up has more lines than two frames have, but no complete frame. A warning in the first start-up, and an error after a stop | Keep DE low until the clock is steady and the counters run freely |

use super::inputs::Inputs;
use super::verdict::Verdict;
use crate::bounds::at_most;
use crate::finding::{Code, Finding, Severity};

/// The partial frames that a start-up may send: the end of one frame, and the start of another that
/// a reset cuts off.
const PARTIAL_FRAMES: u64 = 2;

pub(super) fn check(inputs: &Inputs, verdict: &mut Verdict) {
    let raster = &inputs.facts.raster;
    let Some(height) = raster.heights.usual() else { return };
    let kinds = [("start-up", Severity::Warning), ("a later start-up", Severity::Error)];
    for (start_up, (name, severity)) in raster.start_ups.iter().zip(kinds) {
        let max_lines = PARTIAL_FRAMES * height;
        let Some((lines, excerpt)) = start_up.over(max_lines) else { continue };
        let summary = format!(
            "{name} has {lines} lines that make no complete frame, where a frame has {height}"
        );
        let finding = Finding::new(Code::FrameLength, severity, summary)
            .with_fix("keep DE low until the clock is steady and the counters run freely")
            .with_values(*lines, at_most(max_lines as f64), "lines");
        verdict.find(finding.shown_by(excerpt));
    }
}
