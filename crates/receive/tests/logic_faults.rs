//! Findings about the picture, the syncs and the raster, with faults in an independent transmitter.

mod common;

use common::*;
use lvdssim_receive::Options;

#[test]
fn picture_faults() {
    let (plain, vesa) = (Design::default(), Design { mapping: "vesa-24", ..Design::dual() });
    let assert_sending = |design: &Design, pixel: Pixel, wanted: &[&str], text: &str| {
        finds(&design.check(&Design { pixel, ..design.clone() }.dump()), wanted, text)
    };
    finds(
        &vesa.check(&Design { mapping: "jeida-24", ..vesa.clone() }.dump()),
        &["mapping"],
        "carry jeida-24, but the link needs vesa-24",
    );
    finds(&vesa.check(&Design::dual().dump()), &["mapping"], "a channel has 3 data lanes");
    finds(
        &plain.check(&Design { mapping: "vesa-24", ..plain.clone() }.dump()),
        &["mapping"],
        "carry vesa-24",
    );
    finds(
        &plain.check(&Design { mapping: "jeida-24", ..plain.clone() }.dump()),
        &[],
        "lane 3 (tb.d3) is left out",
    );
    for design in [&plain, &vesa] {
        assert_sending(
            design,
            |x, y| [2, 1, 0].map(|color| noise(x, y)[color]),
            &["color-order"],
            "as BGR",
        );
        assert_sending(
            design,
            |x, y| noise(x, y).map(|value| value << 2 & 0x3f0),
            &["color-depth"],
            "lost its top 2 bits",
        );
        assert_sending(
            design,
            |x, y| noise(x, y).map(|value| value >> 1),
            &["color-depth"],
            "1 bit too low",
        );
        assert_sending(design, |x, y| noise(x + 1, y), &["pixel-shift"], "1 pixel to the left");
        assert_sending(
            design,
            |x, y| noise(x.wrapping_sub(14), y),
            &["pixel-shift"],
            "14 pixels to the right",
        );
        assert_sending(
            design,
            |x, y| noise(x + 2, y.wrapping_sub(1)),
            &["pixel-shift"],
            "2 pixels to the left and 1 line down",
        );
        assert_sending(
            design,
            |x, y| noise(x, y + u32::from(x < 2)),
            &["pixel-mismatch"],
            "all in columns 0 to 1",
        );
        assert_sending(
            design,
            |x, y| noise(x + 99, y + 99),
            &["pixel-mismatch"],
            "this is the right picture",
        );
        assert_sending(design, smooth, &["pixel-mismatch"], "this is the right picture");
    }
    assert_fault(&plain, false, &["pixel-mismatch"], "only in R4 (always 0)", |dump| {
        each_word(&mut dump.wire("d0").slots, |word| word[2] = b'0')
    });
    assert_fault(&plain, false, &["pixel-mismatch"], "B0 (which carries B1)", |dump| {
        each_word(&mut dump.wire("d1").slots, |word| word[1] = word[0])
    });
}

#[test]
fn a_shift_shows_in_a_picture_that_is_nearly_all_black() {
    fn dot(x: u32, y: u32) -> [u16; 3] {
        [1023 * u16::from(x == 50 || y == 0 && x < 9); 3]
    }
    let design = Design {
        across: [400, 4, 4, 4],
        down: [40, 1, 1, 1],
        frames: 1,
        pixel: dot,
        ..Design::default()
    };
    finds(
        &design.check(&Design { pixel: |x, y| dot(x + 3, y), ..design.clone() }.dump()),
        &["pixel-shift"],
        "3 pixels to the left",
    );
}

#[test]
fn sync_faults() {
    let design = Design::default();
    let control = |change: fn(&mut [u8])| {
        move |dump: &mut Dump| each_word(&mut dump.wire("d2").slots, change)
    };
    assert_fault(&design, true, &["sync-swap?"], "exchanged", control(|word| word.swap(1, 2)));
    assert_fault(
        &design,
        false,
        &["sync-polarity?"],
        "VS is positive where the mode has it negative",
        control(|word| word[1] ^= 1),
    );
    assert_fault(&design, true, &["sync-polarity"], "invert DE", control(|word| word[0] ^= 1));
    assert_fault(
        &design,
        true,
        &["sync-overlap?"],
        "HS is asserted during DE in 24 words",
        |dump| {
            let lines = (0..2).flat_map(|frame| (0..12).map(move |y| (frame, y)));
            lines.for_each(|(frame, y)| {
                dump.wire("d2").slots
                    [7 * (frame * design.frame_words() + design.word_of(31, y)) + 2] = b'1'
            });
        },
    );

    let mut panel =
        lvdssim_panel::Panel::import(design.mode().to_string().as_bytes(), "strict").unwrap().panel;
    panel.needs_syncs = true;
    let mut options = Options::default();
    options.panel = Some(panel);
    finds(
        &check(&design.dump().with(control(|word| word.swap(1, 2))), &options, None),
        &["sync-swap"],
        "",
    );
    finds(
        &check(&Design { syncs: None, ..design }.dump(), &options, None),
        &["sync-polarity"],
        "no pulses of HS and VS",
    );
}

#[test]
fn raster_faults() {
    let design = Design { frames: 3, ..Design::default() };
    let assert_sending = |other: Design, wanted: &[&str], text: &str| {
        finds(&design.check(&other.dump()), wanted, text)
    };
    assert_sending(
        Design { across: [31, 5, 4, 6], ..design.clone() },
        &["h-active"],
        "31 pixels, but the mode has 32",
    );
    assert_sending(Design { across: [32, 5, 4, 6], ..design.clone() }, &["h-total"], "47 pixels");
    assert_sending(Design { down: [13, 1, 2, 3], ..design.clone() }, &["v-active"], "13 lines");
    assert_sending(Design { down: [12, 1, 2, 3], ..design.clone() }, &["v-total"], "18 lines");
    assert_sending(Design { link_mhz: 62.5 * 1.0099, ..design.clone() }, &[], "");
    assert_sending(
        Design { link_mhz: 62.5 * 1.0101, ..design.clone() },
        &["clock-frequency"],
        "but the mode has 62.5",
    );

    let repeat = |word: usize, words: usize| {
        move |dump: &mut Dump| {
            dump.each(|slots| {
                drop(slots.splice(7 * word..7 * word, slots[7 * word..][..7 * words].to_vec()))
            })
        }
    };
    assert_fault(
        &design,
        true,
        &["line-length"],
        "line 4 of frame 0 has 47 pixels",
        repeat(design.word_of(33, 4), 1),
    );
    assert_fault(
        &design,
        true,
        &["line-length"],
        "line 4 of frame 0 has 34 active pixels",
        repeat(design.word_of(9, 4), 2),
    );
    assert_fault(
        &design,
        true,
        &["frame-length"],
        "frame 2 follows 8 lines",
        repeat(2 * design.frame_words(), design.line_words()),
    );
    assert_fault(
        &design,
        true,
        &["frame-length"],
        "frame 2 has 13 active lines",
        repeat(2 * design.frame_words() + design.word_of(0, 3), design.line_words()),
    );
}

#[test]
fn a_capture_without_a_complete_frame_never_passes() {
    for syncs in [None, Some([true, false]), Some([false, false])] {
        let design = Design { syncs, ..Design::default() };
        let part = |words: std::ops::Range<usize>| {
            design.dump().with(|dump| {
                dump.each(|slots| *slots = slots[7 * words.start..7 * words.end].into())
            })
        };
        for words in [
            0..design.word_of(9, 7),
            design.word_of(9, 2)..design.word_of(9, 9),
            design.word_of(9, 2)..design.frame_words(),
        ] {
            let report = check_with_defaults(&part(words));
            finds(&report, &["incomplete"], "no complete frame");
            assert_eq!(
                [report.timing.h_active, report.timing.h_total, report.timing.v_active],
                [Some(32), Some(46), None]
            );
        }
        let blank = part(0..design.word_of(0, 0) - 1)
            .with(|dump| dump.each_lane(|slots| slots[..70].fill(b'0')));
        finds(
            &check_with_defaults(&blank),
            &[if syncs.is_some() { "incomplete" } else { "no-link" }],
            "",
        );
    }
}

#[test]
fn several_faults_are_each_named() {
    let design = Design { mapping: "vesa-24", ..Design::dual() };
    let bgr_and_late = Design {
        mapping: "jeida-24",
        pixel: |x, y| [2, 1, 0].map(|color| noise(x.wrapping_sub(2), y)[color]),
        ..design.clone()
    };
    let dump = bgr_and_late.dump().with(|dump| dump.invert("even_d3"));
    finds(
        &design.check(&dump),
        &["lane-inverted", "mapping", "color-order", "pixel-shift"],
        "tb.even_d3",
    );

    assert_fault(
        &design,
        false,
        &["clock-inverted", "bit-order", "lane-stuck", "lane-order"],
        "tb.odd_d3",
        |dump| {
            dump.each_lane(|lane| each_word(lane, <[u8]>::reverse));
            dump.invert("odd_clk");
            dump.exchange("even_d0", "even_d2");
            dump.wire("odd_d3").slots.fill(b'0');
        },
    );
}
