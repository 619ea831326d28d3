//! `check --run` and the probe: a simulation that is checked as it runs.

#![cfg(unix)]

mod common;

use std::io::{BufRead, BufReader, Read};
use std::process::Stdio;
use std::sync::mpsc;
use std::time::Duration;

use common::{Folder, Run};
use serde_json::{Value, json};

const MODE: &str = "--modeline '50 48 52 56 64 20 22 24 27'";

/// Checks a mock simulator: a shell script, in which `$0` is the pipe and `SEND` writes a frame.
fn check_script(flags: &str, script: &str) -> Run {
    let folder = Folder::new();
    let script = script
        .replace("SEND", &format!("lvdssim render --pattern noise {MODE} --format vcd -o $0"));
    let mut command = folder.command("sh");
    command.env("SCRIPT", script).env("TMPDIR", folder.path(""));
    let line = format!("lvdssim check {MODE} {flags} --run sh -c \"$SCRIPT\" {{}}");
    let run = Run::of(command.args(["-c", &line]));
    assert_eq!(folder.names(), [""; 0], "the pipe is left behind");
    run
}

#[test]
fn what_the_simulation_prints_stays_out_of_the_json() {
    let run = check_script("--json", "echo hello; SEND --frames 3").exits(0);
    assert_eq!(run.json()["frames"], 3);
    assert!(run.stderr.contains("hello"));
}

#[test]
fn a_simulation_that_fails_does_not_pass() {
    check_script("", "SEND; exit 3").exits(2).says("sh failed").says("valid until then");
    check_script("", "SEND; kill -9 $$").exits(2).says("sh failed");
    check_script("", "SEND --inject bit-slip; exit 3").exits(1).says("bit-slip").says("sh failed");
}

#[test]
fn a_simulation_that_sends_nothing_is_an_error() {
    check_script("", "true").exits(2).says("sent nothing").says("lvdssim probe");
    check_script("", "false").exits(2).says("sh failed");
    Folder::new().run("check --run no-such-program").exits(2).says("cannot run no-such-program");
    Folder::new().run("check sim.vcd --run true").exits(2).says("cannot be used with");
}

#[test]
fn fail_fast_ends_a_simulation_that_would_run_for_hours() {
    let script = "exec SEND --signals pins --frames 100000000 --inject color-order";
    let report = check_script("--expect noise --fail-fast --json", script).exits(1).json();
    assert_eq!(report["findings"][0]["code"], "color-order");
    assert!(report["stopped_ps"].is_u64());
}

/// Runs a script as the simulator, and sends `signal` only to lvdssim once the script has printed a
/// line. Asserts that every process ends with no verdict, and returns the script's remaining
/// output.
fn interrupt_script(signal: &str, script: &str) -> String {
    let folder = Folder::new();
    folder.run(&format!("render --pattern noise {MODE} --frames 2 -o good.vcd")).exits(0);
    let mut command = folder.command(common::BINARY);
    command.args(["check", "--run", "sh", "-c", script, "{}"]).env("TMPDIR", folder.path(""));
    let mut check = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut stderr = BufReader::new(check.stderr.take().unwrap());
    stderr.read_line(&mut String::new()).unwrap();
    folder.tool("sh", &format!("-c 'kill -{signal} {}'", check.id())).exits(0);

    // Every process of the script inherits standard error, so it closes when the last one ends.
    let (sender, receiver) = mpsc::channel();
    std::thread::spawn(move || {
        let mut rest = String::new();
        stderr.read_to_string(&mut rest).unwrap();
        sender.send(rest)
    });
    let printed = receiver.recv_timeout(Duration::from_secs(20));
    let output = check.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(130), "{script}");
    assert!(output.stdout.is_empty(), "{script}");
    assert_eq!(folder.names(), ["good.gtkw", "good.vcd"], "the pipe is left behind");
    printed.unwrap_or_else(|_| panic!("SIG{signal} leaves a process of {script:?} running"))
}

#[test]
fn a_signal_ends_a_silent_simulator_and_its_wrappers() {
    for signal in ["TERM", "INT", "HUP"] {
        interrupt_script(signal, "echo started; exec sleep 60");
        interrupt_script(signal, "sh -c 'sleep 60 & echo started; wait'; true");
    }
}

#[test]
fn a_simulator_that_ignores_sigterm_is_killed() {
    interrupt_script("TERM", "(trap '' TERM; echo started; sleep 60; true); true");
}

#[test]
fn an_interrupted_simulator_can_clean_up_and_does_not_pass() {
    let script = "trap 'echo cleaned up; exit 0' TERM; exec 3>$0; cat good.vcd >&3; \
                  (trap '' TERM; echo started; exec sleep 60) 3>&- & wait";
    assert!(interrupt_script("TERM", script).contains("cleaned up"));
}

#[test]
fn fail_fast_ends_the_silent_processes_of_a_wrapper() {
    let script = "(sleep 30; echo survived) & \
                  SEND --signals pins --frames 100000000 --inject color-order";
    let run = check_script("--expect noise --fail-fast", script).exits(1);
    assert!(!run.stderr.contains("survived"));
}

#[test]
fn a_damaged_stream_is_refused_with_the_place_and_the_fix() {
    let header = "lvdssim-probe 1\ntick -12\nstates 2\nscope tb\nsignals clock:1 lanes:3\n\n";
    let backwards = [9u64, 5].map(u64::to_le_bytes).concat();
    for (old, new, records, wanted) in [
        ("probe 1", "probe 2", &[][..], "line 1: this probe's stream has version"),
        ("-12", "-15", &[], "line 2: the tick must be"),
        ("states 2\n", "", &[], "line 3: expected \"states\""),
        ("\n", "\r\n", &[], "pass it on unchanged"),
        ("lanes:3", "lanes:200", &[], "at most 128 wires"),
        ("lanes:3", "lanes:2", &[], "3, 4 or 5 data lanes"),
        ("lanes:3", "wires:3", &[], "not \"wires\""),
        ("", "", &backwards, "its time goes backwards"),
        ("", "", header.as_bytes(), "each its own PLUSARG"),
        ("", "", &[0; 8000], "call the VerilatedContext's timeInc()"),
    ] {
        let stream = [header.replace(old, new).as_bytes(), records].concat();
        Folder::new().pipe("check -", &stream).exits(2).says(wanted);
    }
}

/// Builds `simulators/probed.v`, and compares the live check of `run` with a check of its dump.
/// Returns the rules that are checked only on the dump.
fn compare_probe_with_dump(build: (&str, &str), run: &str) -> Value {
    let folder = Folder::new();
    for name in ["tb.v", "probed.v"] {
        let source = common::root().join("crates/lvdssim/tests/simulators").join(name);
        folder.write(name, std::fs::read(source).unwrap());
    }
    folder.run("probe -o lvdssim_probe.v").exits(0);
    folder.tool(build.0, &format!("{} probed.v lvdssim_probe.v tb.v", build.1)).exits(0);
    let picture = image::RgbImage::from_fn(64, 24, |x, y| {
        image::Rgb([4 * x, 8 * y, 255 - 4 * x].map(|value| value as u8))
    });
    picture.save(folder.path("frame.png")).unwrap();

    let check = "check --expect frame.png --all-frames --strict --json";
    let live = folder.run(&format!("{check} --run {run}")).exits(0).json();
    let dumped = folder.run(&format!("{check} sim.vcd --tap pins")).exits(0).json();
    for key in ["frames", "link", "timing", "lanes", "findings"] {
        assert_eq!(live[key], dumped[key], "{key}");
    }
    // Verilator's generated main() advances to the next clock edge before it calls final().
    let [end, dump_end] =
        [&live, &dumped].map(|report| report["judged"]["to_ps"].as_u64().unwrap());
    assert!((dump_end..=dump_end + 1000).contains(&end));

    let slipped = folder.run(&format!("{check} --fail-fast --run {run} +slip")).exits(1).json();
    let [fault, stop] = [&slipped["findings"][0]["time_ps"], &slipped["stopped_ps"]];
    let times = [17_000_000, fault.as_u64().unwrap(), stop.as_u64().unwrap(), dump_end - 1];
    assert!(times.is_sorted(), "{slipped:#}");

    // A saved stream can be read like any other waveform.
    folder.tool("env", &format!("{run} +lvdssim=sim.probe")).exits(0);
    folder.run("compare sim.vcd sim.probe --strict").exits(0);
    let [live, dumped] = [live, dumped].map(|report| report["judged"]["not_checked"].clone());
    let is_unseen = |code: &&Value| !dumped.as_array().unwrap().contains(code);
    live.as_array().unwrap().iter().filter(is_unseen).cloned().collect()
}

#[test]
#[ignore = "needs iverilog"]
fn icarus() {
    let not_checked = compare_probe_with_dump(("iverilog", "-g2012 -s probed -o sim"), "vvp sim");
    assert_eq!(not_checked, json!([]));
}

#[test]
#[ignore = "needs verilator"]
fn verilator() {
    let build = "--binary --trace -Wall --top-module probed -MAKEFLAGS OPT_GLOBAL=-O0";
    let not_checked = compare_probe_with_dump(("verilator", build), "obj_dir/Vprobed");
    assert_eq!(not_checked, json!(["unknown-level"]));
}
