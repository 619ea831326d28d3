//! The measured slot table, for rewired slots of an independent transmitter.

mod common;

use common::*;
use lvdssim_receive::{MeasuredSlot, Report};

/// A color slot: its channel, its lane, its place in the word, and its bit's name.
type Slot = (usize, usize, usize, &'static str);

fn color_slots(design: &Design) -> Vec<Slot> {
    let mut slots = Vec::new();
    for channel in 0..design.channels as usize {
        for (lane, names) in table(design.mapping).into_iter().enumerate() {
            let colors = names
                .split(' ')
                .enumerate()
                .filter(|(_, name)| name.as_bytes()[1].is_ascii_digit());
            slots.extend(colors.map(|(slot, name)| (channel, lane, slot, name)));
        }
    }
    slots
}

fn wire(design: &Design, (channel, lane, ..): Slot) -> String {
    format!("{}d{lane}", if design.channels == 1 { "" } else { ["odd_", "even_"][channel] })
}

fn row<'a>(report: &'a Report, wanted: &str) -> &'a MeasuredSlot {
    report.slots.iter().find(|row| row.wanted.to_string() == wanted).unwrap()
}

#[test]
fn any_rewiring_is_measured_exactly_on_noise() {
    for (seed, mapping) in (0..60).zip(MAPPINGS.iter().cycle()) {
        let design = Design {
            mapping,
            channels: 1 + seed as u32 % 2,
            frames: 1,
            across: [48, 12, 4, 12],
            ..Design::default()
        };
        let (slots, lanes, mut count) = (color_slots(&design), design.lanes(), seed << 20);
        let mut random = |below: usize| {
            count += 1;
            hash(count) as usize % below
        };
        // Between one slot in twelve and all slots are rewired.
        let one_in = [1, 2, 4, 12][random(4)];
        let (mut dump, mut truth) = (design.dump(), Vec::new());
        for (at, &slot) in slots.iter().enumerate() {
            let is_rewired = at == 0 || random(one_in) == 0;
            let from = if is_rewired { slots[random(slots.len())] } else { slot };
            let inverted = at == 0 || is_rewired && random(4) == 0;
            let words_late = if is_rewired && random(4) == 0 { random(7) as i64 - 3 } else { 0 };
            let level = (is_rewired && at > 0 && random(8) == 0).then(|| random(2) as u8);

            let mut source =
                lanes[from.0 * lanes.len() / design.channels as usize + from.1].clone();
            let length = source.len() as i64;
            source.rotate_right((7 * words_late).rem_euclid(length) as usize);
            for (word, source) in
                dump.wire(&wire(&design, slot)).slots.chunks_mut(7).zip(source.chunks(7))
            {
                word[slot.2] =
                    level.map_or(source[from.2] ^ u8::from(inverted), |level| b'0' + level);
            }
            let late = i64::from(design.channels) * words_late + slot.0 as i64 - from.0 as i64;
            let carried = level
                .map_or((from.3.to_owned(), inverted, late), |level| (level.to_string(), false, 0));
            truth.push((slot.1, slot.2, slot.3.to_owned(), carried));
        }
        let report = design.check(&dump);
        let rows = report.slots.iter().map(|row| {
            let carried = (row.carries.clone().unwrap_or_default(), row.inverted, row.late_pixels);
            (row.lane, row.slot, row.wanted.to_string(), carried)
        });
        assert_eq!(Vec::from_iter(rows), truth, "seed {seed}: {:#?}", messages(&report));
        let channels = Vec::from_iter(report.slots.iter().map(|row| row.channel));
        let names = if design.channels == 1 { [None; 2] } else { [Some("odd"), Some("even")] };
        assert_eq!(channels, Vec::from_iter(slots.iter().map(|slot| names[slot.0])));
    }
}

#[test]
fn a_shuffle_of_all_bits_is_given_no_other_cause() {
    for (seed, mapping) in (0..20).zip(MAPPINGS.iter().cycle()) {
        let design = Design { mapping, frames: 1, ..Design::default() };
        let (slots, lanes, mut dump) = (color_slots(&design), design.lanes(), design.dump());
        let mut shuffled = slots.clone();
        shuffled.sort_by_key(|slot| hash(seed << 8 | (7 * slot.1 + slot.2) as u64));
        for (&slot, from) in slots.iter().zip(shuffled) {
            let words = dump.wire(&wire(&design, slot)).slots.chunks_mut(7);
            words
                .zip(lanes[from.1].chunks(7))
                .for_each(|(word, source)| word[slot.2] = source[from.2]);
        }
        finds(&design.check(&dump), &["pixel-mismatch"], "slots that carry other bits");
    }
}

#[test]
fn slots_are_as_the_panel_samples_them() {
    let design = Design::default();
    let slipped =
        design.check(&design.dump().with(|dump| dump.each_lane(|lane| lane.rotate_right(1))));
    finds(&slipped, &["bit-slip"], "1 slot late");
    // Lane 0 is G0 R5 R4 R3 R2 R1 R0, and lane 2 is DE VS HS B5 B4 B3 B2.
    for (wanted, carries, late) in
        [("G0", "R0", 1), ("R5", "G0", 0), ("R0", "R1", 0), ("B5", "0", 0), ("B4", "B5", 0)]
    {
        let row = row(&slipped, wanted);
        assert_eq!((row.carries.as_deref(), row.late_pixels), (Some(carries), late), "{row:?}");
    }

    let turned = design
        .check(&Design { pixel: |x, y| noise(31 - x, y.wrapping_sub(2)), ..design.clone() }.dump());
    let is_turned = |row: &MeasuredSlot| {
        row.mirrored && !row.flipped && (row.late_lines, row.late_pixels) == (2, 0)
    };
    assert!(turned.slots.len() == 18 && turned.slots.iter().all(is_turned), "{:?}", turned.slots);
}

#[test]
fn a_simple_picture_leaves_slots_undetermined() {
    let design = Design { pixel: bars, ..Design::default() };
    let report = design.check(
        &Design { pixel: |x, y| [2, 1, 0].map(|color| bars(x, y)[color]), ..design.clone() }.dump(),
    );
    assert!(report.slots.iter().all(|row| row.carries.is_none()));
    assert_eq!(row(&report, "R3").could_be[0], "B3");
    assert!(row(&report, "R3").could_be.iter().all(|name| name.starts_with('B')));
    assert!(row(&report, "R3").is_miswired() && !row(&report, "G3").is_miswired());
}

#[test]
fn a_few_wrong_pixels_do_not_change_the_measured_slots() {
    fn spotted(x: u32, y: u32) -> [u16; 3] {
        noise(x, y).map(|value| if (9..12).contains(&x) && y == 5 { !value & 0x3ff } else { value })
    }
    let design = Design::dual();
    let report = design.check(&Design { pixel: spotted, ..design.clone() }.dump());
    for row in &report.slots {
        assert_eq!((row.carries.clone(), row.is_miswired()), (Some(row.wanted.to_string()), false));
        assert_eq!(row.wrong_pixels, if row.channel == Some("odd") { 1 } else { 2 });
    }
    assert_eq!(report.slots.len(), 36);
    assert!(design.check(&design.dump()).slots.is_empty());

    let other =
        design.check(&Design { pixel: |x, y| noise(x + 99, y + 99), ..design.clone() }.dump());
    assert!(other.slots.len() == 36 && other.slots.iter().all(|row| row.could_be.is_empty()));
}

#[test]
fn a_cause_found_from_samples_is_verified_on_the_whole_frame() {
    /// Gray, except for a few pixels that the samples are unlikely to include.
    fn speck(x: u32, y: u32) -> [u16; 3] {
        if (300..324).contains(&x) && y == 77 { noise(x, y) } else { [noise(x, y)[0]; 3] }
    }
    let design = Design {
        across: [640, 4, 4, 4],
        down: [120, 1, 1, 1],
        frames: 1,
        pixel: speck,
        ..Design::default()
    };
    let sent = Design {
        pixel: |x, y| [2, 1, 0].map(|color| speck(x + 150, y + 20)[color]),
        ..design.clone()
    };
    let report = design.check(&sent.dump());
    finds(&report, &["color-order", "pixel-shift"], "150 pixels to the left and 20 lines up");
    assert_eq!(
        (row(&report, "R4").carries.as_deref(), row(&report, "R4").late_pixels),
        (Some("B4"), -150)
    );
}
