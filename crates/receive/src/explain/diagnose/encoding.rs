//! What a design may have done to the picture, and to the lanes.

use lvdssim_link::{Channels, Mapping};

use crate::measure::wiring::Wiring;

/// Which of the picture's colors goes out as red, green and blue.
pub(super) const ORDERS: [[usize; 3]; 6] =
    [[0, 1, 2], [2, 1, 0], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1]];

/// Which pixel a channel shows: at link clock `i` of line `y`, the one at
/// (`channels * i + x`, `y + down`).
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Placement {
    pub x: i64,
    pub y: i64,
}

/// How the design turned the picture into words.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Encoding {
    pub mapping: Mapping,
    pub order: [usize; 3],
    pub bit_shift: i32,
    /// How far the picture has moved right and down.
    pub shift: (i64, i64),
    pub channels_swapped: bool,
    /// The words by which the second channel's color is behind the first's.
    pub color_skew: i64,
}

impl Encoding {
    pub fn plain(mapping: Mapping) -> Encoding {
        Encoding {
            mapping,
            order: ORDERS[0],
            bit_shift: 0,
            shift: (0, 0),
            channels_swapped: false,
            color_skew: 0,
        }
    }

    /// Of the channel that is read as number `channel`.
    pub(super) fn placement(&self, channel: usize, channels: Channels) -> Placement {
        let own = (channel ^ usize::from(self.channels_swapped)) as i64;
        let behind = channel as i64 * self.color_skew * channels.count() as i64;
        Placement { x: own - behind - self.shift.0, y: -self.shift.1 }
    }

    /// The simplest ways to get these placements, which share their line.
    pub(super) fn placed(self, placements: &[Placement]) -> Vec<Encoding> {
        let (x, y) = (placements[0].x, placements[0].y);
        let Some(apart) = placements.get(1).map(|second| second.x - x) else {
            return vec![Encoding { shift: (-x, -y), ..self }];
        };
        let way = |channels_swapped: bool| {
            let own = i64::from(channels_swapped);
            Encoding {
                shift: (own - x, -y),
                channels_swapped,
                color_skew: (1 - 2 * own - apart) / 2,
                ..self
            }
        };
        if apart % 2 == 0 || placements[1].y != y {
            Vec::new()
        } else {
            vec![way(false), way(true)]
        }
    }
}

pub(crate) struct Diagnosis {
    pub encoding: Encoding,
    pub wiring: Wiring,
    /// The lanes that carry nothing of the picture, since they are stuck or unknown.
    pub dead: u16,
}

/// A pixel's thirty bits: red's at the bottom, each color's least significant first.
pub(super) fn bits([red, green, blue]: [u16; 3]) -> u32 {
    u32::from(red) | u32::from(green) << 10 | u32::from(blue) << 20
}
