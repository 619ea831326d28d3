//! Compares the binary with what the releases wrote and accepted. `README.md` lists the records.

#[path = "../common/mod.rs"]
mod common;
mod embed;
mod hdl;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use common::Folder;
use serde_json::{Value, json};

const RELEASES: [&str; 2] = ["first", "second"];

fn records(release: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released").join(release)
}

fn recorded_text(release: &str, name: &str) -> String {
    std::fs::read_to_string(records(release).join(name)).unwrap()
}

/// A copy of a release's `files/`.
fn released_files(release: &str) -> Folder {
    let folder = Folder::new();
    for entry in records(release).join("files").read_dir().unwrap().map(Result::unwrap) {
        folder.write(entry.file_name().to_str().unwrap(), std::fs::read(entry.path()).unwrap());
    }
    folder
}

#[test]
fn panel_files_are_read_and_exported_unchanged() {
    for folder in RELEASES.map(released_files) {
        for name in ["led.toml", "ccfl.toml", "small.toml"] {
            let exported = folder.run(&format!("panel export {name}")).exits(0).stdout;
            assert_eq!(exported, folder.text(name));
        }
    }
}

#[test]
fn the_manifest_verifies() {
    for folder in RELEASES.map(released_files) {
        let printed = folder.run("verify . --json").exits(0).json();
        let cases = printed["cases"].as_array().unwrap();
        assert_eq!(cases.iter().map(|case| &case["status"]).collect::<Vec<_>>(), ["pass"; 4]);
    }
}

#[test]
fn board_files_give_their_part_clock_and_pins() {
    let folder = released_files("second");
    for name in ["ulx3s.toml", "tang-nano-9k.toml", "cmod-a7.toml"] {
        let board: toml::Table = folder.text(name).parse().unwrap();
        let board = serde_json::to_value(board).unwrap();
        assert_eq!(board["format"], 1);
        let printed = folder.run(&format!("hdl -p ccfl.toml -b {name} --json")).exits(0).json();
        assert_eq!(printed["board"], board["name"]);
        assert_eq!(printed["part"], board["part"]);
        let clock_hz = board["clock_mhz"].as_f64().unwrap() * 1e6;
        assert_eq!(printed["ref_clock_hz"].as_f64(), Some(clock_hz));

        // A board file may give a pin as a number.
        let pin_name = |pin: &Value| pin.to_string().replace('"', "");
        let wiring = printed["wiring"].as_array().unwrap();
        let pin_of = |signal: &str| {
            pin_name(&wiring.iter().find(|wire| wire["signal"] == signal).unwrap()["fpga_pin"])
        };
        assert_eq!(pin_of("vdd_en"), pin_name(&board["ports"]["vdd_en"]["pin"]));
        let clock_pins = [pin_of("clock +"), pin_of("clock -")];
        let is_clock =
            |pair: &Value| [0, 1].map(|side| pin_name(&pair["pins"][side])) == clock_pins;
        assert!(board["pairs"].as_array().unwrap().iter().any(is_clock), "{name}: {clock_pins:?}");
    }
}

#[test]
fn probe_streams_give_their_picture() {
    let folder = released_files("second");
    for name in ["pins", "pairs", "words", "pixels", "two-state"] {
        assert!(folder.read(&format!("{name}.probe")).starts_with(b"lvdssim-probe 1\n"));
        let flags = "-p small.toml --expect picture.png --all-frames --strict --json";
        let report = folder.run(&format!("check {name}.probe {flags}")).exits(0).json();
        assert_eq!(report["frames"], 2, "{name}");
    }
}

#[test]
fn every_flag_is_accepted() {
    let folder = Folder::new();
    for line in RELEASES.map(|release| recorded_text(release, "flags.txt")).concat().lines() {
        let (command, flags) = line.strip_prefix("lvdssim").unwrap().split_once(':').unwrap();
        let before_help = |flag: &str| folder.run(&format!("{command} {flag} --help"));
        // Make sure that `--help` does not make every flag acceptable.
        before_help("--no-such-flag").exits(2).says("unexpected argument");
        for flag in flags.split_whitespace() {
            match flag.strip_suffix('=') {
                Some(flag) => {
                    folder.run(&format!("{command} {flag}")).exits(2).says("a value is required")
                }
                None => before_help(flag).exits(0),
            };
        }
    }
}

/// Adds `path=type` for `value` and its descendants, once for each recorded type that it matches.
fn add_types(value: &Value, path: &str, found: &mut BTreeSet<String>) {
    let types: &[&str] = match value {
        Value::Null => &[],
        Value::Bool(_) => &["boolean"],
        Value::Number(number) if number.is_f64() => &["number"],
        Value::Number(_) => &["integer", "number"],
        Value::String(_) => &["string"],
        // Notes may be added or removed like any wording, so an empty list is accepted.
        Value::Array(items) if items.is_empty() && path.ends_with("/notes") => {
            found.insert(format!("{path}/[]=string"));
            &["array"]
        }
        Value::Array(items) => {
            for item in items.iter() {
                add_types(item, &format!("{path}/[]"), found);
            }
            &["array"]
        }
        Value::Object(keys) => {
            keys.iter().for_each(|(key, item)| add_types(item, &format!("{path}/{key}"), found));
            &["object"]
        }
    };
    found.extend(types.iter().chain(&["null"]).map(|name| format!("{path}={name}")));
}

/// The recorded keys that `printed` lacks. Each line of `recorded` is a path and the keys below it.
fn missing(recorded: &[&str], printed: &Value) -> Vec<String> {
    let mut found = BTreeSet::new();
    add_types(printed, "$", &mut found);
    let wanted = recorded.iter().flat_map(|line| {
        let (path, keys) = line.trim().split_once(' ').unwrap();
        keys.split(' ').map(move |key| format!("{path}/{key}"))
    });
    wanted.filter(|key| !found.contains(key)).collect()
}

#[test]
fn runs_of_the_first_release_keep_their_exit_status_and_json_keys() {
    repeat_runs("first");
}

#[test]
fn runs_of_the_second_release_keep_their_exit_status_and_json_keys() {
    repeat_runs("second");
}

fn repeat_runs(release: &str) {
    let folder = released_files(release);
    let runs = recorded_text(release, "runs.txt");
    let lines: Vec<&str> = runs.lines().collect();
    let mut breaks = Vec::new();
    for record in lines.chunk_by(|_, next| next.starts_with(' ')) {
        let ((status, arguments), keys) = (record[0].split_once(' ').unwrap(), &record[1..]);
        let run = folder.run(arguments);
        if run.status != Some(status.parse().unwrap()) {
            breaks.push(format!("{arguments}: the status was {status}: {run:#?}"));
        } else if !keys.is_empty() {
            let missing = missing(keys, &run.json());
            breaks.extend(missing.iter().map(|key| format!("{arguments}: no {key}")));
        }
    }
    assert!(breaks.is_empty(), "\n{}\n", breaks.join("\n"));
}

#[test]
fn a_key_that_is_gone_or_has_another_type_is_noticed() {
    let recorded = ["$ frames=integer rate=null lanes=array", "$/lanes/[] skew=number"];
    let grown = json!({ "frames": 1, "rate": 60.0, "lanes": [{ "skew": 0.5 }], "new": true });
    assert_eq!(missing(&recorded, &grown), [""; 0]);
    let broken = json!({ "frames": 1.5, "lanes": [{ "skew": null }] });
    let expected = ["$/frames=integer", "$/rate=null", "$/lanes/[]/skew=number"];
    assert_eq!(missing(&recorded, &broken), expected);
}
