//! A guess is reported, and never hides a fault of the link.

mod common;

use common::*;
use lvdssim_receive::Options;

/// Adds a copy of the design's wires. `name` returns the new path for each old path.
fn add_link(dump: &mut Dump, design: &Design, name: impl Fn(&str) -> String) {
    design.dump().wires.iter().for_each(|wire| dump.add(&name(&wire.path), &wire.slots));
}

#[test]
fn lanes_in_another_order_than_their_letters_are_a_warning() {
    let design = Design::default();
    let check = |paths| design.check(&design.dump().named(paths));
    finds(&check("t.clk t.a t.b t.c"), &[], "");
    for paths in ["t.clk t.b t.a t.c", "t.clk t.tx_c t.tx_b t.tx_a"] {
        finds(&check(paths), &["lane-order?"], "`lanes`");
    }
}

#[test]
fn lettered_lanes_of_two_channels_must_be_in_the_order_of_their_names() {
    let design = Design::dual();
    let dump = design
        .dump()
        .named("t.odd_ck t.odd_a t.odd_b t.odd_c t.even_ck t.even_a t.even_b t.even_c");
    let compares = |actual: &Dump| {
        let options = Options::default();
        lvdssim_receive::compare(
            (capture(&design.dump()), &options),
            (capture(actual), &options),
            true,
        )
        .unwrap()
        .is_equal()
    };
    let report = design.check(&dump);
    finds(&report, &[], "");
    assert_eq!(paths(&report.pins.unwrap().clocks), ["t.odd_ck", "t.even_ck"]);
    assert!(compares(&dump));
    for (pairs, code) in [
        (&[["odd_a", "odd_c"], ["even_a", "even_c"]][..], "lane-order?"),
        (&[["odd_a", "even_a"], ["odd_b", "even_b"], ["odd_c", "even_c"]], "channel-swap?"),
    ] {
        let dump = dump.clone().with(|dump| pairs.iter().for_each(|[a, b]| dump.exchange(a, b)));
        finds(&design.check(&dump), &[code], "");
        assert!(!compares(&dump));
    }
}

#[test]
fn channels_in_another_order_than_their_names_are_a_warning() {
    let design = Design::dual();
    for [first, second] in [["ch0", "ch1"], ["a", "b"]] {
        let named = |odd, even| {
            design.dump().with(|dump| {
                let rename = |path: &str| path.replace("odd", odd).replace("even", even);
                dump.wires.iter_mut().for_each(|wire| wire.path = rename(&wire.path));
            })
        };
        finds(&design.check(&named(first, second)), &[], "");
        finds(&design.check(&named(second, first)), &["channel-swap?"], "`lanes`");
    }
}

#[test]
fn a_picture_that_is_right_only_without_a_lane_is_a_warning() {
    let design = Design { mapping: "jeida-24", ..Design::default() };
    let dump = design.dump().with(|dump| dump.wire("d3").slots.fill(b'0'));
    finds(&check(&dump, &Options::default(), Some(noise)), &["lane-stuck?"], "only as jeida-18");
    assert!(fails(&design.check(&dump)));
    let lettered = dump.named("t.ck t.ta t.tb t.tc t.td");
    finds(&check(&lettered, &Options::default(), Some(noise)), &["lane-stuck?"], "t.td");

    // A lane that carries data is never ignored.
    let late = design.dump().with(|dump| dump.wire("d3").slots.rotate_right(1));
    finds(&check(&late, &Options::default(), Some(noise)), &["lane-skew"], "late");
}

#[test]
fn three_lanes_work_on_a_jeida_panel_and_not_on_a_vesa_one() {
    let check = |mapping| Design { mapping, ..Design::default() }.check(&Design::default().dump());
    finds(&check("jeida-24"), &["mapping?"], "only 6 bits");
    finds(&check("vesa-24"), &["mapping"], "");
}

#[test]
fn the_outermost_pins_are_the_link_even_if_they_are_dead() {
    let design = Design::default();
    for (level, dead) in [(b'0', 0..4), (b'z', 0..4), (b'x', 1..4), (b'1', 0..1)] {
        let dump = design.dump().with(|dump| {
            dump.wires[dead].iter_mut().for_each(|wire| wire.slots.fill(level));
            add_link(dump, &design, |path| path.replace("tb.", "tb.dut.phy."));
        });
        for report in [design.check(&dump), check_with_defaults(&dump)] {
            assert!(fails(&report), "{:?}", messages(&report));
            assert_eq!(paths(&report.pins.unwrap().lanes), ["tb.d0", "tb.d1", "tb.d2"]);
        }
    }
}

#[test]
fn a_good_internal_clock_does_not_hide_a_dead_clock_pair() {
    let design = Design::default();
    let dump =
        design.dump().named("t.tx_clk t.tx_data[0] t.tx_data[1] t.tx_data[2]").with(|dump| {
            let good = dump.wires[0].slots.clone();
            dump.wires[0].slots.fill(b'0');
            dump.wires.iter_mut().for_each(|wire| {
                wire.path = wire.path.replace("clk", "clk_p").replace("data", "data_p")
            });
            dump.pair(|path| path.replace("_p", "_n"));
            dump.add("t.shifted_clk", &good);
            dump.buses = true;
        });
    finds(&check_with_defaults(&dump), &["clock-shape"], "(t.tx_clk_p) never ticks");
}

#[test]
fn a_second_link_is_a_warning_unless_it_sends_the_same_words() {
    let design = Design::default();
    let wrong = Design { pixel: |x, y| noise(x + 1, y), ..design.clone() };
    let both = |first: &Design, second: &Design| {
        let mut dump = Dump::new(design.link_mhz);
        add_link(&mut dump, first, |path| path.replace("tb.", "tb.dut."));
        add_link(&mut dump, second, |path| path.replace("tb.", "tb.model."));
        design.check(&dump)
    };
    finds(&both(&design, &design), &[], "");
    for report in [both(&design, &wrong), both(&wrong, &design)] {
        let text = messages(&report).concat();
        assert!(codes(&report).contains(&"several-links?".into()), "{text}");
        assert!(text.contains("tb.dut.d0") && text.contains("tb.model.d0"), "{text}");
    }
}

#[test]
fn a_dead_second_clock_is_not_left_out_whatever_its_name() {
    let design = Design::dual();
    for paths in [
        "t.a_ck t.a_d0 t.a_d1 t.a_d2 t.b_ck t.b_d0 t.b_d1 t.b_d2",
        "t.u0.ck t.u0.d[0] t.u0.d[1] t.u0.d[2] t.u1.ck t.u1.d[0] t.u1.d[1] t.u1.d[2]",
        "t.ck1 t.d0_ch1 t.d1_ch1 t.d2_ch1 t.ck2 t.d0_ch2 t.d1_ch2 t.d2_ch2",
        "t.ck[0] t.d[0] t.d[1] t.d[2] t.ck[1] t.d[3] t.d[4] t.d[5]",
        "t.ck_a t.d0 t.d1 t.d2 t.ck_b t.d3 t.d4 t.d5",
        "t.q[3] t.q[0] t.q[1] t.q[2] t.q[7] t.q[4] t.q[5] t.q[6]",
        "t.q[6] t.q[0] t.q[1] t.q[2] t.q[7] t.q[3] t.q[4] t.q[5]",
    ] {
        for clock in [0, 4] {
            let dump = design.dump().named(paths).with(|dump| dump.wires[clock].slots.fill(b'0'));
            finds(&design.check_all(&dump), &["clock-shape"], paths.split(' ').nth(clock).unwrap());
        }
    }
}

#[test]
fn a_pattern_that_could_occur_by_chance_is_not_a_link() {
    let dot = Design { across: [1, 2, 2, 2], down: [2, 1, 1, 1], frames: 9, ..Design::default() };
    finds(&check_with_defaults(&dot.dump()), &["no-link"], "chance");
    let narrow = Design { across: [3, 2, 2, 2], down: [9, 1, 1, 1], ..dot.clone() };
    let even_duty = |dump: &mut Dump| dump.wire("clk").delay_ps[0] = -dump.slot_ps / 2.0;
    finds(&check_with_defaults(&narrow.dump()), &[], "");
    finds(&check_with_defaults(&narrow.dump().with(even_duty)), &["no-link"], "chance");
    let fast = Design { across: [6, 2, 2, 2], link_mhz: 90_000.0, ..dot };
    finds(
        &check_with_defaults(&fast.dump().with(|dump| dump.unit = ("1fs", 0.001))),
        &["no-link"],
        "",
    );
}
