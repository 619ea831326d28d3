//! A capture that is too poor to measure the link never passes.

use crate::common::Folder;
use crate::report::JsonReport;
use crate::scope::{Lane, Random, Scope, clock_bits, random_bits};

fn lanes() -> [Lane; 2] {
    [Lane::new(random_bits(1400, 1)), Lane::new(clock_bits(1400))]
}

fn eye(scope: &Scope) -> JsonReport {
    JsonReport::of(&scope.saved(), "eye scope.csv -p B140RTN02")
}

#[test]
fn too_few_samples_per_bit_fail() {
    for (step, count) in
        [(600.0, 1), (600.0, 2), (1000.0, 1), (1000.0, 2), (1900.0, 2), (9100.0, 1)]
    {
        let scope = Scope::of_wires(&lanes()[..count], step).noisy(0.004, 0.002);
        eye(&scope)
            .finds(&["error[incomplete]"])
            .says("times a bit")
            .lacks("/pairs/0/eye_width_ps");
    }
    eye(&Scope::of_wires(&lanes(), 500.0)).finds(&[]);
}

#[test]
fn a_clipped_trace_fails() {
    // The swing of 700 mV is too high, but the clipped swing would pass.
    let large = [Lane { swing: 0.7, ..lanes()[0].clone() }];
    let (wires, probe) = (
        Scope::of_wires(&large, 97.0).noisy(0.005, 0.002),
        Scope::of_pairs(&large, 97.0).noisy(0.008, 0.004),
    );
    for scope in [
        wires.clone().map(|volts| volts.min(1.4)),
        wires.map(|volts| volts.clamp(1.05, 1.45)),
        // With one sample per edge, the clipping shows only because N has noise where P has none,
        // or because the trace spans all 256 codes of the converter.
        Scope::of_wires(&large, 397.0).noisy(0.005, 0.002).map(|volts| volts.clamp(1.05, 1.45)),
        Scope::of_pairs(&large, 397.0).noisy(0.005, 0.004).map(|volts| volts.clamp(-0.512, 0.508)),
        probe.map(|volts| volts.clamp(-0.4, 0.4)),
        Scope::of_pairs(&large, 97.0)
            .slowed(200.0)
            .noisy(0.006, 0.004)
            .map(|volts| volts.clamp(-0.5, 0.5)),
        Scope::of_pairs(&large, 97.0).slowed(400.0).map(|volts| volts.clamp(-0.4, 0.4)),
    ] {
        eye(&scope).finds(&["error[incomplete]"]).says("is clipped at");
    }
    let folder = Scope::of_pairs(&lanes(), 150.0).saved();
    folder.write("scope.csv", folder.text("scope.csv").replacen(",0.35000", ",∞", 20));
    JsonReport::of(&folder, "eye scope.csv")
        .finds(&["error[incomplete]"])
        .says("is clipped at 0.35 V");
}

#[test]
fn a_computed_trace_is_flat_without_being_clipped() {
    let [lane, _] = lanes();
    let straight = Scope::of_pairs(&[Lane { jitter: 100.0, ..lane.clone() }], 97.0);
    // The first bit after each edge is weaker than the others.
    let stepped = Scope::new(lane.length(), 97.0)
        .probe("d", |time| 0.8 * lane.volts(time) + 0.2 * lane.volts(time - lane.slot));
    for scope in [
        straight.clone().map(|volts| 0.35 * (volts / 0.35 * std::f64::consts::FRAC_PI_2).sin()),
        straight.clone().slowed(120.0),
        Scope::of_pairs(&[Lane { edge: 1200.0, ..lane.clone() }], 211.0)
            .map(|volts| 0.35 * (volts * 17.0).tanh())
            .noisy(0.0, 0.008),
        straight.clone().noisy(0.0, 0.004),
        straight.clone().noisy(0.0008, 0.004),
        straight,
        stepped,
    ] {
        eye(&scope).finds(&[]);
    }
    // Bounded noise on a coarse converter.
    let mut random = Random(1);
    let dithered = Scope::of_pairs(&[lane], 97.0).map(|volts| volts + 0.02 * random.next());
    eye(&dithered.noisy(0.0, 0.0175)).finds(&[]);
}

#[test]
fn a_pair_that_is_constant_dead_or_only_noise_is_reported() {
    let [lane, _] = lanes();
    let scope = || Scope::new(lane.length(), 150.0);
    eye(&scope().probe("d", |_| 0.35).noisy(0.003, 0.002))
        .finds(&["error[incomplete]"])
        .says("0 edges");
    assert_eq!(eye(&scope().probe("d", |_| 0.0).noisy(0.003, 0.002)).0["verdict"], "fail");
    let beside =
        scope().probe("d0", |time| lane.volts(time)).probe("d1", |_| 0.0).noisy(0.003, 0.002);
    eye(&beside).finds(&["warning[incomplete]"]).says("d1 is at 0 V throughout");
}

#[test]
fn a_broken_pair_is_not_left_out() {
    let [lane, clock] = lanes();
    let beside_clock = |n: &dyn Fn(f64) -> f64| {
        let scope = Scope::of_wires(std::slice::from_ref(&clock), 150.0);
        eye(&scope.probe("CH3", |time| lane.wire(time, 1.0)).probe("CH4", n).noisy(0.003, 0.002))
    };
    beside_clock(&|time| lane.wire(time, 1.0))
        .finds(&["error[swing]", "error[eye-closed]"])
        .says("change together");
    beside_clock(&|_| 1.42).finds(&["error[eye-closed]"]).says("CH4 does not toggle");
    beside_clock(&|_| 3.3).finds(&["warning[incomplete]"]).says("CH3 is one wire");
}

#[test]
fn a_time_column_in_the_wrong_unit_fails() {
    let folder = Folder::new();
    let rows = lanes()[0]
        .bits
        .iter()
        .flat_map(|&bit| [bit; 8])
        .enumerate()
        .map(|(at, bit)| format!("{at}.5,{}\n", if bit { 0.35 } else { -0.35 }))
        .collect::<String>();
    folder.write("slow.csv", format!("time,d\n{rows}"));
    JsonReport::of(&folder, "eye slow.csv").finds(&["error[clock-frequency]"]).says("--columns");
    JsonReport::of(&folder, "eye slow.csv --columns 'time(ns),d'").finds(&[]);
}
