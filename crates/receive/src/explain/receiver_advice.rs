//! What to change in a receiver. Its pixel bus is judged by the same rules as a transmitter's, but
//! its timing and its colors come from the link, so the causes are others.

use lvdssim_link::{Bit, Mapping};

use super::table::rows::MeasuredSlot;
use crate::finding::{Code, Finding};

const OF_RASTER: &str = "a receiver takes DE and the syncs from lane 2, so check its word alignment \
    against the clock lane's 1100011, the order of its lanes, and the polarity of lane 2";
const OF_COLORS: &str = "check the receiver's polarity and word alignment on each lane, and that it \
    unpacks the sender's mapping (VESA or JEIDA)";

/// Replaces the advice of `findings`. `slots` are those of a wrong frame, packed with `mapping`.
pub(super) fn replace(findings: &mut [Finding], mapping: Option<Mapping>, slots: &[MeasuredSlot]) {
    use Code::*;
    for finding in findings {
        let advice = match finding.code {
            Incomplete if !finding.message.starts_with("DE") => continue,
            Incomplete | LinkLost | LineLength | FrameLength | HActive | VActive | HTotal
            | VTotal | SyncSwap | SyncPolarity | SyncOverlap | SyncTiming => OF_RASTER.to_owned(),
            PixelMismatch | ColorOrder | ColorDepth | Code::Mapping => {
                mapping.and_then(|mapping| of_one_lane(mapping, slots)).unwrap_or(OF_COLORS.into())
            }
            _ => continue,
        };
        let what = finding.message.split(": ").next().unwrap_or_default();
        finding.message = format!("{what}: {advice}");
    }
}

/// The advice if, in a mapping as deep as `packed`, one lane carries all the wrong bits.
fn of_one_lane(packed: Mapping, slots: &[MeasuredSlot]) -> Option<String> {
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
        "in {mapping} those bits all arrive on lane {lane}, so check the receiver's {what} for that lane"
    ))
}
