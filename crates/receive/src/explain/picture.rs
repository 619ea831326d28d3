//! | `mapping` | The picture is there, in harsh bands of false color | VESA is sent for JEIDA, or the reverse | Use the panel's mapping |
//! | `mapping` | A quarter as bright | 18 bits go into a VESA 24-bit panel, which has its top bits on the idle lane 3 | Send 24 bits, or set the panel to JEIDA |
//! | `color-order` | Red and blue are exchanged, or the like | BGR for RGB | Reorder the colors |
//! | `color-order` | Wrong hues, with colored fringes at edges | The stream of pixels has slipped by a byte | Start each frame on a pixel's first byte |
//! | `color-depth` | Gradients wrap around, or all is dim | Low bits are sent for high, or high for low | Send each color's top bits |
//! | `color-depth` | Bands in gradients and a green tint, or dim and false colors | RGB565, or another narrow format, is sent as 666 or 888 | Put each color's bits at the top, and send all that the picture has |
//! | `color-depth` | Black and white are right, and gradients are noise | A color's bits are in reverse order | Connect its top bit to the highest |
//! | `channel-swap` | Jagged edges, and text that looks torn | Odd and even are exchanged | The first pixel goes on the odd channel |
//! | `pixel-shift` | The picture is displaced, with a stray column | Color and DE have different latencies | Delay the one that is early |
//! | `pixel-mismatch` | The picture is mirrored, upside down or negative | x or y counts the wrong way, or the colors are inverted | Count from the top left; send the colors as they are |
//! | `pixel-mismatch` | Black | DE is right, and every pixel is black | Check the pixel source's reset, enable and memory |
//! | `pixel-mismatch` | Half the resolution, with every pixel twice | Both channels carry the same pixel | Give the even channel the second pixel of each clock |

use lvdssim_link::{Bit, Color, Mapping};

use super::cause::Cause;
use super::causes::coloring::{Depth, Order, RGB565};
use super::causes::geometry::{Geometry, Sharing};
use super::causes::pattern::Encoding;
use crate::finding::Code;
use crate::text;

/// What the design did in making its words, where `panel_name` reads them with `wanted`.
pub(super) fn causes(encoding: Encoding, wanted: Mapping, panel_name: &str) -> Vec<Cause> {
    let Encoding { geometry, coloring, mapping } = encoding;
    let of_mapping = (mapping != wanted).then(|| other_mapping(mapping, wanted, panel_name));
    [
        of_mapping,
        order(coloring.order),
        depth(coloring.depth, mapping.depth()),
        sharing(geometry.sharing),
    ]
    .into_iter()
    .chain([skew(geometry.sharing), shift(&geometry), turn(&geometry)])
    .flatten()
    .collect()
}

fn other_mapping(sent: Mapping, wanted: Mapping, panel_name: &str) -> Cause {
    let red = |bit: &Bit| matches!(bit, Bit::Color(Color::Red, _));
    let reds: Vec<Bit> = wanted.slots(0).into_iter().filter(red).collect();
    let is_jeida = reds[0] == Bit::Color(Color::Red, wanted.depth() - 1);
    let what = format!("the lanes carry {sent}, but {panel_name} needs {wanted}");
    let message = match (sent.lanes() < wanted.lanes(), is_jeida) {
        (true, false) if sent == Mapping::JEIDA_18 => format!(
            "{what}, whose top bits are on the idle lane 3, so the picture is dim: send {} bits, not 18, or \
             set the panel to JEIDA",
            3 * wanted.depth()
        ),
        (true, true) => {
            format!("{what}, so gradients show bands: send the low bits on the idle lanes too")
        }
        _ => format!(
            "{what}, so it shows bands of false color: put the {} six bits of each color on lanes 0 to 2, so \
             that lane 0 has {} to {}",
            if is_jeida { "top" } else { "low" },
            reds[0],
            reds[reds.len() - 1]
        ),
    };
    Cause::new(Code::Mapping, format!("the mapping {sent}"), message)
}

fn order(order: Order) -> Option<Cause> {
    let (sent, bytes) = (order.name(), text::count(order.slip.unsigned_abs(), "byte"));
    let (name, message) = match order.slip {
        0 if order == Order::PLAIN => return None,
        0 => (
            format!("the colors as {sent}"),
            format!(
                "the colors go out as {sent}, not RGB, so hues are wrong: reorder them where they enter the packer"
            ),
        ),
        slip => (
            format!("colors that have slipped by {bytes}"),
            format!(
                "the colors have slipped by {bytes} ({}), so they go out as {sent}, with wrong hues and fringed \
                 edges: start each frame on a pixel's first byte, and let no FIFO or DMA drop or repeat one",
                text::lateness(slip > 0)
            ),
        ),
    };
    Some(Cause::new(Code::ColorOrder, name, message))
}

fn depth(fault: Depth, depth: u8) -> Option<Cause> {
    let count = |bits: usize| text::count(bits as u64, "bit");
    let (name, what) = match fault {
        Depth::Plain => return None,
        Depth::Negative => {
            let message = "every bit of color is inverted, so the picture is negative: send the colors as they are";
            return Some(Cause::new(
                Code::PixelMismatch,
                "a negative picture".into(),
                message.into(),
            ));
        }
        Depth::Black => {
            let message = "every pixel is black, though DE is right: check the pixel source's reset, its enable and its memory";
            return Some(Cause::new(Code::PixelMismatch, "a black picture".into(), message.into()));
        }
        Depth::Raised { bits, .. } => (
            format!("colors that have lost their top {}", count(bits)),
            format!(
                "each color has lost its top {}, so low bits are sent for high and gradients wrap around: send \
                 the top {depth} bits of each",
                count(bits)
            ),
        ),
        Depth::Lowered(bits) => (
            format!("colors that are {} too low", count(bits)),
            format!(
                "each color is {} too low, so the picture is dim: put its top bit in bit {}",
                count(bits),
                depth - 1
            ),
        ),
        Depth::Cut { widths, repeats } => cut(widths, repeats, depth),
        Depth::Low565 => (
            "RGB565 in the low bits".into(),
            format!(
                "RGB565 is sent in the low bits of each color, so the picture is dim and green: put each color's top bit in bit {}",
                depth - 1
            ),
        ),
        Depth::Packed565 => (
            "RGB565 as one word".into(),
            format!(
                "the 16 bits of RGB565 are sent as if they were {}, so colors are false and red is dim: split them \
                 5, 6, 5 and put each color's top bit in bit {}",
                3 * depth,
                depth - 1
            ),
        ),
        Depth::Reversed { colors, width } => {
            let names = ["red", "green", "blue"].into_iter().zip(colors).filter(|entry| entry.1);
            let which = if colors == [true; 3] {
                "each color".into()
            } else {
                text::list(names.map(|entry| entry.0.into()))
            };
            (
                format!("reversed bits of {which}"),
                format!(
                    "the {width} bits of {which} are in reverse order, so gradients look like noise: connect the \
                     top bit to bit {}, and check each range such as [0:{}]",
                    depth - 1,
                    width - 1
                ),
            )
        }
    };
    Some(Cause::new(Code::ColorDepth, name, what))
}

/// The name and the message for colors of which only the top `widths` are sent.
fn cut(widths: [usize; 3], repeats: bool, depth: u8) -> (String, String) {
    let lost = Color::ALL.into_iter().zip(widths);
    let lost = lost.flat_map(|(color, width)| {
        (0..depth.saturating_sub(width as u8)).map(move |bit| Bit::Color(color, bit))
    });
    let [red, green, blue] =
        if widths.iter().sum::<usize>() == RGB565.iter().sum() { RGB565 } else { widths };
    let name = format!("RGB{red}{green}{blue}");
    let (have, fix) = match repeats {
        true => ("only repeat the top ones", "or expect a picture that is cut in the same way"),
        false => ("are always 0", "or at least repeat the top bits there, so that white is white"),
    };
    let message = format!(
        "the low bits {} {have}, so the design sends {name} and gradients show bands: send all {depth} bits of each color, {fix}",
        text::bits(lost.collect())
    );
    (name, message)
}

fn sharing(sharing: Sharing) -> Option<Cause> {
    match sharing {
        Sharing::Split { swapped: false, .. } => None,
        Sharing::Split { swapped: true, .. } => Some(Cause::new(
            Code::ChannelSwap,
            "exchanged channels".into(),
            "the odd and even channels are exchanged, so edges are jagged: send the first pixel of a line (x = 0) on the odd channel".into(),
        )),
        Sharing::Duplicated(channel) => Some(Cause::new(
            Code::PixelMismatch,
            "a duplicated channel".into(),
            format!(
                "both channels carry the same pixels, the {} channel's, so the picture has half its resolution: \
                 send the first pixel of a clock on the odd channel and the second on the even, not a duplicate",
                ["odd", "even"][channel]
            ),
        )),
    }
}

fn skew(sharing: Sharing) -> Option<Cause> {
    let Sharing::Split { skew: skew @ (..=-1 | 1..), .. } = sharing else { return None };
    let (behind, ahead) = if skew > 0 { ("even", "odd") } else { ("odd", "even") };
    let what = format!(
        "the {behind} channel's color is {} late against the {ahead} one's",
        text::count(skew.unsigned_abs(), "word")
    );
    let message = format!(
        "{what}, though its DE is not, so vertical edges are doubled: give both channels' pixels the same pipeline"
    );
    Some(Cause::new(Code::ChannelSkew, format!("late color on the {behind} channel"), message))
}

fn shift(geometry: &Geometry) -> Option<Cause> {
    let (right, down) = (geometry.right, geometry.down());
    let way = |by: i64, unit: &str, ways: [&str; 2]| {
        (by != 0).then(|| {
            format!("{} {}", text::count(by.unsigned_abs(), unit), ways[usize::from(by > 0)])
        })
    };
    let ways =
        [way(right, "pixel", ["to the left", "to the right"]), way(down, "line", ["up", "down"])];
    let advice = match (right, down) {
        (0, 0) => return None,
        (1.., 0) => "delay DE, HS and VS as much as the color",
        (_, 0) => "delay the color as much as DE, or count x from the first active pixel",
        _ => "count x and y from the first active pixel and line",
    };
    let (ways, stray) =
        (text::list(ways.into_iter().flatten()), if right == 0 { "lines" } else { "columns" });
    let message = format!("the picture is {ways}, with stray {stray} at its edge: {advice}");
    Some(Cause::new(Code::PixelShift, format!("a picture {ways}"), message))
}

fn turn(geometry: &Geometry) -> Option<Cause> {
    let (how, fix) = match (geometry.placements[0].mirrored, geometry.placements[0].flipped) {
        (false, false) => return None,
        (true, false) => ("mirrored left to right", "each line from its left end"),
        (false, true) => ("flipped upside down", "the top line first (a BMP file has it last)"),
        (true, true) => {
            ("turned by 180 degrees, so mirrored and upside down", "the top left pixel first")
        }
    };
    Some(Cause::new(
        Code::PixelMismatch,
        format!("a picture {how}"),
        format!("the picture is {how}: send {fix}"),
    ))
}
