//! | `pixel-mismatch` | Colored fringes at edges, and lines in gradients | Some bits are a clock late or early | Give them the same pipeline as the others |
//! | `pixel-mismatch` | Bands or a tint | Some bits are constant, inverted or exchanged | Follow them back through the packer |

use lvdssim_link::Bit;

use super::cause::Cause;
use super::causes::pattern::Pattern;
use super::causes::strays::{Group, Kind, Stray};
use super::table::source;
use super::unexplained::Mismatch;
use crate::finding::{Code, Finding};
use crate::measure::frame::FrameStatus;
use crate::text;

/// Up to this many bits are listed one by one: one color of the deepest mapping.
const LISTED: usize = 10;

/// What a pattern's mapping has in a slot of the lane at `lane`.
fn bit(pattern: &Pattern, lane: usize, slot: usize) -> Bit {
    pattern.encoding.mapping.slots(pattern.wiring.lane(lane).1)[slot]
}

/// What `describe` says of each channel's share of `items`: once if that is the same for both.
fn by_channel<T>(
    pattern: &Pattern,
    items: &[T],
    lane: fn(&T) -> usize,
    describe: impl Fn(Vec<&T>) -> String,
) -> String {
    let (wiring, channels) = (&pattern.wiring, pattern.wiring.channels);
    let of = |channel: usize| {
        describe(items.iter().filter(|&item| wiring.lane(lane(item)).0 == channel).collect())
    };
    let parts: Vec<String> = (0..channels.count()).map(of).collect();
    if parts.iter().all(|part| *part == parts[0]) {
        return parts[0].clone();
    }
    let named =
        |(channel, part)| Some(format!("{part} of the {} channel", channels.name(channel)?));
    parts
        .iter()
        .enumerate()
        .filter(|entry| !entry.1.is_empty())
        .filter_map(named)
        .collect::<Vec<_>>()
        .join(", and ")
}

/// The bits that are wrong by themselves. `is_all` says that nothing else is.
pub(super) fn causes(pattern: &Pattern, is_all: bool) -> Vec<Cause> {
    let lead = if is_all && pattern.groups.len() == 1 {
        "the picture is wrong only in"
    } else {
        "the picture is wrong in"
    };
    pattern.groups.iter().filter_map(|group| cause(pattern, group, lead)).collect()
}

fn cause(pattern: &Pattern, Group { kind, strays }: &Group, lead: &str) -> Option<Cause> {
    let (channels, depth) =
        (pattern.wiring.channels.count() as i64, pattern.encoding.mapping.depth());
    let of = |stray: &Stray| bit(pattern, stray.lane, stray.slot);
    let bits = by_channel(
        pattern,
        strays,
        |stray| stray.lane,
        |of_lane| text::bits(of_lane.into_iter().map(of).collect()),
    );
    let carries = |stray: &Stray| {
        let (wanted, carries) = (stray.wanted, stray.carries);
        let late = wanted.placement.x - carries.placement.x;
        format!(
            "{} (which carries {}{}{})",
            of(stray),
            if carries.inverted { "inverted " } else { "" },
            source::name(carries.bit, depth),
            match late {
                _ if carries.placement == wanted.placement => String::new(),
                _ if carries.placement != wanted.placement.later(late) =>
                    " of another place".into(),
                _ => format!(", {}", text::pixels_late(late, channels)),
            }
        )
    };
    let follow = "follow that back through the packer";
    let (how, what) = match *kind {
        Kind::Unexplained => return None,
        Kind::Stuck(is_high) => {
            let level = format!("always {}", u8::from(is_high));
            (level.clone(), format!("{bits} ({level}), which gives bands or a tint: {follow}"))
        }
        Kind::Inverted => (
            "inverted".into(),
            format!("{bits} (inverted), which gives bands of false color: {follow}"),
        ),
        Kind::Late(pixels) => {
            let late = text::pixels_late(pixels, channels);
            let fix = "give every bit of a pixel the same pipeline";
            (late.clone(), format!("{bits} ({late}), which fringes edges with false color: {fix}"))
        }
        Kind::Crossed | Kind::Elsewhere => {
            let each = by_channel(
                pattern,
                strays,
                |stray| stray.lane,
                |mut of_lane| {
                    of_lane.sort_by_key(|stray| text::rank(of(stray)));
                    match of_lane.len() {
                        0..=LISTED => text::list(of_lane.into_iter().map(carries)),
                        count => {
                            format!("{count} slots that carry other bits, as the slot table shows")
                        }
                    }
                },
            );
            (
                "miswired".into(),
                format!("{each}, which gives bands of false color: put each bit in its own slot"),
            )
        }
    };
    Some(Cause::new(Code::PixelMismatch, format!("{bits} {how}"), format!("{lead} {what}")))
}

/// The pixels that nothing explains, in a picture of this size.
pub(super) fn mismatch(
    pattern: &Pattern,
    mismatch: &Mismatch,
    (width, height): (u32, u32),
    frame: FrameStatus,
) -> Finding {
    let Mismatch { pixels, first: (x, y), values: [wanted, got], .. } = mismatch;
    let spans = [(&mismatch.columns, width, "column"), (&mismatch.lines, height, "line")].map(
        |(range, all, unit)| match range.clone().into_inner() {
            (start, end) if start == end => Some(format!("{unit} {start}")),
            (start, end) => {
                (2 * (end - start) < all as usize).then(|| format!("{unit}s {start} to {end}"))
            }
        },
    );
    let (spans, all) =
        (text::list(spans.into_iter().flatten()), u64::from(width) * u64::from(height));
    let mut message = format!("{pixels} of {all} pixels of {frame} differ");
    if !spans.is_empty() && *pixels > 1 {
        message += &format!(", all in {spans}");
    }
    let mut bits: Vec<Bit> =
        mismatch.slots.iter().map(|&(lane, slot)| bit(pattern, lane, slot)).collect();
    bits.sort_by_key(|&bit| text::rank(bit));
    bits.dedup();
    let few_bits = bits.len() <= LISTED;
    if few_bits {
        message += &format!(", only in {}", text::bits(bits));
    }
    message += &format!("; the first is at {x},{y}, with {got:?} for {wanted:?}");
    message += match mismatch.source {
        Some((0, -1)) => ": they show the line above, so y changes too late",
        Some((0, _)) => ": they show the line below, so y changes too early",
        Some(_) => ": they show the pixels beside them, so check the pipeline there",
        None if few_bits && spans.is_empty() => {
            ": check those bits in the packer, and any dithering"
        }
        None if 2 * pixels > all => {
            ": is this the right picture, fitted and dithered as in the design?"
        }
        None => ": check the pixel source there",
    };
    Finding::error(Code::PixelMismatch, message)
}
