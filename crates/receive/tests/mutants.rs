//! Every small change to a capture of three frames fails or warns, unless a panel ignores it.
//! `docs/verdict.md` lists the same ignored changes.

mod common;

use common::*;

/// Why a panel ignores a change.
#[derive(Debug, PartialEq)]
enum Ignored {
    /// The change is before the first active word.
    StartUp,
    /// The change disturbs a clock before the first frame ends, so that frame counts as start-up.
    ClockInStartUp,
    /// The change affects only reserved bits, and color in blanking.
    UnusedSlots,
    /// The change affects a clock only in the last two words, too late to detect a missing edge.
    ClockAtTheEnd,
}

fn designs() -> [Design; 2] {
    let small = Design { down: [3, 1, 1, 1], frames: 3, ..Design::default() };
    [
        Design { across: [6, 1, 2, 1], mapping: "vesa-24", ..small.clone() },
        Design { across: [8, 2, 2, 2], channels: 2, syncs: Some([false, true]), ..small },
    ]
}

/// Why a change to the sorted `slots` of a wire is ignored, or `None` if it must be detected.
fn ignored(design: &Design, path: &str, slots: &[usize]) -> Option<Ignored> {
    let (width, height) = (design.across[0], design.down[0]);
    let (first_active, end) = (design.slot_of(0, 0, 0), 7 * 3 * design.frame_words());
    let judged: Vec<usize> = slots.iter().copied().filter(|&slot| slot >= first_active).collect();
    let (Some(&first), Some(&last)) = (judged.first(), judged.last()) else {
        return Some(Ignored::StartUp);
    };
    let Some((_, lane)) = (if path.contains("clk") { None } else { path.rsplit_once('d') }) else {
        let first_frame_end = design.slot_of(0, width - 1, height - 1) + 2 * 7;
        if last < first_frame_end {
            return Some(Ignored::ClockInStartUp);
        }
        return (first >= end - 2 * 7).then_some(Ignored::ClockAtTheEnd);
    };
    let names: Vec<&str> =
        table(design.mapping)[lane.parse::<usize>().unwrap()].split(' ').collect();
    let is_active = |slot: usize| {
        let line = |y| design.word_of(0, y)..design.word_of(width, y);
        (0..height).any(|y| line(y).contains(&(slot / 7 % design.frame_words())))
    };
    let is_unused = |&slot: &usize| match names[slot % 7] {
        "DE" | "VS" | "HS" => false,
        name => name == "xx" || !is_active(slot),
    };
    judged.iter().all(is_unused).then_some(Ignored::UnusedSlots)
}

/// Applies `mutate` to each wire at every `step`th slot, and checks each resulting dump.
fn try_all(design: &Design, step: usize, mutate: impl Fn(&mut [u8], usize)) {
    let good = design.dump();
    finds(&design.check_all(&good), &[], "");
    let (mut caught, mut missed) = (0, Vec::new());
    for (at, wire) in good.wires.iter().enumerate() {
        for slot in (0..wire.slots.len()).step_by(step) {
            let mutant = good.clone().with(|dump| mutate(&mut dump.wires[at].slots, slot));
            let after = &mutant.wires[at].slots;
            let changed: Vec<usize> =
                (0..after.len()).filter(|&n| after[n] != wire.slots[n]).collect();
            let is_known = !after.contains(&b'x');
            match ignored(design, &wire.path, &changed) {
                // A change that is not ignored must be reported, and a harmless change must not be.
                None if codes(&design.check_all(&mutant)).is_empty() => {
                    missed.push((&wire.path, slot))
                }
                None => caught += 1,
                Some(Ignored::UnusedSlots) if is_known => {
                    finds(&design.check_all(&mutant), &[], "")
                }
                Some(_) => {}
            }
        }
    }
    assert_eq!(missed, []);
    let all = good.wires.len() * good.wires[0].slots.len() / step;
    assert!(3 * caught > all, "the list leaves only {caught} of {all}");
}

#[test]
fn each_slot_of_one_channel_is_flipped() {
    try_all(&designs()[0], 1, |slots, at| slots[at] ^= 1);
}

#[test]
fn each_slot_of_two_channels_is_flipped() {
    try_all(&designs()[1], 1, |slots, at| slots[at] ^= 1);
}

#[test]
fn each_wire_is_frozen_from_each_word_on() {
    for design in designs() {
        for level in [b'0', b'1'] {
            try_all(&design, 7, |slots, at| slots[at..].fill(level));
        }
    }
}

#[test]
fn each_wire_is_unknown_from_each_word_on() {
    for design in designs() {
        try_all(&design, 7, |slots, at| slots[at..].fill(b'x'));
    }
}

#[test]
fn each_n_wire_is_flipped_in_each_slot_of_a_word() {
    let design = &designs()[1];
    let good = design.dump().with(Dump::add_n_wires);
    for at in good.wires.len() / 2..good.wires.len() {
        for start in [design.slot_of(0, 0, 0), design.slot_of(2, 0, 3)] {
            for slot in start..start + 7 {
                let mutant = good.clone().with(|dump| dump.wires[at].slots[slot] ^= 1);
                finds(&design.check_all(&mutant), &["pair-mismatch"], "in 1 word");
            }
        }
    }
}
