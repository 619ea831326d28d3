//! The measurements of an eye, and their limits.

use crate::common::Folder;
use crate::report::JsonReport;
use crate::scope::{Lane, Random, SLOT, Scope, clock_bits, random_bits};

const BITS: usize = 1400;

fn lane() -> Lane {
    Lane::new(random_bits(BITS, 1))
}

fn clock() -> Lane {
    Lane::new(clock_bits(BITS))
}

fn eye(scope: &Scope, flags: &str) -> JsonReport {
    JsonReport::of(&scope.saved(), &format!("eye scope.csv {flags}"))
}

#[test]
fn voltages_are_within_3_percent_and_times_within_2_percent_of_a_slot() {
    for seed in 0..24 {
        let mut random = Random(seed);
        let mut between = |min: f64, max: f64| min + (max - min) * (random.next() + 1.0) / 2.0;
        let (slot, has_clock, has_wires) = (between(1300.0, 3500.0), seed % 3 > 0, seed % 2 == 0);
        let lane = Lane {
            bits: random_bits(2 * BITS, seed),
            slot,
            swing: between(0.26, 0.44),
            common: between(1.14, 1.36),
            edge: slot * between(0.2, 0.35),
            skew: if has_clock { between(-120.0, 120.0) } else { 0.0 },
            jitter: slot * between(0.0, 0.08),
        };
        let clock = Lane { bits: clock_bits(2 * BITS), skew: 0.0, jitter: 0.0, ..lane.clone() };
        let (lanes, step) =
            (&[lane.clone(), clock][..1 + usize::from(has_clock)], slot / between(10.0, 20.0));
        let scope =
            if has_wires { Scope::of_wires(lanes, step) } else { Scope::of_pairs(lanes, step) };
        let (millivolts, tolerance) = (1e3 * lane.swing, 0.02 * slot);
        // An edge is between the thresholds for this long on either side of its middle.
        let unsettled = lane.jitter + lane.edge / 2.0 * 0.1 / lane.swing;

        let report = eye(&scope.noisy(0.001, 0.001), "")
            .finds(&[])
            .has("/pairs/0/bits_per_second", 1e12 / slot, 1e9 / slot)
            .has("/pairs/0/swing_mv", millivolts, 0.03 * millivolts)
            .has("/pairs/0/eye_height_mv", 2.0 * millivolts, 0.06 * millivolts)
            .has("/pairs/0/eye_width_ps", slot - 2.0 * lane.jitter, tolerance)
            .has("/pairs/0/open_ps", slot - 2.0 * unsettled, tolerance);
        let report = if has_wires {
            report.has("/pairs/0/common_mode_v", lane.common, 0.03 * lane.common)
        } else {
            report.lacks("/pairs/0/common_mode_v").says("[\"common-mode\"")
        };
        if has_clock {
            report.has("/pairs/0/skew_ps", lane.skew, tolerance).has(
                "/pairs/0/margin_ps",
                slot / 2.0 - unsettled - lane.skew.abs(),
                tolerance,
            )
        } else {
            report.lacks("/pairs/0/skew_ps").says("lane-skew\"]")
        };
    }
}

#[test]
fn realistic_oscilloscope_noise_is_not_a_fault() {
    // An 8-bit converter with a range of 0.8 V, and six samples per bit.
    let scope = Scope::of_wires(&[clock(), lane()], 333.0).slowed(150.0).noisy(0.006, 0.003);
    eye(&scope, "--strict").finds(&[]).has("/pairs/1/swing_mv", 350.0, 10.0).says("--clock CH1");
}

#[test]
fn the_panels_limits_override_those_of_the_standard() {
    let folder = Scope::of_wires(&[Lane { swing: 0.2, common: 1.05, ..lane() }], 150.0).saved();
    let eye = |flags| JsonReport::of(&folder, &format!("eye scope.csv {flags}"));
    eye("").finds(&["error[swing]", "error[common-mode]"]).says("TIA/EIA-644 needs 247 to 454 mV");
    eye("-p B140RTN02").finds(&["error[common-mode]"]).says("B140RTN02 needs 1.125 to 1.375 V");
    eye("-p BT140GW01-V9").finds(&[]);

    // First a panel file without electrical limits, then one with limits.
    folder.run("panel export --modeline '71 24 28 32 40 6 7 8 10' -o mine.toml").exits(0);
    eye("-p mine.toml").finds(&["error[swing]", "error[common-mode]"]).says("TIA/EIA-644 needs");
    folder.write(
        "mine.toml",
        folder.text("mine.toml")
            + "[electrical]\nswing_mv = { min = 150 }\nstrobe_ps = { max = 1900 }\n",
    );
    eye("-p mine.toml").finds(&["error[common-mode]", "error[eye-closed]"]).says("needs 1900");
}

#[test]
fn without_a_panel_limit_a_high_level_is_a_warning_until_it_leaves_the_input_range() {
    let eye = |swing, common| {
        eye(&Scope::of_wires(&[Lane { swing, common, ..lane() }], 150.0), "-p BT140GW01-V0")
    };
    eye(0.55, 1.3).finds(&[]);
    eye(0.8, 1.5).finds(&["warning[swing]", "warning[common-mode]"]).says("states no limit");
    eye(2.3, 1.65).finds(&["error[common-mode]", "warning[swing]"]).says("a wire is at 2.80 V");
}

#[test]
fn a_fault_in_part_of_the_capture_is_found() {
    let lane = lane();
    let late = |time: f64| time > 0.7 * lane.length();
    let scope = || Scope::new(lane.length(), 150.0);
    let weak = scope().probe("d", |time| lane.volts(time) * if late(time) { 0.55 } else { 1.0 });
    eye(&weak, "").finds(&["error[swing]"]).says("at times");
    let dead = scope().probe("d", |time| if late(time) { 0.0 } else { lane.volts(time) });
    assert_eq!(eye(&dead, "").says("eye-closed").0["verdict"], "fail");
    let runt = |time: f64| lane.volts(time) * if (time / SLOT) as usize == 900 { 0.2 } else { 1.0 };
    eye(&scope().probe("d", runt), "").finds(&["error[eye-closed]"]).has(
        "/findings/0/time_ps",
        900.5 * SLOT,
        SLOT,
    );
}

#[test]
fn loss_and_jitter_close_the_eye() {
    let lossy = |constant| Scope::of_wires(&[lane(), clock()], 150.0).slowed(constant);
    eye(&lossy(500.0), "").finds(&[]);
    eye(&lossy(2200.0), "-p B140RTN02").finds(&["error[eye-closed]"]).says("CH1,CH2");
    eye(&lossy(3300.0), "").finds(&["error[swing]", "error[eye-closed]"]).says("still rising");
    eye(&lossy(2200.0), "--pair CH1,CH2").finds(&["error[eye-closed]"]).has(
        "/pairs/0/bits_per_second",
        5e8,
        1e6,
    );
    let jittery = Scope::of_pairs(&[Lane { jitter: 650.0, ..lane() }], 100.0);
    eye(&jittery, "").finds(&["error[eye-closed]"]).has("/pairs/0/eye_width_ps", 700.0, 80.0);
}

#[test]
fn the_bit_rate_of_a_single_lane_is_found_despite_flat_color_or_stepped_jitter() {
    for word in ["1000000", "1100000", "1110000", "1101100", "1010101"] {
        let bits =
            (0..BITS).map(|slot| word.as_bytes()[slot % 7] == b'1' && slot % 350 < 280).collect();
        eye(&Scope::of_pairs(&[Lane::new(bits)], 97.0), "--clock none").finds(&[]).has(
            "/pairs/0/bits_per_second",
            5e8,
            1e5,
        );
    }
    // Every edge is 200 ps early or late, so the edges also fit a slot of 400 ps.
    let (lane, late) = (lane(), random_bits(BITS + 1, 5));
    let jittered = |time: f64| {
        lane.volts(time + if late[(time / SLOT).round() as usize] { 200.0 } else { -200.0 })
    };
    let scope = Scope::new(lane.length(), 50.0).probe("d", jittered);
    eye(&scope, "").finds(&[]).has("/pairs/0/bits_per_second", 5e8, 1e5).has(
        "/pairs/0/eye_width_ps",
        1600.0,
        40.0,
    );
    eye(&scope, "--bit-rate 410Mb/s").finds(&["error[eye-closed]"]);
}

#[test]
fn skew_is_a_warning_until_it_reaches_the_strobe() {
    let eye = |skew| eye(&Scope::of_wires(&[clock(), Lane { skew, ..lane() }], 150.0), "");
    eye(280.0).finds(&[]);
    eye(-450.0).finds(&["warning[lane-skew]"]).says("ps early").has(
        "/pairs/1/skew_ps",
        -450.0,
        10.0,
    );
    eye(700.0).finds(&["error[lane-skew]"]).has("/pairs/1/margin_ps", 229.0, 10.0);
    eye(980.0).finds(&["error[lane-skew]"]).has("/pairs/1/margin_ps", -51.0, 10.0);
}

#[test]
fn spread_spectrum_is_followed() {
    // The rate changes by 2% in 10 us, which adds up to many slots by the end.
    let (lanes, length) =
        ([Lane::new(clock_bits(4 * BITS)), Lane::new(random_bits(4 * BITS, 2))], 1e7);
    let warped = |lane: usize, time: f64| lanes[lane].volts(time + 0.01 * time * time / length);
    let scope = Scope::new(length, 200.0)
        .probe("clk", |time| warped(0, time))
        .probe("d0", |time| warped(1, time));
    eye(&scope, "").finds(&[]).has("/pairs/1/eye_width_ps", SLOT, 0.02 * SLOT);
    eye(&scope, "--pair d0").finds(&[]).has("/pairs/0/eye_width_ps", SLOT, 0.02 * SLOT);
}

#[test]
fn a_clock_lane_needs_a_steady_period_and_the_panels_rate() {
    let with = |clock: Lane, flags| eye(&Scope::of_pairs(&[clock, lane()], 150.0), flags);
    let edited = |range: std::ops::Range<usize>| {
        let mut clock = clock();
        clock.bits[range].fill(false);
        clock
    };
    with(edited(702..709), "").finds(&["error[clock-shape]"]).says("irregular period");
    with(edited(702..BITS), "").finds(&["error[clock-shape]"]).says("keep toggling");
    with(edited(0..BITS), "--clock CH1").finds(&["error[clock-shape]"]).says("no steady period");
    with(Lane { swing: -0.35, ..clock() }, "")
        .finds(&["warning[clock-shape]"])
        .says("swap its P and N");
    let even = Lane {
        bits: (0..BITS * 2 / 7).map(|half| half % 2 == 0).collect(),
        slot: 3.5 * SLOT,
        ..clock()
    };
    with(even, "--clock CH1").finds(&["warning[clock-shape]"]).says("3.5 slots");

    let slow = Scope::of_pairs(&[Lane { slot: 4000.0, ..clock() }], 300.0);
    eye(&slow, "-p BT140GW01-V9").finds(&["error[clock-frequency]"]).says("35.71 MHz");
}

#[test]
fn pairs_are_found_by_name_by_flag_and_across_files() {
    let (clock, lane) = (clock(), Lane { swing: 0.3, ..lane() });
    let scope = Scope::new(lane.length(), 150.0)
        .probe("D0-", |time| lane.wire(time, -1.0))
        .probe("vdd", |_| 3.3)
        .probe("D0+", |time| lane.wire(time, 1.0))
        .probe("clk", |time| clock.volts(time));
    let report =
        eye(&scope, "").finds(&[]).says("vdd is not treated").has("/pairs/0/swing_mv", 300.0, 3.0);
    assert_eq!(
        (&report.0["pairs"][0]["name"], &report.0["pairs"][0]["clock"]),
        (&"D0+,D0-".into(), &"clk".into())
    );
    assert_eq!(
        eye(&scope, "--pair D0+,D0-").lacks("/pairs/0/clock").0["pairs"].as_array().unwrap().len(),
        1
    );
    eye(&scope, "--pair D0+,D0- --clock clk").has("/pairs/0/skew_ps", 0.0, 10.0);
    eye(&scope, "--pair D0+").finds(&["warning[incomplete]"]).has("/pairs/0/swing_mv", 300.0, 3.0);
    let folder = scope.saved();
    folder.run("eye scope.csv --pair D0+,D1-").exits(2).says("\"D1-\" is not in the capture");
    folder.run("eye scope.csv --pair clk,clk").exits(2).says("named twice");

    let wires = Scope::of_wires(&[lane], 150.0);
    folder.write("a.csv", wires.only(0).csv().replace("CH1", "Ampl"));
    folder.write("b.csv", wires.only(1).csv().replace("CH2", "Ampl"));
    JsonReport::of(&folder, "eye a.csv b.csv").finds(&[]).says("--pair a,b").has(
        "/pairs/0/common_mode_v",
        1.25,
        0.002,
    );
    folder.run("eye a.csv a.csv").exits(2).says("given twice");
}

#[test]
fn if_both_ends_of_a_lane_are_probed_the_panels_end_is_judged() {
    let ends = [("drv0", Lane { swing: 3.3, ..lane() }), ("rxin0", lane()), ("clk", clock())];
    let both = |scope: Scope, (name, lane): &(&str, Lane)| {
        let scope = scope.probe(&format!("{name}_p"), |time| lane.wire(time, 1.0));
        scope.probe(&format!("{name}_n"), |time| lane.wire(time, -1.0))
    };
    let scope = ends.iter().fold(Scope::new(lane().length(), 150.0), both);
    eye(&scope, "").finds(&[]).says("drv0_p,drv0_n is not treated").has(
        "/pairs/0/skew_ps",
        0.0,
        10.0,
    );
}

#[test]
fn the_page_has_each_eye_and_keeps_names_as_text() {
    let lane = Lane { skew: 700.0, ..lane() };
    let clock = clock();
    let folder = Scope::new(lane.length(), 150.0)
        .probe("clk", |time| clock.volts(time))
        .probe("<b>", |time| lane.volts(time))
        .saved();
    folder.run("eye scope.csv --report eye.html --junit eye.xml").exits(1).says("fail: 1 error");
    let page = folder.text("eye.html");
    assert_eq!(
        [r#"class="mask""#, r#"class="mask hit""#, "<image "]
            .map(|text| page.matches(text).count()),
        [1, 1, 2]
    );
    assert!(page.contains("The eye of &lt;b&gt;") && folder.text("eye.xml").contains("lane-skew"));
    folder.run("eye scope.csv --report scope.csv").exits(2);
}

#[test]
fn a_digital_dump_has_no_eye() {
    let folder = Folder::new();
    folder.run(&format!("render --pattern bars {} -o sim.vcd", crate::scope::MODE)).exits(0);
    folder.run("eye sim.vcd").exits(2).says("no signal is a voltage");
}

#[test]
fn a_link_that_fades_has_not_stopped() {
    let (clock, lane) = (clock(), lane());
    let with = |gain: f64, is_down: fn(usize) -> bool| {
        let scaled = |scaled_lane: &Lane, time: f64| {
            scaled_lane.volts(time) * if is_down((time / SLOT) as usize) { gain } else { 1.0 }
        };
        let scope = Scope::new(lane.length(), 150.0).probe("clk", |time| scaled(&clock, time));
        eye(&scope.probe("d0", |time| scaled(&lane, time)).noisy(0.003, 0.002), "")
    };
    with(0.2, |slot| (702..800).contains(&slot)).finds(&["error[clock-shape]"]).says("too weakly");
    with(0.0, |slot| (702..800).contains(&slot)).finds(&[]).says("clk stops");
    with(0.0, |slot| slot >= 303).finds(&["warning[incomplete]"]);
    with(0.0, |slot| slot % 280 >= 205).finds(&["error[clock-shape]"]).says("again and again");
}

#[test]
fn noise_on_the_common_mode_and_jitter_on_the_clock_count() {
    let lane = lane();
    let with_hum = |volts: f64| {
        let wire = |time: f64, sign| lane.wire(time, sign) + volts * (time * 1e-4).sin();
        eye(
            &Scope::new(lane.length(), 150.0)
                .probe("p", |time| wire(time, 1.0))
                .probe("n", |time| wire(time, -1.0)),
            "",
        )
    };
    with_hum(0.08).finds(&[]);
    with_hum(0.3).finds(&["error[common-mode]"]).says("at times, and 1.25");
    let jittery = Scope::of_pairs(&[Lane { jitter: 400.0, ..clock() }, lane], 150.0);
    eye(&jittery, "--clock CH1").finds(&["warning[clock-shape]"]).says("ps of jitter");
}
