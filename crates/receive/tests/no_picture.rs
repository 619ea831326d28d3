//! Faults that are found without an expected picture, and correct links that look similar.

mod common;

use common::*;
use lvdssim_receive::Report;

fn gradient(x: u32, y: u32) -> [u16; 3] {
    [x * 31 + y * 3, 1000 - x * 19 - y * 29, x * 9 + y * 61].map(|value| value as u16)
}

/// Checks the design `sent`, with `fault` applied, for a panel that needs `mapping`.
fn to_panel(mapping: &'static str, sent: &Design, fault: impl FnOnce(&mut Dump)) -> Report {
    check(&sent.dump().with(fault), &Design { mapping, ..sent.clone() }.options(), None)
}

#[test]
fn a_wrong_mapping_is_detected_by_the_smoothness_of_the_picture() {
    for (sent, wanted) in
        [("jeida-24", "vesa-24"), ("vesa-24", "jeida-24"), ("jeida-30", "vesa-30")]
    {
        let design = Design { mapping: sent, pixel: gradient, ..Design::dual() };
        finds(
            &to_panel(wanted, &design, |_| ()),
            &["mapping?"],
            &format!("very likely carry {sent}"),
        );
        // With the wrong mapping, these two colors are similar. With the right one, they differ in
        // red and blue.
        let text: Pixel =
            |x, y| if noise(x, y)[0] < 300 { [0x3f0, 0x100, 0x300] } else { [0x0f0, 0x100, 0x000] };
        for pixel in [gradient, smooth, noise, bars, text] {
            finds(&to_panel(sent, &Design { pixel, ..design.clone() }, |_| ()), &[], "");
        }
    }
}

#[test]
fn an_idle_top_lane_beside_a_bright_picture_is_18_bit_mode() {
    let dim = Design {
        mapping: "vesa-24",
        pixel: |x, y| gradient(x, y).map(|value| value >> 2),
        ..Design::default()
    };
    finds(&to_panel("vesa-24", &dim, |_| ()), &["mapping?"], "18-bit mode");
    finds(&dim.check(&dim.dump()), &[], "");

    let dark = Design { pixel: |x, y| gradient(x, y).map(|value| value / 6), ..dim.clone() };
    finds(&to_panel("vesa-24", &dark, |_| ()), &[], "");
    finds(&to_panel("jeida-24", &dim, |_| ()), &[], "");
}

#[test]
fn a_lane_that_stays_high_while_the_others_go_black_may_be_inverted() {
    let blue = Design { pixel: |_, _| [0, 0, 1023], ..Design::default() };
    finds(
        &to_panel("jeida-18", &blue, |dump| dump.invert("d0")),
        &["lane-inverted?"],
        "lane 0 (tb.d0) is always high",
    );
    // This color keeps lane 0 high, and continues during blanking.
    let red = Design { pixel: |_, _| [1023, 16, 0], color_in_blanking: true, ..blue };
    finds(&to_panel("jeida-18", &red, |_| ()), &[], "");
}

#[test]
fn a_last_slot_from_the_next_pixel_does_not_make_a_slip_a_skew() {
    let report = to_panel("jeida-18", &Design::default(), |dump| {
        dump.each_lane(|lane| {
            (6..lane.len() - 7).step_by(7).for_each(|slot| lane[slot] = lane[slot + 7]);
            lane.rotate_left(2);
        })
    });
    finds(&report, &["bit-slip"], "2 slots early");
}

#[test]
fn a_slip_on_flat_color_is_detected_by_the_position_of_the_syncs() {
    let flat = Design { pixel: |_, _| [0x2d0, 0x180, 0x200], ..Design::default() };
    finds(&to_panel("jeida-18", &flat, |_| ()), &[], "");
    let slipped = to_panel("jeida-18", &flat, |dump| dump.each_lane(|lane| lane.rotate_left(3)));
    finds(&slipped, &["bit-slip"], "3 slots early");
}
