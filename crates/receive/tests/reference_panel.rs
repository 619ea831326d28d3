//! Compares the receiver with the reference panel, on random links with random damage.

mod common;

use common::damage::{cases, damages, legal_variations};
use common::*;
use lvdssim_link::{Channels, Levels, Link, ReferencePanel, Screen};
use lvdssim_receive::{Options, compare};
use proptest::prelude::*;

/// True if the reference panel gets a frame, keeps lock, and shows only the design's picture.
fn reference_accepts(design: &Design, dump: &Dump) -> bool {
    let (channels, mapping) =
        (Channels::new(design.channels as usize).unwrap(), design.mapping.parse());
    let link = Link::new(design.mode(), channels, mapping.unwrap()).unwrap();
    let (mut panel, mut has_locked, depth) =
        (ReferencePanel::new(&link), false, link.mapping().depth());
    let per_channel = dump.wires.len() / channels.count();
    for slot in 0..dump.wires[0].slots.len() {
        let mut levels = Levels::default();
        for (at, wire) in dump.wires.iter().enumerate() {
            let level = (wire.slots[slot] != b'x').then_some(wire.slots[slot] == b'1');
            match (at / per_channel, at % per_channel) {
                (channel, 0) => levels.clocks[channel] = level,
                (channel, lane) => levels.lanes[channel][lane - 1] = level,
            }
        }
        let screen = panel.step(levels);
        has_locked |= screen == Screen::Locked;
        // A pixel stays for a whole frame, so it is enough to compare once a line and at the end.
        let should_compare =
            slot % (7 * design.line_words()) == 0 || slot + 1 == dump.wires[0].slots.len();
        if screen == Screen::LostLock
            || screen == Screen::Locked && should_compare && {
                let shown = panel.picture();
                let mut places =
                    (0..design.down[0]).flat_map(|y| (0..design.across[0]).map(move |x| (x, y)));
                places.any(|(x, y)| {
                    shown.pixel(x, y, depth)
                        != (design.pixel)(x, y).map(|value| value >> (10 - depth))
                })
            }
        {
            return false;
        }
    }
    // The reference panel needs one word more than the receiver to accept the end of a frame.
    has_locked || stops_with_first_frame(design, dump)
}

/// True if all pins stop permanently within two words of the first frame's last pixel.
fn stops_with_first_frame(design: &Design, dump: &Dump) -> bool {
    let last = design.slot_of(0, design.across[0] - 1, design.down[0] - 1);
    let is_quiet = |slots: &[u8]| slots.iter().all(|&slot| slot == slots[0] && slot != b'x');
    dump.wires.iter().zip(design.dump().wires).all(|(wire, good)| {
        wire.slots.starts_with(&good.slots[..last])
            && wire.slots.get(last + 2 * 7..).is_none_or(is_quiet)
    })
}

fn designs() -> impl Strategy<Value = Design> {
    let pixels: [Pixel; 5] = [noise, smooth, bars, |_, _| [0; 3], |_, _| [1023; 3]];
    let axes = ([4..14u32, 0..3, 1..3, 0..3], [2..7u32, 1..3, 1..3, 0..3]);
    random::designs_within(axes, pixels.into(), 2..5)
}

proptest! {
    #![proptest_config(cases(400))]

    #[test]
    fn a_link_that_the_reference_panel_rejects_fails(design in designs(), damages in proptest::collection::vec(damages(), 1..3)) {
        let good = design.dump();
        prop_assert!(reference_accepts(&design, &good));
        let dump = good.clone().with(|dump| damages.iter().for_each(|damage| damage.apply(dump)));
        if !reference_accepts(&design, &dump) {
            let report = design.check_all(&dump);
            prop_assert!(fails(&report), "{:?} {:?}", codes(&report), report.judged);
            let mut options = design.options();
            options.compare_timing = true;
            let golden = Design { frames: design.frames + 2, ..design.clone() }.dump();
            let compared = compare((capture(&golden), &Options::default()), (capture(&dump), &options), false).unwrap();
            prop_assert!(!compared.is_equal(), "{:?}", compared.judged);
        }
    }

    #[test]
    fn a_legal_link_passes(design in designs(), variation in legal_variations()) {
        let dump = variation.dump(&design);
        prop_assert!(reference_accepts(&design, &dump));
        let report = design.check_all(&dump);
        prop_assert!(codes(&report).is_empty(), "{:?} {:?}", messages(&report), report.judged);
    }
}
