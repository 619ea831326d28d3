//! | Code | The screen | The cause | The fix |
//! |---|---|---|---|
//! | `pixel-mismatch` | Colored fringes at edges, and lines in gradients | Some bits are one clock late or early | Give them the same pipeline delay as the other bits |
//! | `pixel-mismatch` | Bands or a tint | Some bits are constant, inverted or exchanged | Trace those bits back through the lane mapping |

use lvdssim_link::Bit;

use super::cause::Cause;
use super::causes::bit_faults::{BitFault, Group, Kind};
use super::causes::pattern::Pattern;
use super::table::source;
use super::unexplained::Mismatch;
use crate::finding::{Code, Finding};
use crate::measure::frame::FrameStatus;
use crate::pins::{Pins, pin_set};
use crate::rules::names::Names;
use crate::text;

/// The maximum number of bits that a message lists: one color of the deepest mapping.
const MAX_LISTED: usize = 10;

/// The bit that the mapping of `pattern` has in `slot` of the lane with index `lane`.
fn bit(pattern: &Pattern, lane: usize, slot: usize) -> Bit {
    pattern.encoding.mapping.slots(pattern.wiring.lane(lane).1)[slot]
}

/// Records that `finding` is about the wires that carry `lanes`, which are indexes in `pattern`.
fn on_lanes(
    finding: Finding,
    pattern: &Pattern,
    pins: Option<&Pins>,
    lanes: impl Iterator<Item = usize>,
) -> Finding {
    let wiring = &pattern.wiring;
    finding.on_pins(Names { wiring, pins }, pin_set(lanes.map(|lane| wiring.routes[lane].plane)))
}

/// Calls `describe` with the `faults` of each channel, and joins the results. If the results are
/// equal, the text is given once, without the names of the channels.
fn by_channel(
    pattern: &Pattern,
    faults: &[BitFault],
    describe: impl Fn(Vec<&BitFault>) -> String,
) -> String {
    let wiring = &pattern.wiring;
    let describe_channel = |channel: usize| {
        describe(faults.iter().filter(|fault| wiring.lane(fault.lane).0 == channel).collect())
    };
    let parts: Vec<String> = (0..wiring.channels.count()).map(describe_channel).collect();
    if parts.iter().all(|part| *part == parts[0]) {
        return parts[0].clone();
    }
    let named =
        |(channel, part)| Some(format!("{part} of the {} channel", wiring.channels.name(channel)?));
    parts
        .iter()
        .enumerate()
        .filter(|(_, part)| !part.is_empty())
        .filter_map(named)
        .collect::<Vec<_>>()
        .join(", and ")
}

/// One cause for each group of bit faults. `has_no_other_fault` is true if the frame is correct
/// except for these groups.
pub(super) fn causes(
    pattern: &Pattern,
    pins: Option<&Pins>,
    has_no_other_fault: bool,
) -> Vec<Cause> {
    let prefix = if has_no_other_fault && pattern.groups.len() == 1 {
        "the picture is wrong only in"
    } else {
        "the picture is wrong in"
    };
    pattern.groups.iter().filter_map(|group| cause(pattern, pins, group, prefix)).collect()
}

fn cause(
    pattern: &Pattern,
    pins: Option<&Pins>,
    Group { kind, faults }: &Group,
    prefix: &str,
) -> Option<Cause> {
    let channels = pattern.wiring.channels.count() as i64;
    let depth = pattern.encoding.mapping.depth();
    let bit_of = |fault: &BitFault| bit(pattern, fault.lane, fault.slot);
    let bits =
        by_channel(pattern, faults, |faults| text::bits(faults.into_iter().map(bit_of).collect()));
    let carries = |fault: &BitFault| {
        let BitFault { wanted, carries, .. } = *fault;
        let late = wanted.placement.x - carries.placement.x;
        format!(
            "{} (which carries {}{}{})",
            bit_of(fault),
            if carries.inverted { "inverted " } else { "" },
            source::name(carries.bit, depth),
            match late {
                _ if carries.placement == wanted.placement => String::new(),
                _ if carries.placement != wanted.placement.later(late) =>
                    " of another pixel".into(),
                _ => format!(", {}", text::pixels_late(late, channels)),
            }
        )
    };
    let error = |what: String, effect: &str| {
        Finding::error(Code::PixelMismatch, format!("{prefix} {what}, which gives {effect}"))
    };
    let trace = "trace each such bit back through the lane mapping";
    let (how, finding) = match *kind {
        Kind::Unexplained => return None,
        Kind::Stuck(is_high) => {
            let level = format!("always {}", u8::from(is_high));
            let finding = error(format!("{bits} ({level})"), "bands or a tint").with_fix(trace);
            (level, finding)
        }
        Kind::Inverted => {
            let finding = error(format!("{bits} (inverted)"), "bands of false color");
            ("inverted".into(), finding.with_fix(trace))
        }
        Kind::Late(pixels) => {
            let late = text::pixels_late(pixels, channels);
            let finding = error(format!("{bits} ({late})"), "colored fringes at edges")
                .with_fix("give every bit of a pixel the same pipeline delay")
                .with_values(pixels as f64, 0.0, "pixels");
            (late, finding)
        }
        Kind::Crossed | Kind::Elsewhere => {
            let each = by_channel(pattern, faults, |mut faults| {
                faults.sort_by_key(|fault| text::rank(bit_of(fault)));
                match faults.len() {
                    0..=MAX_LISTED => text::list(faults.into_iter().map(carries)),
                    count => format!("{count} slots that carry other bits (see the slot table)"),
                }
            });
            let finding = error(each, "bands of false color");
            ("miswired".into(), finding.with_fix("put each bit in its correct slot"))
        }
    };
    let finding = on_lanes(finding, pattern, pins, faults.iter().map(|fault| fault.lane));
    Some(Cause::new(format!("{bits} being {how}"), finding))
}

/// The finding for the wrong pixels that `pattern` does not explain, in a frame of the given size.
pub(super) fn mismatch(
    pattern: &Pattern,
    pins: Option<&Pins>,
    mismatch: &Mismatch,
    (width, height): (u32, u32),
    frame: FrameStatus,
) -> Finding {
    let Mismatch { pixels, first: (x, y), values: [wanted, got], .. } = *mismatch;
    let spans = [(&mismatch.columns, width, "column"), (&mismatch.lines, height, "line")].map(
        |(range, all, unit)| match range.clone().into_inner() {
            (start, end) if start == end => Some(format!("{unit} {start}")),
            (start, end) => {
                (2 * (end - start) < all as usize).then(|| format!("{unit}s {start} to {end}"))
            }
        },
    );
    let spans = text::list(spans.into_iter().flatten());
    let all = u64::from(width) * u64::from(height);
    let differ = if pixels == 1 { "differs" } else { "differ" };
    let mut summary = format!("{pixels} of {all} pixels of {frame} {differ}");
    if !spans.is_empty() && pixels > 1 {
        summary += &format!(", all in {spans}");
    }
    let mut bits: Vec<Bit> =
        mismatch.slots.iter().map(|&(lane, slot)| bit(pattern, lane, slot)).collect();
    bits.sort_by_key(|&bit| text::rank(bit));
    bits.dedup();
    let few_bits = bits.len() <= MAX_LISTED;
    if few_bits {
        summary += &format!(", only in {}", text::bits(bits));
    }
    summary += &format!("; the first is at {x},{y}, and is {got:?} instead of {wanted:?}");
    let fix = match mismatch.source {
        Some((0, -1)) => "update y earlier, since the wrong pixels show the line above",
        Some((0, _)) => "update y later, since the wrong pixels show the line below",
        Some(_) => "check the pipeline delay there, since the wrong pixels show their neighbors",
        None if few_bits && spans.is_empty() => {
            "check those bits in the lane mapping, and any dithering"
        }
        None if 2 * pixels > all => {
            "check that this is the right picture, scaled and dithered as in the design"
        }
        None => "check the pixel source there",
    };
    let finding = Finding::error(Code::PixelMismatch, summary)
        .with_fix(fix)
        .with_values(pixels, 0.0, "pixels");
    if few_bits {
        on_lanes(finding, pattern, pins, mismatch.slots.iter().map(|&(lane, _)| lane))
    } else {
        finding
    }
}
