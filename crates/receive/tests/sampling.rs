//! Each channel is sampled in the middle of the slots of its own clock, and nowhere else.

mod common;

use common::*;

/// Adds a pulse on `wire` within the slot `at`. `from` and `to` are fractions of the slot.
fn pulse(design: &Design, wire: usize, at: usize, [from, to]: [f64; 2]) -> Dump {
    design.dump().with(|dump| dump.glitches.push((wire, at as f64 + from, at as f64 + to)))
}

#[test]
fn a_short_pulse_is_a_warning_and_is_a_wrong_bit_at_the_sampling_point() {
    for (design, wire) in [(Design::default(), 1), (Design::dual(), 6)] {
        for slot in 0..7 {
            let at = design.slot_of(1, 6, 2) + slot;
            let check = |fractions| design.check_all(&pulse(&design, wire, at, fractions));
            finds(&check([0.1, 0.3]), &["lane-skew?"], "shorter than half a slot");
            assert!(codes(&check([0.4, 0.7])).contains(&"pixel-mismatch".into()));
            finds(&check([0.5, 0.5]), &[], "");
        }
    }
}

#[test]
fn rising_or_falling_edges_past_the_sampling_point_are_named() {
    let design = Design::default();
    for (way, name) in ["falling", "rising"].into_iter().enumerate() {
        for (slots, when) in [(0.6, "late"), (-0.6, "early")] {
            let dump =
                design.dump().with(|dump| dump.wire("d1").delay_ps[way] = slots * dump.slot_ps);
            for report in [design.check(&dump), check_with_defaults(&dump)] {
                finds(&report, &["lane-skew"], &format!("the {name} edges of lane 1"));
                finds(&report, &["lane-skew"], &format!("ps {when} (0.60 slots)"));
            }
        }
    }
}

#[test]
fn skew_between_two_clocks_is_reported_separately_from_lane_skew() {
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
fn a_clock_that_is_shifted_from_its_lanes_fails_even_if_the_other_clock_fits() {
    let design = Design::dual();
    for clock in ["odd_clk", "even_clk"] {
        for slots in 1..7 {
            let dump = design.dump().with(|dump| dump.wire(clock).slots.rotate_right(slots));
            assert!(
                fails(&design.check(&dump)) && fails(&check_with_defaults(&dump)),
                "{clock} {slots}"
            );
        }
    }
}
