//! Today's binary, held to what the released one wrote and accepted. `README.md` says what is here.

#[path = "../common/mod.rs"]
mod common;

use std::collections::BTreeSet;
use std::path::Path;

use common::Folder;
use serde_json::{Value, json};

/// A copy of `files/`.
fn released_files() -> Folder {
    let folder = Folder::new();
    let files = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released/files");
    for entry in files.read_dir().unwrap().map(Result::unwrap) {
        folder.write(entry.file_name().to_str().unwrap(), std::fs::read(entry.path()).unwrap());
    }
    folder
}

#[test]
fn panel_files_open_whole() {
    let folder = released_files();
    for name in ["led.toml", "ccfl.toml", "small.toml"] {
        assert_eq!(folder.run(&format!("panel export {name}")).exits(0).stdout, folder.text(name));
    }
}

#[test]
fn the_manifest_verifies() {
    let printed = released_files().run("verify . --json").exits(0).json();
    let cases = printed["cases"].as_array().unwrap();
    assert_eq!(cases.iter().map(|case| &case["status"]).collect::<Vec<_>>(), ["pass"; 4]);
}

#[test]
fn every_flag_is_accepted() {
    let folder = Folder::new();
    for line in include_str!("flags.txt").lines() {
        let (command, flags) = line.strip_prefix("lvdssim").unwrap().split_once(':').unwrap();
        let before_help = |flag: &str| folder.run(&format!("{command} {flag} --help"));
        // Otherwise `--help` would excuse any flag.
        before_help("--no-such-flag").exits(2).says("unexpected argument");
        for flag in flags.split_whitespace() {
            match flag.strip_suffix('=') {
                Some(flag) => before_help(flag).exits(2).says("a value is required"),
                None => before_help(flag).exits(0),
            };
        }
    }
}

/// Adds `path=type` for `value` and all in it, once for each recorded type that it can stand for.
fn add_types(value: &Value, path: &str, found: &mut BTreeSet<String>) {
    let types: &[&str] = match value {
        Value::Null => &[],
        Value::Bool(_) => &["boolean"],
        Value::Number(number) if number.is_f64() => &["number"],
        Value::Number(_) => &["integer", "number"],
        Value::String(_) => &["string"],
        // Which notes there are is a matter of wording.
        Value::Array(items) if items.is_empty() && path.ends_with("/notes") => {
            found.insert(format!("{path}/[]=string"));
            &["array"]
        }
        Value::Array(items) => {
            items.iter().for_each(|item| add_types(item, &format!("{path}/[]"), found));
            &["array"]
        }
        Value::Object(keys) => {
            keys.iter().for_each(|(key, item)| add_types(item, &format!("{path}/{key}"), found));
            &["object"]
        }
    };
    found.extend(types.iter().chain(&["null"]).map(|name| format!("{path}={name}")));
}

/// What `printed` lacks of `recorded`, in which each line is a path and the keys below it.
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
fn runs_keep_their_exit_status_and_json_keys() {
    let folder = released_files();
    let lines: Vec<&str> = include_str!("runs.txt").lines().collect();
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
