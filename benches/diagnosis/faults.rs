//! The faults, and the code of the finding that names each.

use fastrand::Rng;
use lvdssim_receive::Code;

use crate::design::{Bit, Design, JEIDA_18, JEIDA_24, JEIDA_30, Mapping, VESA_24, VESA_30};
use crate::pictures::{Rgb, random_color};
use crate::wires::SLOTS;

/// Every order but RGB.
const COLOR_ORDERS: [&str; 5] = ["RBG", "GRB", "GBR", "BRG", "BGR"];

/// The codes of the injected faults, in the order in which they are applied within a stage.
const CODES: [Code; 17] = [
    Code::HActive,
    Code::PixelShift,
    Code::ColorOrder,
    Code::ColorDepth,
    Code::PixelMismatch,
    Code::Mapping,
    Code::SyncSwap,
    Code::SyncPolarity,
    Code::ChannelSkew,
    Code::ChannelSwap,
    Code::BitOrder,
    Code::BitSlip,
    Code::LaneSkew,
    Code::LaneOrder,
    Code::LaneInverted,
    Code::LaneStuck,
    Code::ClockInverted,
];

/// What fills the area that a shifted picture leaves empty.
#[derive(Debug, Clone, Copy)]
pub enum Uncovered {
    Black,
    Wrapped,
    Edge,
}

/// Channel 0 is the odd one. `None` for a color or a channel means all of them.
#[derive(Debug, Clone)]
pub enum Fault {
    PixelShift {
        right: isize,
        down: isize,
        uncovered: Uncovered,
    },
    /// The source pauses before pixel number `at`, and every later pixel of the frame is late.
    Stall {
        at: usize,
        pixels: usize,
        holds: bool,
    },
    /// Each frame starts with this many pixels of the previous frame.
    StalePixels(usize),
    /// On every lane, the slots before `first_slot`, or else the others, are a word late.
    Gearbox {
        first_slot: usize,
        is_start_late: bool,
    },
    /// A design for one channel sends only one of two, at half the clock.
    HalfOfDual,
    /// A design for two channels sends every pixel on one, at twice the clock.
    SingleChannel,
    /// DE lasts only for the left half of each line.
    HalfWidth,
    /// The design is right, but the expected picture was saved as GIF, or else as JPEG.
    LossyPicture {
        has_palette: bool,
    },
    ByteSlip {
        bytes_late: isize,
    },
    Mirrored,
    WrongBlock {
        corner: (usize, usize),
        size: (usize, usize),
        color: Rgb,
    },
    ColorOrder(&'static str),
    TopBitsLost,
    Rgb565,
    BitsReversed {
        color: Option<usize>,
    },
    BitsLate(Vec<Bit>),
    BitStuck {
        bit: Bit,
        high: bool,
    },
    BitsExchanged(Bit, Bit),
    OddPixelTwice,
    Mapping(Mapping),
    SyncSwap,
    HsInverted,
    VsInverted,
    ChannelSkew {
        channel: usize,
        words_late: isize,
    },
    ChannelSwap,
    BitOrder,
    BitSlip {
        slots_late: isize,
    },
    LaneSkew {
        channel: usize,
        lane: usize,
        slots_late: isize,
    },
    LaneOrder {
        channel: usize,
        lanes: [usize; 2],
    },
    LaneInverted {
        channel: usize,
        lane: usize,
    },
    LaneStuck {
        channel: usize,
        lanes: Vec<usize>,
        high: bool,
    },
    ClockInverted {
        channel: Option<usize>,
    },
    /// The clock is high for three slots, not four. This is never injected, only used in twins.
    ClockShort {
        channel: Option<usize>,
    },
}

impl Fault {
    pub fn code(&self) -> Code {
        self.kind().0
    }

    /// Words that a message has if it names this fault, and not only its code.
    pub fn phrase(&self) -> Option<&'static str> {
        Some(match self {
            Fault::Stall { .. } => "stalls for",
            Fault::StalePixels(_) => "FIFO",
            Fault::Gearbox { .. } => "mixes two words",
            Fault::LossyPicture { .. } => "lossless",
            Fault::HalfOfDual => "dual-channel mode",
            Fault::SingleChannel => "needs two channels",
            Fault::HalfWidth => "half of what",
            _ => return None,
        })
    }

    /// Returns the fault's code, and the name of the variant if several faults share that code.
    pub fn kind(&self) -> (Code, Option<&'static str>) {
        match self {
            Fault::PixelShift { down: 0, .. } => (Code::PixelShift, Some("pixels")),
            Fault::PixelShift { .. } => (Code::PixelShift, Some("lines")),
            Fault::Stall { .. } => (Code::PixelShift, Some("stall")),
            Fault::StalePixels(_) => (Code::PixelShift, Some("stale pixels")),
            Fault::Gearbox { .. } => (Code::PixelMismatch, Some("gearbox")),
            Fault::LossyPicture { .. } => (Code::PixelMismatch, Some("lossy expected picture")),
            Fault::HalfOfDual => (Code::HActive, Some("one channel of two")),
            Fault::SingleChannel => (Code::HActive, Some("single channel")),
            Fault::HalfWidth => (Code::HActive, Some("half width")),
            Fault::ByteSlip { .. } => (Code::ColorOrder, Some("byte slip")),
            Fault::ColorOrder(_) => (Code::ColorOrder, Some("colors exchanged")),
            Fault::TopBitsLost => (Code::ColorDepth, Some("top bits lost")),
            Fault::Rgb565 => (Code::ColorDepth, Some("RGB565")),
            Fault::BitsReversed { .. } => (Code::ColorDepth, Some("bits reversed")),
            Fault::Mirrored => (Code::PixelMismatch, Some("mirrored")),
            Fault::WrongBlock { .. } => (Code::PixelMismatch, Some("wrong block")),
            Fault::BitsLate(_) => (Code::PixelMismatch, Some("bits late")),
            Fault::BitStuck { .. } => (Code::PixelMismatch, Some("bit stuck")),
            Fault::BitsExchanged(..) => (Code::PixelMismatch, Some("bits exchanged")),
            Fault::OddPixelTwice => (Code::PixelMismatch, Some("odd pixel twice")),
            Fault::Mapping(JEIDA_18) => (Code::Mapping, Some("18 bits into 24")),
            Fault::Mapping(_) => (Code::Mapping, Some("VESA and JEIDA")),
            Fault::SyncSwap => (Code::SyncSwap, None),
            Fault::HsInverted | Fault::VsInverted => (Code::SyncPolarity, None),
            Fault::ChannelSkew { .. } => (Code::ChannelSkew, None),
            Fault::ChannelSwap => (Code::ChannelSwap, None),
            Fault::BitOrder => (Code::BitOrder, None),
            Fault::BitSlip { .. } => (Code::BitSlip, None),
            Fault::LaneSkew { .. } => (Code::LaneSkew, None),
            Fault::LaneOrder { .. } => (Code::LaneOrder, None),
            Fault::LaneInverted { .. } => (Code::LaneInverted, None),
            Fault::LaneStuck { lanes, .. } if lanes.len() == 1 => {
                (Code::LaneStuck, Some("one lane"))
            }
            Fault::LaneStuck { .. } => (Code::LaneStuck, Some("two lanes")),
            Fault::ClockInverted { .. } => (Code::ClockInverted, None),
            Fault::ClockShort { .. } => (Code::ClockShape, None),
        }
    }
}

/// Returns `count` faults with different codes. All codes that `design` allows are equally likely.
pub fn random(rng: &mut Rng, design: &Design, count: usize) -> Vec<Fault> {
    let mut faults: Vec<Fault> =
        CODES.into_iter().filter_map(|code| with_code(rng, design, code)).collect();
    while faults.len() > count {
        faults.remove(rng.usize(..faults.len()));
    }
    made_possible(rng, design, faults)
}

/// `design` with the channels and the link clock that these `faults` give it.
pub fn as_built(design: &Design, faults: &[Fault]) -> Design {
    match faults.first() {
        Some(Fault::SingleChannel) => {
            Design { channels: 1, link_khz: 2 * design.link_khz, ..*design }
        }
        Some(Fault::HalfOfDual) => Design { link_khz: design.link_khz / 2, ..*design },
        _ => *design,
    }
}

/// Replaces the faults that cannot occur together with another of `faults`.
fn made_possible(rng: &mut Rng, design: &Design, mut faults: Vec<Fault>) -> Vec<Fault> {
    if let Some(lossy) = faults.iter().find(|fault| matches!(fault, Fault::LossyPicture { .. })) {
        // This is no fault of the design, and the test is that none is named.
        return vec![lossy.clone()];
    }
    if matches!(faults.first(), Some(Fault::SingleChannel)) {
        let single = as_built(design, &faults);
        let others = faults.split_off(1);
        let others = others.iter().filter_map(|fault| with_code(rng, &single, fault.code()));
        faults.extend(others.filter(|fault| !matches!(fault, Fault::LossyPicture { .. })));
    }
    faults
}

/// Random faults with exactly these `codes`. Some are copied from `known`.
pub fn with_codes(
    rng: &mut Rng,
    design: &Design,
    codes: &[Code],
    known: &[Fault],
) -> Option<Vec<Fault>> {
    let order = CODES.into_iter().chain([Code::ClockShape]);
    let draw = |code| match known.iter().find(|fault| fault.code() == code) {
        Some(fault) if rng.u8(0..4) > 0 => Some(fault.clone()),
        _ => with_code(rng, design, code),
    };
    let faults: Vec<Fault> =
        order.filter(|code| codes.contains(code)).map(draw).collect::<Option<_>>()?;
    let faults = made_possible(rng, design, faults);
    codes.iter().all(|&code| faults.iter().any(|fault| fault.code() == code)).then_some(faults)
}

/// A random fault with `code`, if `design` can have one.
fn with_code(rng: &mut Rng, design: &Design, code: Code) -> Option<Fault> {
    let (is_dual, lanes) = (design.channels == 2, design.mapping.lanes.len());
    let (channel, lane) = (rng.usize(..design.channels), rng.usize(..lanes));
    let (width, height) = design.size();
    Some(match code {
        Code::HActive if rng.bool() && (width / 2).is_multiple_of(design.channels) => {
            Fault::HalfWidth
        }
        Code::HActive if is_dual => Fault::SingleChannel,
        Code::HActive if design.across.total().is_multiple_of(2) => Fault::HalfOfDual,
        // The FIFO holds the pixels of one link clock in each entry.
        Code::PixelShift if rng.bool() => {
            let pixels = design.channels * rng.usize(1..=8);
            let at = design.channels * rng.usize(..width * height / design.channels);
            let stall = Fault::Stall { at, pixels, holds: rng.bool() };
            rng.choice([stall, Fault::StalePixels(pixels)])?
        }
        Code::PixelShift => {
            let (right, down) =
                if rng.bool() { (signed_random(rng, 8), 0) } else { (0, signed_random(rng, 3)) };
            let uncovered = rng.choice([Uncovered::Black, Uncovered::Wrapped, Uncovered::Edge])?;
            Fault::PixelShift { right, down, uncovered }
        }
        Code::ColorOrder if rng.bool() => Fault::ColorOrder(rng.choice(COLOR_ORDERS)?),
        Code::ColorOrder => Fault::ByteSlip { bytes_late: signed_random(rng, 2) },
        Code::ColorDepth => match rng.u8(0..3) {
            0 => Fault::TopBitsLost,
            1 => Fault::Rgb565,
            _ => Fault::BitsReversed { color: rng.bool().then(|| rng.usize(0..3)) },
        },
        Code::PixelMismatch => mismatch(rng, design),
        Code::Mapping => Fault::Mapping(match design.mapping {
            VESA_24 => rng.choice([JEIDA_24, JEIDA_18])?,
            JEIDA_24 => VESA_24,
            VESA_30 => JEIDA_30,
            JEIDA_30 => VESA_30,
            _ => return None,
        }),
        Code::SyncSwap if design.has_syncs => Fault::SyncSwap,
        Code::SyncPolarity if design.has_syncs => {
            rng.choice([Fault::HsInverted, Fault::VsInverted])?
        }
        Code::ChannelSkew if is_dual => {
            Fault::ChannelSkew { channel, words_late: rng.isize(1..=3) }
        }
        Code::ChannelSwap if is_dual => Fault::ChannelSwap,
        Code::BitOrder => Fault::BitOrder,
        Code::BitSlip => Fault::BitSlip { slots_late: signed_random(rng, 3) },
        Code::LaneSkew => Fault::LaneSkew { channel, lane, slots_late: signed_random(rng, 2) },
        Code::LaneOrder => {
            Fault::LaneOrder { channel, lanes: [lane, (lane + rng.usize(1..lanes)) % lanes] }
        }
        Code::LaneInverted => Fault::LaneInverted { channel, lane },
        Code::LaneStuck => {
            let mut stuck = vec![lane, (lane + rng.usize(1..lanes)) % lanes];
            stuck.truncate(rng.usize(1..=2));
            Fault::LaneStuck { channel, lanes: stuck, high: rng.bool() }
        }
        Code::ClockInverted => Fault::ClockInverted { channel: rng.bool().then_some(channel) },
        Code::ClockShape => Fault::ClockShort { channel: rng.bool().then_some(channel) },
        _ => return None,
    })
}

/// A random fault that is reported as `pixel-mismatch`, because it has no more specific code.
fn mismatch(rng: &mut Rng, design: &Design) -> Fault {
    let mut bits: Vec<Bit> =
        (0..3 * design.mapping.depth()).map(|at| Bit { color: at % 3, index: at / 3 }).collect();
    rng.shuffle(&mut bits);
    let kinds = if design.channels == 2 { 8 } else { 7 };
    match rng.u8(0..kinds) {
        0 => Fault::BitsLate(bits[..rng.usize(2..=4)].to_vec()),
        1 => Fault::BitStuck { bit: bits[0], high: rng.bool() },
        2 => Fault::BitsExchanged(bits[0], bits[1]),
        3 => Fault::Mirrored,
        4 => {
            let ((width, height), size) = (design.size(), (rng.usize(2..=8), rng.usize(2..=4)));
            let corner = (rng.usize(..=width - size.0), rng.usize(..=height - size.1));
            Fault::WrongBlock { corner, size, color: random_color(rng, 0..=255) }
        }
        5 => Fault::Gearbox { first_slot: rng.usize(1..SLOTS), is_start_late: rng.bool() },
        6 => Fault::LossyPicture { has_palette: rng.bool() },
        _ => Fault::OddPixelTwice,
    }
}

/// A random number from 1 to `max`, with a random sign.
fn signed_random(rng: &mut Rng, max: isize) -> isize {
    rng.isize(1..=max) * if rng.bool() { 1 } else { -1 }
}
