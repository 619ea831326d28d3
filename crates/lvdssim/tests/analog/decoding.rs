//! `check` and `decode` on voltages, which are converted to bits as in a panel's receiver.

use crate::common::Folder;
use crate::report::JsonReport;
use crate::scope::{Lane, MODE, SLOT, Scope, rendered};

fn link(folder: &Folder, flags: &str) -> Vec<Lane> {
    rendered(folder, &format!("--pattern noise {MODE} {flags}"), 3)
        .into_iter()
        .map(Lane::new)
        .collect()
}

fn check(folder: &Folder, scope: &Scope, flags: &str) -> JsonReport {
    folder.write("scope.csv", scope.csv());
    JsonReport::of(folder, &format!("check scope.csv {MODE} --expect noise {flags}"))
}

#[test]
fn any_way_of_probing_gives_the_picture() {
    let folder = Folder::new();
    let lanes = link(&folder, "--frames 2");
    folder.run("decode words.hex -o wanted.png").exits(0);
    let wires = Scope::of_wires(&lanes, 190.0);
    let mut only_p = wires.clone();
    only_p.channels = only_p.channels.into_iter().step_by(2).collect();
    for scope in [Scope::of_pairs(&lanes, 190.0), only_p, wires] {
        let report =
            check(&folder, &scope.slowed(150.0).noisy(0.005, 0.003), "--strict").finds(&[]);
        report.has("/frames", 2.0, 0.0).has("/lanes/1/skew_ps", 0.0, 40.0).has(
            "/pairs/2/swing_mv",
            350.0,
            25.0,
        );
        folder.run("decode scope.csv -o got.png").exits(0);
        assert_eq!(folder.read("got.png"), folder.read("wanted.png"));
    }
    folder.run("signals scope.csv").exits(0).says("lane 2 N");
    folder.run("compare words.hex scope.csv --strict").exits(0);
    folder.run("check scope.csv --view view.fst").exits(0);
}

#[test]
fn a_pair_whose_n_wire_is_late_fails_strict() {
    let folder = Folder::new();
    let lanes = link(&folder, "--frames 2");
    // The clock lane, the first and the last data lane, and all at once.
    for (pairs, slots) in [(0..1, 1), (1..2, 1), (2..3, 3), (3..4, 2), (0..4, 1)] {
        let mut scope = Scope::of_wires(&lanes, SLOT / 10.0);
        for pair in pairs.clone() {
            scope.channels[2 * pair + 1].1.rotate_right(10 * slots);
        }
        folder.write("scope.csv", scope.noisy(0.005, 0.003).csv());
        let p = 2 * pairs.start + 1;
        let n = p + 1;
        let run = folder.run(&format!("check scope.csv {MODE} --expect noise --strict"));
        run.exits(1).says("warning[incomplete]").says(&format!("--pair CH{p},CH{n} (P first)"));
    }
}

#[test]
fn a_clock_lane_whose_n_wire_is_stuck_is_a_warning() {
    let folder = Folder::new();
    let mut scope = Scope::of_wires(&link(&folder, "--frames 2"), 190.0);
    scope.channels[1].1.fill(1.25);
    check(&folder, &scope.noisy(0.005, 0.003), "")
        .finds(&["warning[incomplete]"])
        .says("--pair CH1,CH2");
}

#[test]
fn a_correct_link_with_some_single_wires_passes_strict_with_a_note() {
    let folder = Folder::new();
    let lanes = link(&folder, "--frames 2");
    for unprobed in [&["CH8"][..], &["CH6", "CH8"], &["CH4", "CH6", "CH8"], &["CH2"]] {
        let mut scope = Scope::of_wires(&lanes, 190.0);
        scope.channels.retain(|(name, _)| !unprobed.contains(&name.as_str()));
        check(&folder, &scope.noisy(0.005, 0.003), "--strict")
            .finds(&[])
            .says("only one wire of a pair");
    }
    // A supply next to the only single wire is not its partner.
    let mut scope = Scope::of_wires(&lanes, 190.0);
    scope.channels[1].1.fill(1.8);
    check(&folder, &scope.noisy(0.005, 0.003), "--strict").finds(&[]);
}

#[test]
fn a_voltage_between_the_thresholds_is_unknown() {
    let folder = Folder::new();
    let lanes = link(&folder, "--frames 2");
    // One bit in a line of the second frame reaches only the given voltage.
    let weakened = |millivolts: f64| {
        let mut scope = Scope::of_pairs(&lanes, 100.0);
        let slot = 7 * (40 * 14 + 20) + 3;
        let samples = &mut scope.channels[2].1[slot * 20..][..21];
        for volts in samples.iter_mut() {
            *volts *= millivolts / 350.0;
        }
        scope
    };
    check(&folder, &weakened(80.0), "")
        .finds(&["error[eye-closed]", "error[unknown-level]"])
        .says("lane 1 (CH3)");
    check(&folder, &weakened(120.0), "").finds(&[]);

    let faint: Vec<Lane> = lanes.iter().map(|lane| Lane { swing: 0.08, ..lane.clone() }).collect();
    let report = check(&folder, &Scope::of_pairs(&faint, 190.0), "");
    report.finds(&["error[eye-closed]", "error[no-link]", "warning[swing]"]);
    folder.run("decode scope.csv -o none.png").exits(1);
}

#[test]
fn correct_bits_at_wrong_voltages_fail() {
    let folder = Folder::new();
    let bare = link(&folder, "").into_iter().map(|lane| Lane { swing: 3.3, common: 1.65, ..lane });
    let scope = Scope::of_wires(&bare.collect::<Vec<_>>(), 190.0);
    check(&folder, &scope, "").finds(&["error[swing]", "error[common-mode]"]);
    folder.run("compare words.hex scope.csv").exits(1).says("common-mode");
}

#[test]
fn logic_faults_and_skew_are_named() {
    let folder = Folder::new();
    let mut lanes = link(&folder, "");
    lanes[2].swing *= -1.0;
    check(&folder, &Scope::of_pairs(&lanes, 190.0), "").finds(&["error[lane-inverted]"]);
    check(&folder, &Scope::of_pairs(&lanes, 190.0), "--invert CH3").finds(&[]);
    (lanes[2].swing, lanes[2].skew) = (0.35, 450.0);
    check(&folder, &Scope::of_pairs(&lanes, 190.0), "").finds(&["warning[lane-skew]"]).has(
        "/lanes/1/skew_ps",
        450.0,
        40.0,
    );
    check(&folder, &Scope::of_pairs(&lanes, 190.0), "--max-skew 500ps").finds(&[]);
    lanes[2].skew = 950.0;
    assert_eq!(
        check(&folder, &Scope::of_pairs(&lanes, 190.0), "").says("lane-skew").0["verdict"],
        "fail"
    );
}

#[test]
fn a_few_lines_of_one_channel_are_judged_as_far_as_they_go() {
    let folder = Folder::new();
    let slots = rendered(&folder, "--pattern noise --panel B140RTN02 --lines 300..303", 6);
    let channel = |first: usize| {
        let lanes = [0, first, first + 1, first + 2]
            .map(|lane| Lane { slot: 1e6 / 385.0, ..Lane::new(slots[lane].clone()) });
        Scope::of_pairs(&lanes, SLOT / 5.0).noisy(0.005, 0.004).csv()
    };
    folder.write("odd.csv", channel(1));
    folder.write("even.csv", channel(4));
    let check = |flags| JsonReport::of(&folder, &format!("check --panel B140RTN02 {flags}"));
    check("odd.csv --only odd --expect noise --partial --strict")
        .finds(&[])
        .has("/timing/h_active", 800.0, 0.0)
        .says("v-total");
    check("even.csv --only even --expect noise --partial").finds(&[]);
    check("odd.csv --only odd").finds(&["error[incomplete]"]).says("--partial");
    assert_eq!(check("even.csv --only odd --expect noise --partial").0["verdict"], "fail");
    assert_eq!(check("odd.csv --partial").says("give --only odd").0["verdict"], "fail");
    folder.run("decode odd.csv -o lines.png").exits(0).says("800x3");
}

#[test]
fn slow_edges_are_not_reported_as_a_logic_fault() {
    let folder = Folder::new();
    let slow = link(&folder, "").into_iter().map(|lane| Lane { swing: 0.26, ..lane });
    let scope = |constant| {
        Scope::of_pairs(&slow.clone().collect::<Vec<_>>(), 190.0)
            .slowed(constant)
            .noisy(0.002, 0.002)
    };
    check(&folder, &scope(1050.0), "").finds(&[]);
    check(&folder, &scope(1300.0), "").finds(&["warning[swing]", "warning[eye-closed]"]);
    JsonReport::of(&folder, "eye scope.csv -p B140RTN02").finds(&["error[eye-closed]"]);
}

#[test]
fn flags_supply_the_sample_rate_and_names_that_a_csv_lacks() {
    let folder = Folder::new();
    let csv = Scope::of_pairs(&link(&folder, ""), 200.0).csv();
    let bare: Vec<&str> = csv.lines().skip(1).map(|row| row.split_once(',').unwrap().1).collect();
    folder.write("bare.csv", bare.join("\n"));
    folder.run("check bare.csv").exits(2).says("--sample-rate");
    let flags =
        format!("{MODE} --expect noise --sample-rate 5GS/s --columns v(x.c),v(x.r),v(x.g),v(x.b)");
    JsonReport::of(&folder, &format!("check bare.csv {flags} --clock x.c --lanes x.r,x.g,x.b"))
        .finds(&[]);
}
