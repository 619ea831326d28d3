//! The timing of HS and VS, in each line and frame and on both channels.

mod common;

use common::*;
use lvdssim_panel::Panel;
use lvdssim_receive::Options;

const VS: usize = 1;
const HS: usize = 2;

fn design() -> Design {
    Design { frames: 4, ..Design::default() }
}

/// A panel that lists the design's mode, and no limits.
fn panel_of(design: &Design) -> Panel {
    Panel::import(design.mode().to_string().as_bytes(), "small").unwrap().panel
}

fn options_for(panel: Panel) -> Options {
    let mut options = Options::default();
    options.panel = Some(panel);
    options
}

fn needing_syncs(design: &Design) -> Options {
    let mut panel = panel_of(design);
    (panel.needs_syncs, panel.assumed.needs_syncs) = (true, false);
    options_for(panel)
}

fn flip(dump: &mut Dump, lane: &str, slot: usize, words: std::ops::Range<usize>) {
    words.for_each(|word| dump.wire(lane).slots[7 * word + slot] ^= 1);
}

#[test]
fn porches_that_differ_from_the_mode_are_a_warning() {
    let design = design();
    let assert_sending = |other: Design, text| {
        finds(&design.check(&other.dump()), &["sync-timing?"], text);
        finds(&check_with_defaults(&other.dump()), &[], "");
    };
    assert_sending(Design { across: [32, 5, 4, 5], ..design.clone() }, "of 5, 4 and 5 pixels");
    assert_sending(
        Design { across: [32, 4, 3, 7], ..design.clone() },
        "where the mode has 4, 4 and 6",
    );
    assert_sending(Design { down: [12, 1, 2, 4], ..design.clone() }, "of 1 and 2 lines");
    assert_sending(Design { down: [12, 2, 3, 2], ..design.clone() }, "of 2 and 3 lines");
}

#[test]
fn one_irregular_pulse_is_a_warning_and_an_error_if_the_panel_needs_syncs() {
    let design = design();
    let (line, frame) = (design.line_words(), design.frame_words());
    for (slot, words, text) in [
        (HS, 2 * frame + 9 * line..2 * frame + 9 * line + 4, "HS has no pulse in 1 line"),
        (HS, 3 * frame + 9 * line + 6..3 * frame + 9 * line + 8, "HS has an extra pulse"),
        (HS, frame + 7 * line..frame + 7 * line + 1, "HS pulses in another place"),
        (VS, 2 * frame..2 * frame + 2 * line, "VS has no pulse in 1 frame"),
        (VS, frame + 3 * line..frame + 4 * line, "VS has an extra pulse"),
        (VS, 3 * frame..3 * frame + line, "VS pulses in another place"),
    ] {
        let dump = design.dump().with(|dump| flip(dump, "d2", slot, words));
        finds(&design.check(&dump), &["sync-timing?"], text);
        finds(&check_with_defaults(&dump), &["sync-timing?"], text);
        finds(&check(&dump, &needing_syncs(&design), None), &["sync-timing"], text);
    }
}

#[test]
fn polarity_is_judged_in_every_frame() {
    let design = design();
    for frame in 0..4 {
        let words = frame * design.frame_words()..(frame + 1) * design.frame_words();
        let dump = design.dump().with(|dump| flip(dump, "d2", HS, words));
        let report = check(&dump, &needing_syncs(&design), None);
        assert_eq!(codes(&report)[0], "sync-polarity");
        assert!(report.findings[0].message.contains(&format!("in frame {frame}")));
    }
}

#[test]
fn both_channels_are_judged() {
    let design = Design { channels: 2, ..design() };
    let mut options = needing_syncs(&design);
    options.channels = lvdssim_link::Channels::new(2);
    finds(&check(&design.dump(), &options, None), &[], "");
    for lane in ["odd_d2", "even_d2"] {
        for slot in [HS, VS] {
            let dump =
                design.dump().with(|dump| flip(dump, lane, slot, 0..4 * design.frame_words()));
            assert!(fails(&check(&dump, &options, None)), "{lane} {slot}");
        }
    }
    let blanking = 2 * design.frame_words() + 30;
    let dump = design.dump().with(|dump| flip(dump, "even_d2", 0, blanking..blanking + 8));
    finds(&design.check(&dump), &["channel-skew"], "differ in DE");
}

#[test]
fn a_second_channel_without_de_and_syncs_is_openldi() {
    let design = Design::dual();
    let without = |lane| {
        design.dump().with(|dump| each_word(&mut dump.wire(lane).slots, |w| w[..3].fill(b'0')))
    };
    for report in [design.check_all(&without("even_d2")), check_with_defaults(&without("even_d2"))]
    {
        finds(&report, &[], "");
        assert!(report.notes.concat().contains("OpenLDI"));
    }
    assert!(fails(&design.check_all(&without("odd_d2"))));
}

#[test]
fn without_limits_a_difference_from_the_panels_modes_is_a_warning() {
    let design = design();
    let assert_sending = |other: Design, wanted: &[&str], text| {
        finds(&check(&other.dump(), &options_for(panel_of(&design)), None), wanted, text);
    };
    assert_sending(design.clone(), &[], "");
    assert_sending(
        Design { across: [32, 8, 8, 12], ..design.clone() },
        &["h-total?"],
        "lists only 46",
    );
    assert_sending(
        Design { down: [12, 4, 4, 6], ..design.clone() },
        &["v-total?"],
        "lists only 19",
    );
    assert_sending(Design { across: [32, 6, 4, 4], ..design.clone() }, &["sync-timing?"], "");
    assert_sending(Design { link_mhz: 70.0, ..design.clone() }, &["clock-frequency?"], "");
    // A mode states neither the mapping nor the number of channels.
    assert_sending(Design { mapping: "vesa-24", ..design.clone() }, &["mapping?"], "");
    assert_sending(
        Design { channels: 2, link_mhz: 31.25, ..design.clone() },
        &["h-active?"],
        "`channels`",
    );
    assert_sending(Design { across: [30, 6, 4, 6], ..design.clone() }, &["h-active"], "");
}
