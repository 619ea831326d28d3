//! | Code | The screen | The cause | The fix |
//! |---|---|---|---|
//! | `mapping` | A recognizable picture, with strong bands of false color | VESA is sent in place of JEIDA, or the reverse | Use the panel's mapping |
//! | `mapping` | A quarter of the normal brightness | 18 bits are sent to a VESA 24-bit panel, which reads its top bits from the idle lane 3 | Send 24 bits, or set the panel to JEIDA |
//! | `color-order` | Two or three colors are exchanged, such as red and blue | The colors are in another order than RGB, such as BGR | Reorder the colors |
//! | `color-order` | Wrong hues, with colored fringes at edges | The stream of pixels has slipped by a byte | Start each frame on a pixel's first byte |
//! | `color-depth` | Gradients wrap around, or the picture is dim | Low bits are sent in place of high bits, or the reverse | Send each color's top bits |
//! | `color-depth` | Bands in gradients and a green tint, or dim and false colors | RGB565, or another narrow format, is sent as RGB666 or RGB888 | Align each color with the top bit, and send all the bits that the picture has |
//! | `color-depth` | Black and white are right, but gradients look like noise | A color's bits are in reverse order | Connect the color's top bit to the link's top bit |
//! | `channel-swap` | Jagged edges, and text that looks torn | The odd and even channels are exchanged | Send the first pixel on the odd channel |
//! | `pixel-shift` | The picture is shifted, with a wrong column at its edge | Color and DE have different latencies | Delay whichever is early |
//! | `pixel-mismatch` | The picture is mirrored, upside down or negative | x or y counts backward, or the colors are inverted | Count from the top left, and do not invert the colors |
//! | `pixel-mismatch` | Colored fringes at edges | On every lane, some slots are a word behind the others, because a gearbox or serializer mixes two words | Load all seven bits of a word at one clock edge |
//! | `pixel-mismatch` | Black | DE is right, but every pixel is black | Check the pixel source's reset, enable and memory |
//! | `pixel-mismatch` | Half the resolution, with every pixel shown twice | Both channels carry the same pixel | Send the second pixel of each clock on the even channel |

use lvdssim_link::{Bit, Color, Mapping, SLOTS};

use super::cause::Cause;
use super::causes::coloring::{Depth, Order, RGB565};
use super::causes::gearbox::Split;
use super::causes::geometry::{Geometry, Sharing};
use super::causes::pattern::Encoding;
use crate::finding::{Code, Finding};
use crate::text;

/// The faults of `encoding`, for a panel called `panel_name` that needs the mapping `wanted`.
pub(super) fn causes(encoding: Encoding, wanted: Mapping, panel_name: &str) -> Vec<Cause> {
    let Encoding { geometry, coloring, mapping, split } = encoding;
    let wrong_mapping = (mapping != wanted).then(|| other_mapping(mapping, wanted, panel_name));
    [
        wrong_mapping,
        order(coloring.order),
        depth(coloring.depth, mapping.depth()),
        sharing(geometry.sharing),
    ]
    .into_iter()
    .chain([skew(geometry.sharing), shift(&geometry), orientation(&geometry), split.map(gearbox)])
    .flatten()
    .collect()
}

fn other_mapping(sent: Mapping, wanted: Mapping, panel_name: &str) -> Cause {
    let red = |bit: &Bit| matches!(bit, Bit::Color(Color::Red, _));
    let reds: Vec<Bit> = wanted.slots(0).into_iter().filter(red).collect();
    let is_jeida = reds[0] == Bit::Color(Color::Red, wanted.depth() - 1);
    let what = format!("the lanes carry {sent}, but {panel_name} needs {wanted}");
    let (effect, fix) = match (sent.lanes() < wanted.lanes(), is_jeida) {
        (true, false) if sent == Mapping::JEIDA_18 => (
            "whose top bits are on the idle lane 3, so the picture is dim",
            format!("send {} bits, not 18, or set the panel to JEIDA", 3 * wanted.depth()),
        ),
        (true, true) => {
            ("so gradients show bands", "send the low bits too, on the idle lanes".into())
        }
        _ => (
            "so the picture has bands of false color",
            format!(
                "put the {} six bits of each color on lanes 0 to 2, so that lane 0 has {} to {}",
                if is_jeida { "top" } else { "low" },
                reds[0],
                reds[reds.len() - 1]
            ),
        ),
    };
    let finding = Finding::error(Code::Mapping, format!("{what}, {effect}")).with_fix(fix);
    Cause::new(format!("the mapping {sent}"), finding.with_names(sent, wanted))
}

fn order(order: Order) -> Option<Cause> {
    let sent = order.name();
    let bytes = text::count(order.slip.unsigned_abs(), "byte");
    let (name, summary, fix) = match order.slip {
        0 if order == Order::UNCHANGED => return None,
        0 => (
            format!("the color order {sent}"),
            format!("the colors are sent as {sent}, not RGB, so hues are wrong"),
            "reorder them where they enter the lane mapping",
        ),
        slip => (
            format!("colors that have slipped by {bytes}"),
            format!(
                "the colors have slipped by {bytes} ({}), so they are sent as {sent}, with wrong \
                 hues and colored fringes at edges",
                text::lateness(slip > 0)
            ),
            "start each frame on a pixel's first byte, and check that no FIFO or DMA drops or \
             repeats a byte",
        ),
    };
    let finding = Finding::error(Code::ColorOrder, summary).with_fix(fix);
    Some(Cause::new(name, finding.with_names(sent, "RGB")))
}

fn depth(fault: Depth, depth: u8) -> Option<Cause> {
    let count = |bits: usize| text::count(bits as u64, "bit");
    let top_bit = depth - 1;
    let (name, summary, fix) = match fault {
        Depth::Unchanged => return None,
        Depth::Negative => (
            "a negative picture".into(),
            "every color bit is inverted, so the picture is negative".into(),
            "do not invert the colors".into(),
        ),
        Depth::Black => (
            "a black picture".into(),
            "every pixel is black, though DE is right".into(),
            "check the pixel source's reset, enable and memory".into(),
        ),
        Depth::ShiftedUp { bits, .. } => (
            format!("colors that have lost their top {}", count(bits)),
            format!(
                "each color has lost its top {}, so low bits are sent in place of high bits, and \
                 gradients wrap around",
                count(bits)
            ),
            format!("send the top {depth} bits of each color"),
        ),
        Depth::ShiftedDown(bits) => (
            format!("colors that are {} too low", count(bits)),
            format!("each color is {} too low, so the picture is dim", count(bits)),
            format!("put each color's top bit in bit {top_bit}"),
        ),
        Depth::Truncated { widths, repeats } => return Some(truncated(widths, repeats, depth)),
        Depth::Low565 => (
            "RGB565 in the low bits".into(),
            "RGB565 is sent in the low bits of each color, so the picture is dim and green".into(),
            format!("put each color's top bit in bit {top_bit}"),
        ),
        Depth::Packed565 => (
            "RGB565 as one word".into(),
            format!(
                "the 16 bits of RGB565 are sent as if they were {}, so colors are false and red \
                 is dim",
                3 * depth
            ),
            format!(
                "split them into 5, 6 and 5 bits, and put each color's top bit in bit {top_bit}"
            ),
        ),
        Depth::Reversed { colors, width } => {
            let names = ["red", "green", "blue"].into_iter().zip(colors);
            let which = if colors == [true; 3] {
                "each color".into()
            } else {
                text::list(
                    names.filter(|&(_, is_reversed)| is_reversed).map(|(name, _)| name.into()),
                )
            };
            (
                format!("reversed bits of {which}"),
                format!(
                    "the {width} bits of {which} are in reverse order, so gradients look like noise"
                ),
                format!(
                    "connect the top bit to bit {top_bit}, and check each range such as [0:{}]",
                    width - 1
                ),
            )
        }
    };
    let is_whole_picture = matches!(fault, Depth::Negative | Depth::Black);
    let code = if is_whole_picture { Code::PixelMismatch } else { Code::ColorDepth };
    Some(Cause::new(name, Finding::error(code, summary).with_fix(fix)))
}

/// The cause for colors of which only the top `widths` bits are sent.
fn truncated(widths: [usize; 3], repeats: bool, depth: u8) -> Cause {
    let lost = Color::ALL.into_iter().zip(widths);
    let lost = lost.flat_map(|(color, width)| {
        (0..depth.saturating_sub(width as u8)).map(move |bit| Bit::Color(color, bit))
    });
    let [red, green, blue] =
        if widths.iter().sum::<usize>() == RGB565.iter().sum() { RGB565 } else { widths };
    let name = format!("RGB{red}{green}{blue}");
    let (content, other_fix) = if repeats {
        ("only repeat the top bits", "expect a picture that is truncated in the same way")
    } else {
        ("are always 0", "at least repeat the top bits in the low bits, so that white is white")
    };
    let summary = format!(
        "the low bits {} {content}, so the design sends {name} and gradients show bands",
        text::bits(lost.collect())
    );
    let fix = format!("send all {depth} bits of each color, or {other_fix}");
    Cause::new(name, Finding::error(Code::ColorDepth, summary).with_fix(fix))
}

fn gearbox(Split { first_slot, is_late }: Split) -> Cause {
    let slots = |first: usize, last: usize| match last - first {
        0 => (format!("slot {first}"), "is"),
        1 => (format!("slots {first} and {last}"), "are"),
        _ => (format!("slots {first} to {last}"), "are"),
    };
    let parts = [slots(0, first_slot - 1), slots(first_slot, SLOTS - 1)];
    let (behind, are) = &parts[usize::from(is_late)];
    let (ahead, _) = &parts[usize::from(!is_late)];
    let summary = format!(
        "on every lane, {behind} {are} a word behind {ahead}, so the gearbox or serializer mixes \
         two words, which gives colored fringes at edges"
    );
    let fix = "load all seven bits of a word at one clock edge, and keep the word steady until \
               its last bit has been taken";
    let finding = Finding::error(Code::PixelMismatch, summary).with_fix(fix);
    Cause::new("a gearbox that mixes two words", finding.with_values(1u64, 0u64, "words"))
}

fn sharing(sharing: Sharing) -> Option<Cause> {
    match sharing {
        Sharing::Split { swapped: false, .. } => None,
        Sharing::Split { swapped: true, .. } => {
            let summary = "the odd and even channels are exchanged, so edges are jagged";
            let finding = Finding::error(Code::ChannelSwap, summary)
                .with_fix("send the first pixel of a line (x = 0) on the odd channel");
            Some(Cause::new("exchanged channels", finding))
        }
        Sharing::Duplicated(channel) => {
            let summary = format!(
                "both channels carry the same pixels, those of the {} channel, so the picture has \
                 half its resolution",
                ["odd", "even"][channel]
            );
            let fix = "send the first pixel of each clock on the odd channel, and the second \
                       pixel, not a duplicate, on the even channel";
            let finding = Finding::error(Code::PixelMismatch, summary).with_fix(fix);
            Some(Cause::new("a duplicated channel", finding))
        }
    }
}

fn skew(sharing: Sharing) -> Option<Cause> {
    let Sharing::Split { skew: skew @ (..=-1 | 1..), .. } = sharing else { return None };
    let (behind, ahead) = if skew > 0 { ("even", "odd") } else { ("odd", "even") };
    let words = skew.unsigned_abs();
    let summary = format!(
        "the {behind} channel's color is {} late relative to the {ahead} channel, though its DE \
         is on time, so vertical edges are doubled",
        text::count(words, "word")
    );
    let finding = Finding::error(Code::ChannelSkew, summary)
        .with_fix("give the pixels of both channels the same pipeline delay")
        .with_values(words, 0.0, "words");
    let name = format!("late color on the {behind} channel");
    Some(Cause::new(name, Finding { channel: Some(behind), ..finding }))
}

fn shift(geometry: &Geometry) -> Option<Cause> {
    let right = geometry.right;
    let down = geometry.down();
    let describe = |by: i64, unit: &str, directions: [&str; 2]| {
        (by != 0).then(|| {
            format!("{} {}", text::count(by.unsigned_abs(), unit), directions[usize::from(by > 0)])
        })
    };
    let offsets = [
        describe(right, "pixel", ["to the left", "to the right"]),
        describe(down, "line", ["up", "down"]),
    ];
    let fix = match (right, down) {
        (0, 0) => return None,
        (1.., 0) => "delay DE, HS and VS as much as the color",
        (_, 0) => "delay the color as much as DE, or count x from the first active pixel",
        _ => "count x and y from the first active pixel and line",
    };
    let offsets = text::list(offsets.into_iter().flatten());
    // A finding has only one measured value. Of a shift along both axes, it is the horizontal one.
    let (measured, unit, edge) =
        if right == 0 { (down, "lines", "lines") } else { (right, "pixels", "columns") };
    let summary = format!("the picture is shifted {offsets}, with wrong {edge} at its edge");
    let finding = Finding::error(Code::PixelShift, summary).with_fix(fix).with_values(
        measured as f64,
        0.0,
        unit,
    );
    Some(Cause::new(format!("a picture shifted {offsets}"), finding))
}

fn orientation(geometry: &Geometry) -> Option<Cause> {
    let (how, fix) = match (geometry.placements[0].mirrored, geometry.placements[0].flipped) {
        (false, false) => return None,
        (true, false) => ("mirrored left to right", "send each line from its left end"),
        (false, true) => {
            ("flipped upside down", "send the top line first (a BMP file stores it last)")
        }
        (true, true) => {
            ("rotated by 180 degrees (mirrored and upside down)", "send the top left pixel first")
        }
    };
    let finding = Finding::error(Code::PixelMismatch, format!("the picture is {how}"));
    Some(Cause::new(format!("a picture {how}"), finding.with_fix(fix)))
}
