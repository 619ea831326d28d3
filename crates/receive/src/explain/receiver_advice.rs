//! Fixes for a design that receives the link. Its pixel bus is judged by the same rules as a
//! transmitter's. But its timing and colors come from the link, so the causes are different.

use lvdssim_link::{Bit, Mapping};

use super::table::rows::MeasuredSlot;
use crate::finding::{Code, Finding, Value};

const TIMING_FIX: &str = "check the receiver's word alignment with the clock word 1100011, its \
    lane order, and the polarity of lane 2, which carries DE and the syncs";
const COLOR_FIX: &str = "check the receiver's polarity and word alignment on each lane, and that \
    it unpacks the transmitter's mapping (VESA or JEIDA)";

/// Replaces the fixes of `findings` by fixes for a receiver. `slots` is the slot table of a wrong
/// frame, packed with `mapping`.
pub(super) fn replace(findings: &mut [Finding], mapping: Option<Mapping>, slots: &[MeasuredSlot]) {
    use Code::*;
    for finding in findings {
        let fix = match finding.code {
            // The receiver may be at fault only if DE gave no line at all.
            Incomplete if finding.measured != Some(Value::Number(0.0)) => continue,
            Incomplete | LinkLost | LineLength | FrameLength | HActive | VActive | HTotal
            | VTotal | SyncSwap | SyncPolarity | SyncOverlap | SyncTiming => TIMING_FIX.to_owned(),
            PixelMismatch | ColorOrder | ColorDepth | Code::Mapping => mapping
                .and_then(|mapping| fix_for_one_lane(mapping, slots))
                .unwrap_or(COLOR_FIX.into()),
            _ => continue,
        };
        *finding = finding.clone().with_fix(fix);
    }
}

/// The fix for the case that all wrong bits are on one lane, in some mapping with the same depth as
/// `packed`.
fn fix_for_one_lane(packed: Mapping, slots: &[MeasuredSlot]) -> Option<String> {
    let wrong: Vec<&MeasuredSlot> = slots.iter().filter(|slot| slot.wrong_pixels > 0).collect();
    let has_all =
        |bits: &[Bit]| wrong.len() > 1 && wrong.iter().all(|slot| bits.contains(&slot.wanted));
    let (mapping, lane) = Mapping::all()
        .filter(|mapping| mapping.depth() == packed.depth())
        .flat_map(|mapping| (0..mapping.lanes()).map(move |lane| (mapping, lane)))
        .find(|(mapping, lane)| has_all(&mapping.slots(*lane)))?;
    let what = if wrong.iter().all(|slot| slot.inverted) {
        "polarity"
    } else {
        "word alignment and polarity"
    };
    Some(format!(
        "in {mapping}, all the wrong bits arrive on lane {lane}, so check the receiver's {what} \
         for that lane"
    ))
}
