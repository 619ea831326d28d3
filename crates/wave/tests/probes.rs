//! Probes that follow something other than a level, and how much of a pipe later passes can read.

use std::io::Cursor;
use std::ops::ControlFlow;
use std::process::Command;

use lvdssim_wave::{Batch, Pass, Probe, Request, Wave, Wire};

const HEADER: &str = "$timescale 1ps $end $scope module tb $end $var wire 1 ! a $end\n\
                      $var wire 2 \" bus [1:0] $end $upscope $end $enddefinitions $end\n";
const SWITCHED: &str = "#0\n$dumpvars\n0!\nb1z \"\n$end\n#10\nz!\nb11 \"\n#20\nx!\n\
                        #30\n$dumpoff\nx!\nbx \"\n$end\n#40\n$dumpon\n1!\nb0z \"\n$end\n#50\n0!\n";

/// Checks at each time whether `a` floats, whether `bus[0]` floats, and whether the dump is off.
fn assert_follows_switched(mut wave: Wave) {
    let floats = |at: usize| Probe::Floating(Wire { net: wave.signals()[at].net(), bit: 0 });
    let (probes, mut seen) = ([Probe::DumpOff, floats(1), floats(0)], Vec::new());
    wave.probe(&probes, |steps| {
        seen.extend(steps.iter().map(|step| (step.time, step.high)));
        ControlFlow::Continue(())
    })
    .unwrap();
    seen.dedup_by_key(|step| step.1);
    assert_eq!(seen, [(0, 0b010), (10, 0b100), (20, 0b000), (30, 0b001), (40, 0b010)]);
}

#[test]
fn floating_and_dumpoff_are_distinguished_from_x() {
    assert_follows_switched(Wave::from_reader(Cursor::new([HEADER, SWITCHED].concat())).unwrap());
}

#[test]
#[ignore = "needs vcd2fst"]
fn an_fst_says_when_its_dump_is_off() {
    let folder = tempfile::tempdir().unwrap();
    let [vcd, fst] = ["a.vcd", "a.fst"].map(|name| folder.path().join(name));
    std::fs::write(&vcd, [HEADER, SWITCHED].concat().replace("$end $", "$end\n$")).unwrap();
    assert!(Command::new("vcd2fst").args([&vcd, &fst]).status().unwrap().success());
    assert_follows_switched(Wave::open(fst).unwrap());
}

#[test]
fn a_later_pass_ends_where_a_pipe_was_no_longer_kept() {
    const CHANGES: usize = 1_000_000;
    let body: String = (0..CHANGES).map(|time| format!("#{time}\n{}!\n", time % 2)).collect();
    let mut wave = Wave::from_reader(Cursor::new([HEADER, &body].concat())).unwrap();
    wave.keep_at_most(body.len() as u64 / 2);
    let mut pass = || {
        let (wire, mut count) = (Wire { net: wave.signals()[0].net(), bit: 0 }, 0);
        wave.steps(&[wire], |steps| {
            count += steps.len();
            ControlFlow::Continue(())
        })
        .unwrap();
        count
    };
    assert_eq!(pass(), CHANGES);
    assert!((CHANGES / 2..CHANGES).contains(&pass()));
    assert!(!wave.is_whole());
}

#[test]
fn one_pass_serves_each_request_until_its_reader_has_enough() {
    let changes: String =
        (0..100_000).map(|time| format!("#{time}\n{}!\nb{:b} \"\n", time % 2, time % 4)).collect();
    let mut wave = Wave::from_reader(Cursor::new([HEADER, &changes].concat())).unwrap();
    let level = |at: usize| Probe::Level(Wire { net: wave.signals()[at].net(), bit: 0 });
    let requests = [
        Request::Steps(vec![level(0)]),
        Request::Updates(vec![level(1)]),
        Request::Steps(vec![level(1)]),
    ];
    let mut pass = Pass::new(wave.signals(), &requests);
    let mut seen = [Vec::new(), Vec::new(), Vec::new()];
    wave.read(&mut pass, &mut |request, batch| {
        match batch {
            Batch::Steps(steps) => {
                seen[request].extend(steps.iter().map(|step| (step.time, step.high.into())))
            }
            Batch::Updates(updates) => {
                seen[request].extend(updates.iter().map(|update| (update.time, update.bits.high())))
            }
            _ => unreachable!(),
        }
        if request == 2 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    })
    .unwrap();
    let counting =
        |modulus: u64| (0..100_000).map(|time| (time, time % modulus)).collect::<Vec<_>>();
    assert_eq!(seen[0], counting(2));
    assert_eq!(seen[1], counting(4));
    assert!(!seen[2].is_empty() && seen[2].len() < 50_000);
}
