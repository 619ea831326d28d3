//! After a stop, a link may start again in another mode. Each mode is judged separately.

mod common;

use common::*;
use lvdssim_panel::Panel;
use lvdssim_receive::{Options, Report};

const PANEL: &str = r#"
format = 1
name = "T"
channels = 1
mapping = "jeida-18"
needs_syncs = false
[[modes]]
name = "native"
pixel_clock_mhz = 62.5
horizontal = { active = 32, front = 4, sync = 4, back = 6, polarity = "positive" }
vertical = { active = 12, front = 2, sync = 2, back = 3, polarity = "negative" }
[limits]
link_clock_mhz = { min = 50.0, typ = 62.5, max = 70.0 }
line_total_clocks = { min = 44, max = 120 }
frame_total_lines = { min = 18, max = 60 }
frame_rate_hz = { min = 1000.0, max = 100000.0 }
"#;

/// The pins of `first`, then a stop, and then the pins of `second`.
fn switch(first: &Design, second: &Design) -> Dump {
    let mut dump = first.dump();
    let end = dump.wires[0].slots.len();
    dump.pause(end, 500, b'0');
    dump.slows = (end + 7, first.link_mhz / second.link_mhz);
    for (wire, later) in dump.wires.iter_mut().zip(second.dump().wires) {
        wire.slots.extend(later.slots);
    }
    dump
}

fn check_with_panel(dump: &Dump) -> Report {
    let mut options = Options::default();
    options.panel = Some(Panel::import(PANEL.as_bytes(), "T").unwrap().panel);
    options.all_frames = true;
    check(dump, &options, Some(noise))
}

fn notes_a_switch(report: &Report) -> bool {
    report.notes.iter().any(|note| note.contains("another mode"))
}

fn legal_modes() -> [Design; 5] {
    [
        Design { link_mhz: 52.0, ..Design::default() },
        Design { across: [32, 6, 4, 6], ..Design::default() },
        Design { across: [32, 70, 8, 6], ..Design::default() },
        Design { down: [12, 40, 2, 3], ..Design::default() },
        Design { across: [32, 9, 6, 7], down: [12, 3, 4, 5], link_mhz: 69.0, ..Design::default() },
    ]
}

#[test]
fn a_switch_between_legal_modes_passes() {
    let native = Design::default();
    for other in &legal_modes() {
        for (first, second) in [(&native, other), (other, &native)] {
            let dump = switch(first, second);
            for report in [check_with_panel(&dump), check_with_defaults(&dump)] {
                finds(&report, &[], "");
                assert_eq!(report.frames, 4, "{first:?} to {second:?}");
                assert_eq!(report.timing.h_total, Some(first.line_words() as u64));
                assert!(notes_a_switch(&report), "{first:?} to {second:?}: {:?}", report.notes);
            }
        }
    }
}

#[test]
fn one_frame_of_each_mode_is_enough() {
    let native = Design { frames: 1, ..Design::default() };
    for other in legal_modes().map(|other| Design { frames: 1, ..other }) {
        finds(&check_with_panel(&switch(&native, &other)), &[], "");
        finds(&check_with_panel(&switch(&other, &native)), &[], "");
    }
}

#[test]
fn a_restart_in_the_same_mode_is_not_a_switch() {
    let report = check_with_panel(&switch(&Design::default(), &Design::default()));
    finds(&report, &[], "");
    assert!(!notes_a_switch(&report));
}

#[test]
fn either_mode_can_break_a_limit() {
    let native = Design::default();
    for (other, code) in [
        (Design { link_mhz: 45.0, ..Design::default() }, "clock-frequency"),
        (Design { across: [32, 2, 4, 4], ..Design::default() }, "h-total"),
        (Design { across: [32, 90, 4, 6], ..Design::default() }, "h-total"),
        (Design { down: [12, 1, 2, 2], ..Design::default() }, "v-total"),
        (Design { down: [13, 2, 2, 3], ..Design::default() }, "frame-length"),
        (Design { across: [34, 4, 4, 6], ..Design::default() }, "line-length"),
    ] {
        for (first, second) in [(&native, &other), (&other, &native)] {
            let found = codes(&check_with_panel(&switch(first, second)));
            assert!(found.contains(&code.into()), "{found:?} for {first:?} to {second:?}");
        }
    }
}

#[test]
fn an_irregular_line_fails_in_either_mode() {
    let first = Design::default();
    let second = Design { across: [32, 6, 4, 6], ..Design::default() };
    let second_start = 7 * (2 * first.frame_words() + 500);
    for slot in [first.slot_of(1, 34, 5), second_start + second.slot_of(1, 34, 5)] {
        let mut dump = switch(&first, &second);
        dump.each(|slots| drop(slots.drain(slot..slot + 7)));
        assert!(codes(&check_with_panel(&dump)).contains(&"line-length".into()));
    }
}

#[test]
fn a_stated_mode_applies_to_the_whole_capture() {
    let native = Design::default();
    for other in &legal_modes() {
        assert!(fails(&native.check(&switch(&native, other))), "{other:?}");
    }
}

#[test]
fn a_gated_clock_fails_in_either_mode() {
    let first = Design { frames: 3, ..Design::default() };
    let second = Design { down: [12, 4, 2, 3], ..first.clone() };
    let second_start = 7 * (3 * first.frame_words() + 500);
    let in_back_porch = |design: &Design| design.slot_of(2, 0, 0) - 7 * 2 * design.line_words();
    for slot in [in_back_porch(&first), second_start + in_back_porch(&second)] {
        let dump = switch(&first, &second).with(|dump| dump.pause(slot, 300, b'0'));
        finds(&check_with_panel(&dump), &["clock-shape"], "gated clock");
    }
}

#[test]
fn a_restart_that_gives_no_frame_fails() {
    let good = Design::default();
    let mut dump = switch(&good, &Design { frames: 4, ..good.clone() });
    let restart = 7 * (2 * good.frame_words() + 500);
    dump.wire("d2").slots[restart..].iter_mut().step_by(7).for_each(|de| *de = b'0');
    dump.pause(restart + 7 * 4 * good.frame_words(), 500, b'0');
    for (wire, later) in dump.wires.iter_mut().zip(good.dump().wires) {
        wire.slots.extend(later.slots);
    }
    finds(&check_with_panel(&dump), &["link-lost"], "between two stops");
}

#[test]
fn a_pixel_bus_is_found_though_its_clock_changes() {
    const SECOND_START_PS: u64 = 1_000_000_000;
    let first = Design { frames: 3, ..Design::default() };
    let second = Design { link_mhz: 52.0, ..Design::default() };
    let mut file = first.pixel_bench().vcd();
    for line in second.pixel_bench().vcd().lines().filter(|line| !line.starts_with('$')) {
        file += &match line.strip_prefix('#') {
            Some(time) => format!("#{}\n", time.parse::<u64>().unwrap() + SECOND_START_PS),
            None => format!("{line}\n"),
        };
    }
    let report = check_with_defaults(&file);
    finds(&report, &[], "");
    assert!(report.frames == 5 && notes_a_switch(&report), "{:?}", report.notes);
}
