//! Each channel is sampled in the middle of the slots of its own clock, and nowhere else.

mod common;

use common::*;

/// A pulse on `wire` within the slot `at`, between these shares of it.
fn pulse(design: &Design, wire: usize, at: usize, [from, to]: [f64; 2]) -> Dump {
    design.dump().with(|dump| dump.glitches.push((wire, at as f64 + from, at as f64 + to)))
}

#[test]
fn a_short_pulse_is_a_warning_and_over_the_sampling_point_a_wrong_bit() {
    for (design, wire) in [(Design::default(), 1), (Design::dual(), 6)] {
        for slot in 0..7 {
            let at = design.slot_of(1, 6, 2) + slot;
            let check = |shares| design.check_all(&pulse(&design, wire, at, shares));
            finds(&check([0.1, 0.3]), &["lane-skew?"], "shorter than half a slot");
            assert!(codes(&check([0.4, 0.7])).contains(&"pixel-mismatch".into()));
            finds(&check([0.5, 0.5]), &[], "");
        }
    }
}

#[test]
fn edges_of_one_kind_that_pass_the_sampling_point_are_called_what_they_are() {
    let design = Design::default();
    for (way, name) in ["falling", "rising"].into_iter().enumerate() {
        for (slots, when) in [(0.6, "late"), (-0.6, "early")] {
            let dump =
                design.dump().with(|dump| dump.wire("d1").delay_ps[way] = slots * dump.slot_ps);
            for report in [design.check(&dump), check_alone(&dump)] {
                finds(&report, &["lane-skew"], &format!("the {name} edges of lane 1"));
                finds(&report, &["lane-skew"], &format!("ps {when} (0.60 slots)"));
            }
        }
    }
}

#[test]
fn the_time_between_two_clocks_is_reported_and_is_not_the_lanes_skew() {
    let design = Design::dual();
    for delay in [925.0, -1800.0] {
        let dump = design.dump().with(|dump| {
            dump.start_ps = 3000.0;
            dump.wires[4..].iter_mut().for_each(|wire| wire.delay_ps = [delay; 2]);
        });
        let report = design.check_all(&dump);
        finds(&report, &[], "");
        assert!((report.clock_skew_ps.unwrap() as f64 - delay).abs() <= 3.0);
        assert!(report.lanes.iter().all(|lane| lane.skew_ps.unwrap().abs() <= 3));
    }
}

#[test]
fn a_clock_that_is_off_its_own_lanes_fails_though_the_other_would_suit_them() {
    let design = Design::dual();
    for clock in ["odd_clk", "even_clk"] {
        for slots in 1..7 {
            let dump = design.dump().with(|dump| dump.wire(clock).slots.rotate_right(slots));
            assert!(fails(&design.check(&dump)) && fails(&check_alone(&dump)), "{clock} {slots}");
        }
    }
}
