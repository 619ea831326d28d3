//! A constant color in blanking is not a fault, although some colors look like an inverted lane.

mod common;

use common::*;
use lvdssim_receive::Report;

/// The pins of `design`, with the color slots of each lane taken from `words` during blanking.
fn with_blanking(design: &Design, words: [u8; 5]) -> Dump {
    let (names, de) = (table(design.mapping), design.bit(0, "DE"));
    let mut dump = design.dump();
    let lanes = dump.wires.iter_mut().filter(|wire| !wire.path.contains("clk"));
    for (wire, lane) in lanes.zip((0..names.len()).cycle()) {
        for (word, _) in wire.slots.chunks_mut(7).zip(&de).filter(|(_, de)| **de == 0) {
            for (slot, name) in names[lane].split(' ').enumerate() {
                if name.starts_with(['R', 'G', 'B']) {
                    word[slot] = b'0' + (words[lane] >> (6 - slot) & 1);
                }
            }
        }
    }
    dump
}

fn without_picture(design: &Design, dump: &Dump) -> Report {
    check(dump, &design.options(), None)
}

#[test]
fn a_constant_color_in_blanking_is_never_an_error() {
    for (mapping, channels) in [("jeida-18", 1), ("jeida-18", 2), ("vesa-24", 1), ("jeida-30", 2)] {
        let design = Design { mapping, channels, ..Design::default() };
        let lanes = table(mapping).len();
        for high_lanes in 0..1 << lanes {
            let words = std::array::from_fn(|lane| 0x7f * (high_lanes >> lane & 1));
            let dump = with_blanking(&design, words);
            // Color on lane 2 or above shows that blanking is not meant to be black.
            let is_ambiguous = high_lanes & 0b11 != 0 && high_lanes >> 2 == 0;
            let wanted = if is_ambiguous { vec!["lane-inverted?"] } else { vec![] };
            for report in [without_picture(&design, &dump), check_with_defaults(&dump)] {
                assert_eq!(codes(&report), wanted, "{mapping}, {words:?}");
            }
            finds(&design.check_all(&dump), &[], "");
        }
        for seed in 0..8 {
            let words = std::array::from_fn(|lane| hash(8 * seed + lane as u64) as u8);
            finds(&without_picture(&design, &with_blanking(&design, words)), &[], "");
        }
    }
}

#[test]
fn another_fault_does_not_turn_a_color_into_an_inverted_lane() {
    let design = Design::default();
    let mut dump = with_blanking(&design, [0x7f, 0, 0, 0, 0]);
    each_word(&mut dump.wire("d2").slots, |word| word[2] ^= 1);
    finds(&without_picture(&design, &dump), &["lane-inverted?", "sync-polarity?"], "");
}

#[test]
fn an_inverted_lane_is_an_error_where_the_wires_show_it() {
    let single = Design { mapping: "vesa-24", ..Design::default() };
    let dual = Design { channels: 2, ..single.clone() };
    let inverted = |design: &Design, lanes: &[&str]| {
        let dump = design.dump().with(|dump| lanes.iter().for_each(|lane| dump.invert(lane)));
        without_picture(design, &dump)
    };
    finds(&inverted(&single, &["d3"]), &["lane-inverted"], "lane 3 (tb.d3) is inverted");
    finds(&inverted(&single, &["d0", "d3"]), &["lane-inverted"], "tb.d0");
    finds(&inverted(&single, &["d1", "d2"]), &["lane-inverted"], "tb.d1");
    finds(&inverted(&dual, &["odd_d0"]), &["lane-inverted"], "(tb.odd_d0) is inverted");

    finds(&inverted(&single, &["d1"]), &["lane-inverted?"], "lane 1 (tb.d1) is high in blanking");
    finds(&inverted(&dual, &["odd_d0", "even_d0"]), &["lane-inverted?"], "`expect`");
    finds(&single.check(&single.dump().with(|dump| dump.invert("d1"))), &["lane-inverted"], "");
}
