//! A transmitter that shares no code with lvdssim. Faults are injected at each of its stages.
//!
//! It generates one frame, which repeats. So a delay is a rotation of that frame.

use crate::design::{Bit, Blanking, COLOR_NAMES, Design, Signal};
use crate::faults::{Fault, Uncovered, as_built};
use crate::pictures::{BLACK, Image, Rgb};
use crate::wires::{Channel, SLOTS, Wire};

const CLOCK_WORD: [bool; SLOTS] = [true, true, false, false, false, true, true];
/// The width of the internal color bus. Colors are aligned to its top bit in every mapping.
const BUS_BITS: usize = 10;
const BUS_MASK: u16 = (1 << BUS_BITS) - 1;
const RGB565_MASKS: [u16; 3] = [0b11111_00000, 0b11111_10000, 0b11111_00000];

/// What is sent in one pixel clock.
#[derive(Clone, Copy)]
struct Pixel {
    colors: [u16; 3],
    de: bool,
    hs: bool,
    vs: bool,
}

impl Pixel {
    fn bit(&self, bit: Bit, depth: usize) -> bool {
        self.colors[bit.color] >> (BUS_BITS - depth + bit.index) & 1 == 1
    }

    fn set_bit(&mut self, bit: Bit, depth: usize, high: bool) {
        if self.bit(bit, depth) != high {
            self.colors[bit.color] ^= 1 << (BUS_BITS - depth + bit.index);
        }
    }
}

/// Returns one frame of each channel. If `blacks_out` is true, the packer gets black in blanking
/// regardless of the faults.
pub fn transmit(
    design: &Design,
    picture: &Image,
    faults: &[Fault],
    blacks_out: bool,
) -> Vec<Channel> {
    let design = &as_built(design, faults);
    let mut picture = picture.clone();
    for fault in faults.iter() {
        inject_into_picture(&mut picture, fault);
    }
    let mut pixels = scan(design, &picture);
    match faults.first() {
        Some(Fault::HalfOfDual) => pixels = pixels.into_iter().step_by(2).collect(),
        Some(Fault::HalfWidth) => {
            for (at, pixel) in pixels.iter_mut().enumerate() {
                let x = design.across.in_picture(at % design.across.total());
                if x.is_some_and(|x| x >= picture.width / 2) {
                    *pixel = Pixel { de: false, colors: [0; 3], ..*pixel };
                }
            }
        }
        _ => {}
    }
    for fault in faults.iter() {
        inject_into_pixels(&mut pixels, design, fault);
    }
    pixels
        .iter_mut()
        .filter(|pixel| blacks_out && !pixel.de)
        .for_each(|pixel| pixel.colors = [0; 3]);
    let mut channels = serialize(design, &pixels, faults);
    for fault in faults.iter() {
        inject_into_wires(&mut channels, fault);
    }
    channels
}

fn delay<T>(items: &mut [T], by: isize) {
    items.rotate_right(by.rem_euclid(items.len() as isize) as usize);
}

fn inject_into_picture(picture: &mut Image, fault: &Fault) {
    let (width, height) = picture.size();
    match *fault {
        Fault::PixelShift { right, down, uncovered } => {
            let source = |at: usize, shift: isize, length: usize| {
                let (from, length) = (at as isize - shift, length as isize);
                match uncovered {
                    Uncovered::Black => (0..length).contains(&from).then_some(from as usize),
                    Uncovered::Wrapped => Some(from.rem_euclid(length) as usize),
                    Uncovered::Edge => Some(from.clamp(0, length - 1) as usize),
                }
            };
            *picture = Image::from_fn((width, height), |x, y| {
                let from = source(x, right, width).zip(source(y, down, height));
                from.map_or(BLACK, |(x, y)| picture.pixel(x, y))
            });
        }
        Fault::Stall { at, pixels, holds } => {
            let last = if holds { at.checked_sub(1) } else { None };
            let filler = last.map_or(BLACK, |last| picture.pixel(last % width, last / width));
            picture.bytes.splice(3 * at..3 * at, filler.repeat(pixels));
            picture.bytes.truncate(3 * width * height);
        }
        Fault::StalePixels(pixels) => delay(&mut picture.bytes, 3 * pixels as isize),
        Fault::ByteSlip { bytes_late } => delay(&mut picture.bytes, bytes_late),
        Fault::Mirrored => {
            *picture = Image::from_fn((width, height), |x, y| picture.pixel(width - 1 - x, y));
        }
        Fault::WrongBlock { corner, size, color } => picture.fill(corner, size, color),
        _ => {}
    }
}

/// A frame's pixels, with blanking.
fn scan(design: &Design, picture: &Image) -> Vec<Pixel> {
    let Design { across, down, has_syncs, .. } = design;
    // A 30-bit design repeats the top bits below the picture's eight.
    let repeats = design.mapping.depth() == BUS_BITS;
    let widen = |rgb: Rgb| rgb.map(u16::from).map(|v| v << 2 | if repeats { v >> 6 } else { 0 });
    let mut color = picture.pixel(picture.width - 1, picture.height - 1);
    let mut pixels = Vec::new();
    for line in 0..down.total() {
        for column in 0..across.total() {
            let place = across.in_picture(column).zip(down.in_picture(line));
            color = match (place, design.blanking) {
                (Some((x, y)), _) => picture.pixel(x, y),
                (None, Blanking::Black) => BLACK,
                (None, Blanking::LastPixel) => color,
                (None, Blanking::Constant(constant)) => constant,
            };
            pixels.push(Pixel {
                colors: widen(color),
                de: place.is_some(),
                hs: *has_syncs && across.sync_level(column),
                vs: *has_syncs && down.sync_level(line),
            });
        }
    }
    pixels
}

fn inject_into_pixels(pixels: &mut [Pixel], design: &Design, fault: &Fault) {
    let (before, depth) = (pixels.to_vec(), design.mapping.depth());
    for (at, pixel) in pixels.iter_mut().enumerate() {
        let old = before[at];
        match *fault {
            Fault::ColorOrder(order) => {
                for (value, name) in pixel.colors.iter_mut().zip(order.chars()) {
                    let source = COLOR_NAMES.iter().position(|&color_name| color_name == name);
                    *value = old.colors[source.expect("a color")];
                }
            }
            Fault::TopBitsLost => pixel.colors = old.colors.map(|value| value << 2 & BUS_MASK),
            Fault::Rgb565 => {
                pixel.colors = std::array::from_fn(|color| old.colors[color] & RGB565_MASKS[color]);
            }
            Fault::BitsReversed { color } => {
                for color in color.map_or(0..3, |only| only..only + 1) {
                    for index in 0..depth {
                        let opposite = Bit { color, index: depth - 1 - index };
                        pixel.set_bit(Bit { color, index }, depth, old.bit(opposite, depth));
                    }
                }
            }
            Fault::BitsLate(ref bits) => {
                let earlier = before[(at + before.len() - design.channels) % before.len()];
                for &bit in bits.iter() {
                    pixel.set_bit(bit, depth, earlier.bit(bit, depth));
                }
            }
            Fault::BitStuck { bit, high } => pixel.set_bit(bit, depth, high),
            Fault::BitsExchanged(one, other) => {
                pixel.set_bit(one, depth, old.bit(other, depth));
                pixel.set_bit(other, depth, old.bit(one, depth));
            }
            Fault::OddPixelTwice => pixel.colors = before[at - at % 2].colors,
            Fault::SyncSwap => (pixel.hs, pixel.vs) = (old.vs, old.hs),
            Fault::HsInverted => pixel.hs = !old.hs,
            Fault::VsInverted => pixel.vs = !old.vs,
            _ => return,
        }
    }
}

fn serialize(design: &Design, pixels: &[Pixel], faults: &[Fault]) -> Vec<Channel> {
    let wrong_mapping = faults.iter().find_map(|fault| match fault {
        Fault::Mapping(mapping) => Some(*mapping),
        _ => None,
    });
    let mapping = wrong_mapping.unwrap_or(design.mapping);
    let wire = |channel: usize, lane: usize| {
        let (signals, mut wire) = (mapping.signals(lane), Wire::new());
        for pixel in pixels[channel..].iter().step_by(design.channels) {
            wire.extend(signals.iter().map(|signal| match *signal {
                Signal::De => pixel.de,
                Signal::Hs => pixel.hs,
                Signal::Vs => pixel.vs,
                Signal::Reserved => false,
                Signal::Color(bit) => pixel.bit(bit, mapping.depth()),
            }));
        }
        wire
    };
    let channel = |channel| Channel {
        clock: CLOCK_WORD.repeat(pixels.len() / design.channels),
        lanes: (0..design.mapping.lanes.len()).map(|lane| wire(channel, lane)).collect(),
    };
    (0..design.channels).map(channel).collect()
}

fn inject_into_wires(channels: &mut [Channel], fault: &Fault) {
    let invert = |wire: &mut Wire| wire.iter_mut().for_each(|level| *level = !*level);
    let all_lanes = channels.iter_mut().flat_map(|channel| &mut channel.lanes);
    match *fault {
        Fault::ChannelSkew { channel, words_late } => {
            let slots_late = words_late * SLOTS as isize;
            channels[channel].lanes.iter_mut().for_each(|lane| delay(lane, slots_late));
        }
        Fault::Gearbox { first_slot, is_start_late } => {
            for lane in all_lanes {
                let mut late = lane.clone();
                delay(&mut late, SLOTS as isize);
                for slot in
                    (0..lane.len()).filter(|slot| (slot % SLOTS < first_slot) == is_start_late)
                {
                    lane[slot] = late[slot];
                }
            }
        }
        Fault::ChannelSwap => channels.reverse(),
        Fault::BitOrder => {
            all_lanes.flat_map(|lane| lane.chunks_mut(SLOTS)).for_each(|word| word.reverse());
        }
        Fault::BitSlip { slots_late } => all_lanes.for_each(|lane| delay(lane, slots_late)),
        Fault::LaneSkew { channel, lane, slots_late } => {
            delay(&mut channels[channel].lanes[lane], slots_late);
        }
        Fault::LaneOrder { channel, lanes } => channels[channel].lanes.swap(lanes[0], lanes[1]),
        Fault::LaneInverted { channel, lane } => invert(&mut channels[channel].lanes[lane]),
        Fault::LaneStuck { channel, ref lanes, high } => {
            for &lane in lanes {
                channels[channel].lanes[lane].fill(high);
            }
        }
        Fault::ClockShort { channel: only } => {
            let short = channels
                .iter_mut()
                .enumerate()
                .filter(|entry| only.is_none_or(|only| only == entry.0));
            short
                .flat_map(|entry| entry.1.clock.chunks_mut(SLOTS))
                .for_each(|word| word[1] = false);
        }
        Fault::ClockInverted { channel: Some(only) } => invert(&mut channels[only].clock),
        Fault::ClockInverted { channel: None } => {
            for channel in channels.iter_mut() {
                invert(&mut channel.clock);
            }
        }
        _ => {}
    }
}
