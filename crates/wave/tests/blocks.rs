//! Compares blocks with the same changes written one at a time, at times that are later than any
//! other test renders.

use lvdssim_wave::write::{Block, Grid, Header, Lane, Timescale, Value, Writer};

/// The length of a slot at 55 MHz, as a fraction of picoseconds.
const SLOT: (u64, u64) = (200_000, 77);
const WORDS: usize = 200;

#[test]
fn blocks_match_single_changes_for_timestamps_of_every_length() {
    let mut header = Header::new(Timescale::Picosecond);
    let lanes = ["a", "b"].map(|name| Lane { wire: header.bits("top", name, 1), complement: None });
    let bus = header.bits("top", "count", 5);
    let words = [37, 90].map(|step| Vec::from_iter((0..WORDS).map(|at| (at * step % 128) as u8)));
    let values = Vec::from_iter((0..WORDS as u16).map(|at| at / 7));
    let time = |slot: u64| {
        (2 * u128::from(slot) * u128::from(SLOT.0) + u128::from(SLOT.1)) / u128::from(2 * SLOT.1)
    };
    let time = |word: u64, slot: usize| time(7 * word + slot as u64) as u64;

    for digits in 7..=19 {
        // Times gain a digit in the middle of the block.
        let first = 10u64.pow(digits) / SLOT.0 * SLOT.1 / 7 - 101;
        let (end, mut wanted) = (time(first, 7 * WORDS), Vec::new());
        let mut writer = Writer::vcd(&mut wanted, &header).unwrap();
        for slot in 0..7 * WORDS {
            for (lane, words) in lanes.iter().zip(&words) {
                let high = words[slot / 7] >> (6 - slot % 7) & 1 == 1;
                writer.change(time(first, slot), lane.wire, high.into()).unwrap();
            }
            writer.change(time(first, slot), bus, Value::Bits(values[slot / 7].into())).unwrap();
        }
        writer.finish(end).unwrap();

        for portable in [false, true] {
            let (mut got, mut block) = (Vec::new(), Block::default());
            let mut writer = Writer::vcd(&mut got, &header).unwrap();
            let grid = Grid::new(SLOT.0, SLOT.1).unwrap();
            let mut formatter = writer.formatter(grid, &lanes, &[bus]).unwrap();
            if portable {
                formatter.avoid_avx512();
            }
            formatter.format(first, &[&words[0], &words[1]], &[&values], &mut block);
            writer.block(&block).unwrap();
            writer.finish(end).unwrap();
            assert!(got == wanted, "{digits} digits, portable: {portable}");
        }
    }
}
