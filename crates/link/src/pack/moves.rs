//! A mapping's table, compiled to shifts and masks. Neighboring bits are moved together, so
//! `jeida-18` needs five moves instead of eighteen.

use crate::mapping::TABLES;
use crate::{Bit, MAX_LANES, SLOTS};

/// The index, after red, green and blue, of the byte that holds a ten-bit pixel's low bits.
pub(super) const LOW: usize = 3;
const MOVES_PER_LANE: usize = 3;

/// `word |= (pixel[source] << shift) & mask`, where a negative shift goes right.
#[derive(Clone, Copy)]
pub(super) struct Move {
    pub source: usize,
    pub shift: i32,
    /// 0 if the move is unused.
    pub mask: u8,
}

impl Move {
    /// The bits of the source byte that this move takes.
    pub const fn source_mask(self) -> u8 {
        shift(self.mask, -self.shift)
    }
}

pub(super) const fn shift(byte: u8, by: i32) -> u8 {
    if by >= 0 { byte << by } else { byte >> -by }
}

/// The moves for each mapping and lane. A table that needs more than `MOVES_PER_LANE` moves on a
/// lane does not compile.
pub(super) const MOVES: [[[Move; MOVES_PER_LANE]; MAX_LANES]; TABLES.len()] = {
    let mut all =
        [[[Move { source: 0, shift: 0, mask: 0 }; MOVES_PER_LANE]; MAX_LANES]; TABLES.len()];
    let mut table = 0;
    while table < TABLES.len() {
        let mut lane = 0;
        while lane < TABLES[table].lanes.len() {
            let mut slot = 0;
            while slot < SLOTS {
                if let Bit::Color(color, bit) = TABLES[table].lanes[lane][slot] {
                    let ten_bit_index = (bit + 10 - TABLES[table].depth) as i32;
                    let (source, from) = if ten_bit_index >= 2 {
                        (color as usize, ten_bit_index - 2)
                    } else {
                        (LOW, 2 * color as i32 + ten_bit_index)
                    };
                    let to = (SLOTS - 1 - slot) as i32;
                    let moves = &mut all[table][lane];
                    let mut at = 0;
                    while moves[at].mask != 0
                        && (moves[at].source != source || moves[at].shift != to - from)
                    {
                        at += 1;
                    }
                    moves[at] = Move { source, shift: to - from, mask: moves[at].mask | 1 << to };
                }
                slot += 1;
            }
            lane += 1;
        }
        table += 1;
    }
    all
};

/// For each mapping, the masks of DE, VS and HS. Each mask has one byte for each lane.
pub(super) const CONTROL: [[u64; 3]; TABLES.len()] = {
    let mut all = [[0; 3]; TABLES.len()];
    let mut at = 0;
    while at < TABLES.len() * MAX_LANES * SLOTS {
        let (table, lane, slot) = (at / SLOTS / MAX_LANES, at / SLOTS % MAX_LANES, at % SLOTS);
        if lane < TABLES[table].lanes.len() {
            let bit = 1 << (8 * lane + SLOTS - 1 - slot);
            match TABLES[table].lanes[lane][slot] {
                Bit::De => all[table][0] |= bit,
                Bit::Vs => all[table][1] |= bit,
                Bit::Hs => all[table][2] |= bit,
                _ => {}
            }
        }
        at += 1;
    }
    all
};
