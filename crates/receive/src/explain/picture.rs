//! | `mapping` | The picture is there, in harsh bands of false color | VESA is sent for JEIDA, or the reverse | Use the panel's mapping |
//! | `color-order` | Red and blue are exchanged, or the like | BGR for RGB | Reorder the colors |
//! | `color-depth` | Gradients wrap around, or all is dim | Low bits are sent for high, or high for low | Send each color's top bits |
//! | `channel-swap` | Jagged edges, and text that looks torn | Odd and even are exchanged | The first pixel goes on the odd channel |
//! | `pixel-shift` | The picture is displaced, with a stray column | Color and DE have different latencies | Delay the one that is early |

use std::ops::RangeInclusive;

use lvdssim_link::{Bit, Color, Mapping, Picture};

use super::diagnose::encoding::Encoding;
use super::diagnose::unexplained::{Instead, Unexplained};
use crate::excerpt::Excerpt;
use crate::finding::{Code, Finding};
use crate::measure::frame::Standing;
use crate::measure::pixels::{Reading, WrongFrame};
use crate::text;

/// With more wrong pixels than this, what a wrong bit has instead is no coincidence.
const TELLING_PIXELS: u64 = 8;
/// Up to this many wrong bits are listed: one color of the deepest mapping.
const LISTED_BITS: usize = 10;

/// The words of the pixel at (x, y) of `shown`, with the slots marked that `expected` has otherwise.
pub(super) fn excerpt(
    WrongFrame { tape, frame, expected, .. }: &WrongFrame,
    reading: &Reading,
    shown: &Picture,
    (x, y): (u32, u32),
) -> Excerpt {
    let (wiring, depth) = (&reading.wiring, reading.mapping.depth());
    let channels = wiring.channels.count() as u32;
    let line = frame.lines.get(y as usize).map_or(frame.start(), |line| line.start);
    let mut excerpt = tape.excerpt(line + u64::from(x / channels));
    for (at, route) in wiring.routes.iter().enumerate().filter(|(_, route)| route.delay == 0) {
        let (channel, lane) = wiring.lane(at);
        let [got, wanted] = [shown, &**expected]
            .map(|picture| picture.pixel(x - x % channels + channel as u32, y, depth));
        let differs = |bit| matches!(bit, Bit::Color(color, bit) if (got[color as usize] ^ wanted[color as usize]) >> bit & 1 != 0);
        excerpt.wrong[route.plane] =
            reading.mapping.with_mirror(route.mirrored).mask(lane, differs);
    }
    excerpt
}

/// What the design did in making its words, where `wanter` reads them with `wanted`.
pub(super) fn encoding(encoding: Encoding, wanted: Mapping, wanter: &str) -> Vec<Finding> {
    let Encoding { mapping, order, bit_shift, shift, channels_swapped, color_skew } = encoding;
    let mut findings = Vec::new();
    let mut add = |applies: bool, code, message: &dyn Fn() -> String| {
        findings.extend(applies.then(|| Finding::error(code, message())))
    };
    add(mapping != wanted, Code::Mapping, &|| {
        format!("the lanes carry {mapping}, but {wanter} needs {wanted}: {}", layout(wanted))
    });
    add(order != [0, 1, 2], Code::ColorOrder, &|| {
        let sent: String = order.iter().map(|&color| Color::ALL[color].letter()).collect();
        format!("the colors go out as {sent}, not RGB: reorder them where they enter the packer")
    });
    add(bit_shift != 0, Code::ColorDepth, &|| {
        let (bits, depth) = (text::count(bit_shift.unsigned_abs().into(), "bit"), mapping.depth());
        match bit_shift > 0 {
            true => format!(
                "each color has lost its top {bits}, so low bits are sent for high: send the top {depth} bits of each"
            ),
            false => format!(
                "each color is {bits} too low, so the picture is dim: put its top bit in bit {}",
                depth - 1
            ),
        }
    });
    add(channels_swapped, Code::ChannelSwap, &|| {
        "the odd and even channels are exchanged: send the first pixel of a line (x = 0) on the odd channel".into()
    });
    add(color_skew != 0, Code::ChannelSkew, &|| {
        let (words, late) =
            (text::count(color_skew.unsigned_abs(), "word"), text::lateness(color_skew > 0));
        format!(
            "the even channel's color is {words} {late}, though its DE is not: give both channels' pixels the same pipeline"
        )
    });
    add(shift != (0, 0), Code::PixelShift, &|| {
        let (right, down) = shift;
        let across = (right != 0).then(|| {
            format!(
                "{} to the {}",
                text::count(right.unsigned_abs(), "pixel"),
                if right > 0 { "right" } else { "left" }
            )
        });
        let along = (down != 0).then(|| {
            format!(
                "{} {}",
                text::count(down.unsigned_abs(), "line"),
                if down > 0 { "down" } else { "up" }
            )
        });
        let advice = match (right, down) {
            (1.., 0) => "delay DE, HS and VS as much as the color",
            (_, 0) => "delay the color as much as DE, or count x from the first active pixel",
            _ => "count x and y from the first active pixel and line",
        };
        format!("the picture is {}: {advice}", text::list(across.into_iter().chain(along)))
    });
    findings
}

fn layout(mapping: Mapping) -> String {
    let red = |bit: &Bit| matches!(bit, Bit::Color(Color::Red, _));
    let reds: Vec<Bit> = mapping.slots(0).into_iter().filter(red).collect();
    let bits = if mapping.slots(0)[1] == Bit::Color(Color::Red, mapping.depth() - 1) {
        "top"
    } else {
        "low"
    };
    format!(
        "put the {bits} six bits of each color on lanes 0 to 2, so that lane 0 has {} to {}",
        reds[0],
        reds[reds.len() - 1]
    )
}

/// The pixels that nothing explains, in a picture of `size`.
pub(super) fn mismatch(
    unexplained: &Unexplained,
    (width, height): (u32, u32),
    frame: Standing,
) -> Finding {
    let Unexplained { pixels, first: (x, y), values: [wanted, got], .. } = unexplained;
    let span = |range: &RangeInclusive<u32>, all: u32, unit: &str| match range.clone().into_inner()
    {
        (start, end) if start == end => Some(format!("{unit} {start}")),
        (start, end) => (2 * (end - start) < all).then(|| format!("{unit}s {start} to {end}")),
    };
    let spans = text::list(
        [span(&unexplained.columns, width, "column"), span(&unexplained.lines, height, "line")]
            .into_iter()
            .flatten(),
    );
    let all = u64::from(width) * u64::from(height);
    let mut message = format!("{pixels} of {all} pixels of {frame} differ");
    if !spans.is_empty() && *pixels > 1 {
        message += &format!(", all in {spans}");
    }
    let bit = |(bit, instead): &(Bit, Option<Instead>)| match instead
        .filter(|_| *pixels > TELLING_PIXELS)
    {
        Some(Instead::Constant(high)) => format!("{bit} (always {})", u8::from(high)),
        Some(Instead::Inverse) => format!("{bit} (inverted)"),
        Some(Instead::Other(other)) => format!("{bit} (which carries {other})"),
        None => bit.to_string(),
    };
    let few_bits = unexplained.bits.len() <= LISTED_BITS;
    if few_bits {
        message += &format!(", only in {}", text::list(unexplained.bits.iter().map(bit)));
    }
    message += &format!("; the first is at {x},{y}, with {got:?} for {wanted:?}");
    message += match unexplained.source {
        Some((0, -1)) => ": they show the line above, so y changes too late",
        Some((0, _)) => ": they show the line below, so y changes too early",
        Some(_) => ": they show the pixels beside them, so check the pipeline there",
        None if few_bits => ": check those bits in the packer",
        None if 2 * pixels > all => {
            ": is this the right picture, fitted and dithered as in the design?"
        }
        None => ": check the pixel source there",
    };
    Finding::error(Code::PixelMismatch, message)
}
