//! Finding the link with no signal named.

mod common;

use common::*;
use lvdssim_receive::{Error, Options};

/// Asserts that the link is `clocks` and `lanes`, and shows the design's picture.
#[track_caller]
fn assert_found(design: &Design, dump: &Dump, clocks: &str, lanes: &str) {
    let report = check(dump, &Options::default(), Some(design.pixel));
    finds(&report, &[], "");
    let pins = report.pins.unwrap();
    assert_eq!([paths(&pins.clocks).join(" "), paths(&pins.lanes).join(" ")], [clocks, lanes]);
}

#[test]
fn names_may_mislead() {
    let design = Design::default();
    for paths in [
        "t.c t.rx0 t.rx1 t.rx2",
        "t.channel0 t.channel1 t.channel2 t.channel3",
        "t.TCLK t.TA t.TB t.TC",
        "t.a[3] t.a[0] t.a[1] t.a[2]",
    ] {
        let (clock, lanes) = paths.split_once(' ').unwrap();
        assert_found(&design, &design.dump().named(paths), clock, lanes);
    }
    let unrelated = design.dump().named("t.tick t.red t.green t.blue");
    assert_found(&design, &unrelated, "t.tick", "t.red t.green t.blue");
}

#[test]
fn lanes_may_be_some_bits_of_a_bus() {
    let design = Design::default();
    let mut dump = design.dump().named("t.gpio[9] t.gpio[4] t.gpio[5] t.gpio[6]");
    let length = dump.wires[0].slots.len();
    for (bit, level) in [(3, b'z'), (7, b'0'), (8, b'1'), (10, b'z'), (11, b'0'), (12, b'0')] {
        dump.add(&format!("t.gpio[{bit}]"), &vec![level; length]);
    }
    dump.buses = true;
    assert_found(&design, &dump, "t.gpio[9]", "t.gpio[4] t.gpio[5] t.gpio[6]");
}

#[test]
fn p_and_n_wires_are_paired() {
    let design = Design::default();
    for (p, from, to) in [
        ("t.gp[0] t.gp[1] t.gp[2] t.gp[3]", "gp", "gn"),
        ("t.c_p_o t.d0_p_o t.d1_p_o t.d2_p_o", "_p", "_n"),
        ("t.xc[0] t.xd[0] t.xd[1] t.xd[2]", "[", "_b["),
    ] {
        let dump = design.dump().named(p).with(|dump| dump.pair(|path| path.replace(from, to)));
        let pins = check_with_defaults(&dump).pins.unwrap();
        assert_eq!([paths(&pins.clocks), paths(&pins.lanes)].concat().join(" "), p);
        assert_eq!(pins.lanes[2].n_path, Some(pins.lanes[2].path.replace(from, to)));
    }
    // One bus has both P and N, and only their behavior distinguishes them.
    let dump = design.dump().named("t.q[7] t.q[1] t.q[3] t.q[5]").with(|dump| {
        dump.pair(|path| format!("t.q[{}]", path[4..5].parse::<u8>().unwrap() - 1));
        dump.buses = true;
    });
    assert_found(&design, &dump, "t.q[7]", "t.q[1] t.q[3] t.q[5]");
}

#[test]
fn channels_are_identified_by_names_or_by_the_picture() {
    let design = Design { pixel: smooth, ..Design::dual() };
    for paths in [
        "t.RXOC t.RXO0 t.RXO1 t.RXO2 t.RXEC t.RXE0 t.RXE1 t.RXE2",
        "t.a_ck t.a[0] t.a[1] t.a[2] t.b_ck t.b[0] t.b[1] t.b[2]",
        "t.u0.ck t.u0.d[0] t.u0.d[1] t.u0.d[2] t.u1.ck t.u1.d[0] t.u1.d[1] t.u1.d[2]",
        "t.q[7] t.q[4] t.q[5] t.q[6] t.q[3] t.q[0] t.q[1] t.q[2]",
        "t.ck1 t.d0_ch1 t.d1_ch1 t.d2_ch1 t.ck2 t.d0_ch2 t.d1_ch2 t.d2_ch2",
    ] {
        let all: Vec<&str> = paths.split(' ').collect();
        let (dump, lanes) = (design.dump().named(paths), [&all[1..4], &all[5..]].concat());
        assert_found(&design, &dump, &format!("{} {}", all[0], all[4]), &lanes.join(" "));
        let alone = check_with_defaults(&dump);
        assert_eq!(common::paths(&alone.pins.unwrap().lanes), lanes);
        assert_eq!(alone.notes.concat().contains("is a guess"), !paths.contains("RXO"));
    }
    let shared = design.dump().with(|dump| drop(dump.wires.remove(4)));
    assert_found(
        &design,
        &shared,
        "tb.odd_clk",
        "tb.odd_d0 tb.odd_d1 tb.odd_d2 tb.even_d0 tb.even_d1 tb.even_d2",
    );
}

#[test]
fn a_guessed_mapping_is_reported_as_a_guess() {
    for mapping in &MAPPINGS[1..] {
        for (pixel, expect) in [(smooth as Pixel, None), (noise, Some(noise as Pixel))] {
            let report = check(
                &Design { mapping, pixel, ..Design::default() }.dump(),
                &Options::default(),
                expect,
            );
            finds(&report, &[], "");
            assert!(
                report.notes.concat().contains(&format!("{mapping} is a guess")),
                "{mapping}: {:?}",
                report.notes
            );
        }
    }
}

/// Adds a design's internal signals: other clocks, counters, shift registers, and early copies.
fn add_internal_signals(dump: &mut Dump) {
    let (lanes, length) = (dump.wires.clone(), dump.wires[0].slots.len());
    let wave = |period: usize| {
        (0..length).map(|slot| b'0' + u8::from(slot % period < period / 2)).collect::<Vec<u8>>()
    };
    dump.add("tb.pixel_clk", &wave(7));
    dump.add("tb.fast_clk", &wave(2));
    dump.add("tb.ref_clk", &wave(18));
    dump.add("tb.spare0", &vec![b'z'; length]);
    (0..6).for_each(|bit| dump.add(&format!("tb.x[{bit}]"), &wave(14 << bit)));
    for (at, lane) in lanes.iter().enumerate() {
        dump.add(&format!("tb.dut.io.pre[{at}]"), &lane.slots[1..]);
        for bit in 0..7 {
            let shifted = (0..length - 7)
                .map(|slot| if slot % 7 + bit < 7 { lane.slots[slot + bit] } else { b'0' });
            dump.add(&format!("tb.dut.shift{at}[{bit}]"), &shifted.collect::<Vec<u8>>());
        }
    }
    for other in 0..150 {
        let slots =
            (0..length).map(|slot| b'0' + (hash((slot / 70 * 999 + other) as u64) & 1) as u8);
        dump.add(&format!("tb.dut.u{}.n{other}", other % 9), &slots.collect::<Vec<u8>>());
    }
    dump.buses = true;
}

#[test]
fn the_pins_are_preferred_to_internal_signals() {
    let design = Design::default();
    assert_found(&design, &design.dump().with(add_internal_signals), "tb.clk", "tb.d0 tb.d1 tb.d2");
    // A correct internal copy does not hide a fault at the pins.
    let stuck =
        design.dump().with(add_internal_signals).with(|dump| dump.wire("d1").slots.fill(b'0'));
    finds(&design.check(&stuck), &["lane-stuck", "several-links?"], "pre[1] has no fault");
}

#[test]
fn a_design_without_its_pins_has_no_link() {
    let dump = Design::default().dump().with(add_internal_signals).with(|dump| {
        dump.wires.retain(|wire| !wire.path.contains("shift") && !wire.path.contains("pre"));
        dump.wires.drain(..4);
    });
    finds(
        &check_with_defaults(&dump),
        &["no-link"],
        "tb.x[0] (31.25 MHz, high for 3.5 slots of 7)",
    );
}

#[test]
fn named_signals_are_used_as_given() {
    let dump = Design::default().dump().named("t.a.ck t.a.q[0] t.a.q[1] t.a.q[2]").with(|dump| {
        dump.buses = true;
        dump.add("t.b.ck", b"0");
    });
    let named = |clock: &str, lanes: &str| {
        let mut options = Options::default();
        [options.clock, options.lanes] =
            [clock, lanes].map(|list| list.split_terminator(',').map(String::from).collect());
        lvdssim_receive::check(capture(&dump), &options, None)
    };
    finds(&named("a.ck", "q").unwrap(), &[], "");
    finds(&named("", "q[2],q[1],q[0]").unwrap(), &["lane-order"], "lane 0 (t.a.q[2])");
    finds(&named("b.ck", "").unwrap(), &["no-link"], "t.b.ck is not a steady clock");
    for (clock, lanes, why) in [
        ("ck", "", "t.a.ck or t.b.ck"),
        ("clk", "", "no signal is called"),
        ("", "q[0],q[1]", "names 2"),
        ("", "q,q[1]", "named twice"),
    ] {
        assert!(
            matches!(named(clock, lanes), Err(Error::Signals(message)) if message.contains(why)),
            "{why}"
        );
    }
}

#[test]
fn slipped_lanes_with_neutral_names_are_found_though_hs_is_in_the_slot_of_de() {
    let design =
        Design { across: [32, 8, 3, 5], syncs: Some([true, true]), frames: 3, ..Design::default() };
    let dump = design.dump().with(add_internal_signals).with(|dump| {
        dump.wires.retain(|wire| !wire.path.contains("shift") && !wire.path.contains("pre"));
        for (wire, name) in dump.wires[1..4].iter_mut().zip(["tb.ta", "tb.tb", "tb.tc"]) {
            wire.path = name.into();
            wire.slots.rotate_left(2);
        }
    });
    finds(&design.check(&dump), &["bit-slip"], "2 slots early");
}

#[test]
fn a_port_for_two_channels_may_send_one() {
    let design = Design::default();
    let mut dump = design.dump().named("t.ck t.q[3] t.q[4] t.q[5]");
    (0..3).for_each(|bit| dump.add(&format!("t.q[{bit}]"), b"0"));
    assert_found(&design, &dump, "t.ck", "t.q[3] t.q[4] t.q[5]");
}

#[test]
fn channels_with_meaningless_names_are_distinguished_from_copies() {
    let design = Design { pixel: smooth, ..Design::dual() };
    let dump = design
        .dump()
        .named("t.ck t.north[0] t.north[1] t.north[2] t.k t.down[0] t.down[1] t.down[2]");
    assert_found(
        &design,
        &dump,
        "t.ck",
        "t.north[0] t.north[1] t.north[2] t.down[0] t.down[1] t.down[2]",
    );

    let design = Design::default();
    let mut dump = design.dump().named("t.ck t.tx[0] t.tx[1] t.tx[2]");
    (0..3).for_each(|bit| {
        dump.add(&format!("t.early[{bit}]"), &dump.wires[bit + 1].slots.clone()[1..])
    });
    assert_found(&design, &dump, "t.ck", "t.tx[0] t.tx[1] t.tx[2]");
}

#[test]
fn a_lane_of_flat_color_is_not_mistaken_for_a_clock() {
    // Lane 0 sends 1100011 without a pause.
    let pixel: Pixel = |_, _| [0b10_0011 << 2, 1 << 2, 0x3f0];
    let design = Design { mapping: "vesa-24", pixel, color_in_blanking: true, ..Design::default() };
    assert_found(&design, &design.dump(), "tb.clk", "tb.d0 tb.d1 tb.d2 tb.d3");
}

#[test]
fn a_smoother_channel_order_that_the_names_rule_out_gets_a_note() {
    let design = Design { pixel: |x, y| smooth(x ^ 1, y), ..Design::dual() };
    let report = check_with_defaults(&design.dump());
    assert!(report.findings.is_empty() && report.notes.concat().contains("channels exchanged"));
}

#[test]
fn a_bus_that_is_dumped_bit_by_bit_can_be_named_whole_or_sliced() {
    let design = Design::default();
    let dump =
        design.dump().named("t.q[4] t.q[1] t.q[2] t.q[3]").with(|dump| dump.add("t.q[0]", b"0"));
    let mut options = design.options();
    options.lanes = vec!["t.q[3:1]".into()];
    finds(&check(&dump, &options, Some(noise)), &[], "");
    options.lanes = vec!["d".into()];
    finds(&check(&design.dump().named("t.c t.d[0] t.d[1] t.d[2]"), &options, Some(noise)), &[], "");
}

#[test]
fn a_logic_analyzer_may_have_idle_probes() {
    let design = Design { mapping: "vesa-24", syncs: Some([false; 2]), ..Design::default() };
    for (paths, idle) in
        [("t.D0 t.D1 t.D2 t.D3 t.D4", [5, 6, 7]), ("t.D7 t.D3 t.D4 t.D5 t.D6", [0, 1, 2])]
    {
        let dump = design
            .dump()
            .named(paths)
            .with(|dump| idle.iter().for_each(|at| dump.add(&format!("t.D{at}"), b"0")));
        let (clock, lanes) = paths.split_once(' ').unwrap();
        assert_found(&design, &dump, clock, lanes);
    }
}

#[test]
fn two_equal_channels_are_one_link_beside_a_third_copy() {
    let flat = Design { pixel: |_, _| [900, 300, 100], ..Design::dual() };
    let mut dump = flat.dump().named("t.ck t.rx0 t.rx1 t.rx2 t.eck t.erx0 t.erx1 t.erx2");
    for at in 0..4 {
        let copy = dump.wires[at].clone();
        dump.add(&copy.path.replace("t.", "t.la_"), &copy.slots);
    }
    assert_found(&flat, &dump, "t.ck t.eck", "t.rx0 t.rx1 t.rx2 t.erx0 t.erx1 t.erx2");
}

#[test]
fn color_that_counts_up_by_line_is_not_mistaken_for_a_slipped_de() {
    let pixel: Pixel = |_, y| [y as u16 * 4 % 1024, y as u16 * 4 % 1024, 0];
    let design = Design {
        mapping: "vesa-24",
        pixel,
        color_in_blanking: true,
        syncs: None,
        down: [24, 1, 1, 2],
        ..Design::default()
    };
    let report = check_with_defaults(
        &design.dump().with(|dump| dump.each_lane(|slots| slots.rotate_right(2))),
    );
    finds(&report, &["bit-slip"], "2 slots late");
}

#[test]
fn swapped_pairs_with_white_blanking_are_not_mistaken_for_an_inverted_de() {
    let pixel: Pixel = |x, y| if x < 32 && y < 12 { bars(x, y) } else { [1023; 3] };
    let design = Design { pixel, color_in_blanking: true, ..Design::default() };
    let dump = design.dump().with(|dump| ["d1", "d2"].iter().for_each(|name| dump.invert(name)));
    finds(&design.check(&dump), &["lane-inverted"], "lane 2");
}

#[test]
fn no_link_lists_the_closest_candidates_and_what_ghdl_left_out() {
    let design = Design::default();
    let timing = design.pixel_bench().with(|bench| {
        bench.take(&["r", "g", "b"]);
        bench.add("tb.address", 24, (0..bench.len() as u128).collect());
    });
    let report = check_with_defaults(&timing);
    finds(
        &report,
        &["no-link"],
        "tb.de pulses as DE does, beside tb.address, but neither the names nor the data suggest color",
    );
    assert_eq!(
        report.nearest.iter().map(|miss| miss.tap.to_string()).collect::<Vec<_>>(),
        ["pins", "words", "pixels", "pixels"]
    );

    let ghdl = "$scope module tb $end $comment link is not handled $end $upscope $end $enddefinitions $end #0\n";
    finds(&check_with_defaults(&ghdl.to_owned()), &["no-link"], "GHDL left tb.link out");
}

#[test]
fn a_spare_output_of_the_pll_is_not_mistaken_for_the_clock_lane() {
    let design = Design::default();
    for decoy in ["t.aj", "t.zj"] {
        let dump = design.dump().named("t.kq t.q[0] t.q[1] t.q[2]");
        let length = dump.wires[0].slots.len();
        let good = dump.clone().with(|dump| dump.add(decoy, &b"1111000".repeat(length / 7)));
        assert_found(&design, &good, "t.kq", "t.q[0] t.q[1] t.q[2]");

        // The spare output also does not hide a wrong clock lane that starts later.
        let bad = dump.with(|dump| {
            dump.wires[0].slots.rotate_right(2);
            dump.pause(0, 40, b'0');
            dump.add(decoy, &b"1100011".repeat(length / 7 + 40));
        });
        finds(&design.check(&bad), &["bit-slip"], "");
    }
}
