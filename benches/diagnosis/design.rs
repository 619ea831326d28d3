//! What a design is meant to send: its mode, its link and its blanking.

use std::fmt;
use std::ops::RangeInclusive;

use fastrand::Rng;

const WIDTH: RangeInclusive<usize> = 32..=160;
const HEIGHT: RangeInclusive<usize> = 8..=32;
pub const LARGEST_SIZE: (usize, usize) = (*WIDTH.end(), *HEIGHT.end());
/// The length of each horizontal porch and sync pulse, in link clocks.
const BLANK_CLOCKS: RangeInclusive<usize> = 2..=8;
const BLANK_LINES: RangeInclusive<usize> = 1..=4;
const LINK_KHZ: RangeInclusive<u64> = 40_000..=80_000;

pub const COLOR_NAMES: [char; 3] = ['R', 'G', 'B'];

/// A slot table from the datasheets, with one string per lane and slot 0 first.
#[derive(Clone, Copy, PartialEq)]
pub struct Mapping {
    pub name: &'static str,
    pub lanes: &'static [&'static str],
}

pub const JEIDA_18: Mapping = Mapping {
    name: "jeida-18",
    lanes: &["G0 R5 R4 R3 R2 R1 R0", "B1 B0 G5 G4 G3 G2 G1", "DE VS HS B5 B4 B3 B2"],
};
pub const VESA_24: Mapping = Mapping {
    name: "vesa-24",
    lanes: &[
        "G0 R5 R4 R3 R2 R1 R0",
        "B1 B0 G5 G4 G3 G2 G1",
        "DE VS HS B5 B4 B3 B2",
        "xx B7 B6 G7 G6 R7 R6",
    ],
};
pub const JEIDA_24: Mapping = Mapping {
    name: "jeida-24",
    lanes: &[
        "G2 R7 R6 R5 R4 R3 R2",
        "B3 B2 G7 G6 G5 G4 G3",
        "DE VS HS B7 B6 B5 B4",
        "xx B1 B0 G1 G0 R1 R0",
    ],
};
pub const VESA_30: Mapping = Mapping {
    name: "vesa-30",
    lanes: &[
        "G0 R5 R4 R3 R2 R1 R0",
        "B1 B0 G5 G4 G3 G2 G1",
        "DE VS HS B5 B4 B3 B2",
        "xx B7 B6 G7 G6 R7 R6",
        "xx B9 B8 G9 G8 R9 R8",
    ],
};
pub const JEIDA_30: Mapping = Mapping {
    name: "jeida-30",
    lanes: &[
        "G4 R9 R8 R7 R6 R5 R4",
        "B5 B4 G9 G8 G7 G6 G5",
        "DE VS HS B9 B8 B7 B6",
        "xx B3 B2 G3 G2 R3 R2",
        "xx B1 B0 G1 G0 R1 R0",
    ],
};

/// What a slot carries.
#[derive(Clone, Copy)]
pub enum Signal {
    De,
    Hs,
    Vs,
    Reserved,
    Color(Bit),
}

/// A bit of a color, where 0 is the lowest that the mapping has.
#[derive(Clone, Copy, PartialEq)]
pub struct Bit {
    pub color: usize,
    pub index: usize,
}

impl fmt::Debug for Bit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", COLOR_NAMES[self.color], self.index)
    }
}

impl fmt::Debug for Mapping {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name)
    }
}

impl Mapping {
    /// The number of bits per color.
    pub fn depth(self) -> usize {
        2 * self.lanes.len()
    }

    /// The slots of a lane. A lane that the mapping lacks is idle.
    pub fn signals(self, lane: usize) -> Vec<Signal> {
        let signal = |name: &str| match name {
            "DE" => Signal::De,
            "HS" => Signal::Hs,
            "VS" => Signal::Vs,
            "xx" => Signal::Reserved,
            _ => Signal::Color(Bit {
                color: COLOR_NAMES
                    .iter()
                    .position(|&color_name| name.starts_with(color_name))
                    .expect("a color"),
                index: name[1..].parse().expect("a bit's number"),
            }),
        };
        self.lanes.get(lane).unwrap_or(&"xx xx xx xx xx xx xx").split(' ').map(signal).collect()
    }
}

/// A line in pixels, or a frame in lines. The sync is sent first, and then the back porch.
#[derive(Clone, Copy)]
pub struct Axis {
    pub active: usize,
    front: usize,
    sync: usize,
    back: usize,
    sync_is_high: bool,
}

impl Axis {
    /// The porches and the sync last for `blank` times `unit`.
    fn random(rng: &mut Rng, active: usize, blank: RangeInclusive<usize>, unit: usize) -> Axis {
        let [front, sync, back] = [(); 3].map(|()| unit * rng.usize(blank.clone()));
        Axis { active, front, sync, back, sync_is_high: rng.bool() }
    }

    pub fn total(&self) -> usize {
        self.sync + self.back + self.active + self.front
    }

    /// Where `position` is in the picture, unless it is in blanking.
    pub fn in_picture(&self, position: usize) -> Option<usize> {
        position.checked_sub(self.sync + self.back).filter(|&at| at < self.active)
    }

    pub fn sync_level(&self, position: usize) -> bool {
        (position < self.sync) == self.sync_is_high
    }

    fn modeline_values(&self) -> String {
        let sync_start = self.active + self.front;
        format!("{} {sync_start} {} {}", self.active, sync_start + self.sync, self.total())
    }
}

/// The color that is sent while DE is low.
#[derive(Debug, Clone, Copy)]
pub enum Blanking {
    Black,
    LastPixel,
    Constant([u8; 3]),
}

#[derive(Clone, Copy)]
pub struct Design {
    pub across: Axis,
    pub down: Axis,
    pub link_khz: u64,
    pub channels: usize,
    pub mapping: Mapping,
    pub blanking: Blanking,
    /// Without syncs, HS and VS stay low.
    pub has_syncs: bool,
}

impl Design {
    pub fn random(rng: &mut Rng) -> Design {
        let channels = rng.usize(1..=2);
        let width = 2 * rng.usize(WIDTH.start() / 2..=WIDTH.end() / 2);
        let height = rng.usize(HEIGHT);
        Design {
            across: Axis::random(rng, width, BLANK_CLOCKS, channels),
            down: Axis::random(rng, height, BLANK_LINES, 1),
            link_khz: rng.u64(LINK_KHZ),
            channels,
            mapping: match rng.u8(0..14) {
                0..4 => JEIDA_18,
                4..8 => VESA_24,
                8..12 => JEIDA_24,
                12 => VESA_30,
                _ => JEIDA_30,
            },
            blanking: match rng.u8(0..20) {
                0 => Blanking::LastPixel,
                1 => Blanking::Constant([(); 3].map(|()| rng.u8(..))),
                _ => Blanking::Black,
            },
            has_syncs: rng.u8(0..10) != 0,
        }
    }

    pub fn size(&self) -> (usize, usize) {
        (self.across.active, self.down.active)
    }

    pub fn modeline(&self) -> String {
        let mhz = (self.link_khz * self.channels as u64) as f64 / 1000.0;
        let axes = [&self.across, &self.down];
        let [across, down] = axes.map(Axis::modeline_values);
        let [hs, vs] = axes.map(|axis| if axis.sync_is_high { '+' } else { '-' });
        format!("{mhz} {across} {down} {hs}hsync {vs}vsync")
    }
}

impl fmt::Display for Design {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Design { mapping, channels, blanking, .. } = self;
        let syncs = if self.has_syncs { "" } else { ", no syncs" };
        write!(f, "\"{}\", {mapping:?} x{channels}, blanking {blanking:?}{syncs}", self.modeline())
    }
}
