//! A finding has its lane, its channel and its values as data, and hints come from the front end.

mod common;

use std::fs;
use std::path::Path;

use common::{Folder, root};
use serde_json::{Value, json};

const LINK: &str =
    "--modeline '70 64 72 80 96 24 26 28 32 -hsync -vsync' --channels 2 --mapping vesa-24";

/// Asserts that the first finding has each key of `wanted`, with its value.
#[track_caller]
fn assert_first_finding(folder: &Folder, command: &str, wanted: Value) {
    let finding = &folder.run(&format!("{command} --json")).json()["findings"][0];
    for (key, value) in wanted.as_object().unwrap() {
        assert_eq!(&finding[key], value, "{key} of {finding:#}");
    }
}

#[test]
fn the_data_is_what_was_injected() {
    let skew_limit = json!({"min": -300.0, "typ": null, "max": 300.0});
    let faults = [
        (
            "lane-inverted=even:1",
            json!({"channel": "even", "lane": 1, "signals": ["lvds.even_d1"]}),
        ),
        ("lane-stuck=odd:0", json!({"channel": "odd", "lane": 0, "measured": null})),
        (
            "lane-skew=odd:2:-500ps",
            json!({"lane": 2, "measured": -500.0, "wanted": skew_limit, "unit": "ps"}),
        ),
        ("clock-inverted", json!({"lane": null})),
        ("mapping", json!({"measured": "jeida-24", "wanted": "vesa-24", "unit": null})),
        ("h-total=100", json!({"measured": 100.0, "wanted": 96.0, "unit": "pixels"})),
        ("v-active=23", json!({"measured": 23.0, "wanted": 24.0, "unit": "lines"})),
    ];
    let folder = Folder::new();
    for (fault, mut wanted) in faults {
        folder
            .run(&format!("render diagnose {LINK} --frames 2 --inject {fault} -o a.vcd"))
            .exits(0);
        wanted["code"] = fault.split('=').next().into();
        assert_first_finding(&folder, &format!("check a.vcd {LINK} --expect diagnose"), wanted);
    }
}

#[test]
fn a_limit_of_a_panel_is_given_as_a_range() {
    let folder = Folder::new();
    // The datasheet wants at least 500 ms from VDD off to VDD on, and this capture has 100 ms.
    folder.write(
        "a.vcd",
        "$timescale 1ms $end $var wire 1 ! vdd $end $enddefinitions $end\n\
         #0 0!\n#10 1!\n#900 0!\n#1000 1!\n#1500 0!\n#1600\n",
    );
    let limits = json!({"min": 500.0, "typ": null, "max": null});
    let wanted = json!({"measured": 100.0, "wanted": limits, "unit": "ms"});
    assert_first_finding(&folder, "power check a.vcd --panel B140RTN02", wanted);
}

/// The code of all Rust files in `folder` and below it, without comment lines.
fn code_in(folder: &Path) -> String {
    let of_entry = |entry: std::io::Result<fs::DirEntry>| {
        let path = entry.unwrap().path();
        if path.is_dir() {
            return code_in(&path);
        }
        let is_rust = path.extension() == Some("rs".as_ref());
        let text = if is_rust { fs::read_to_string(path).unwrap() } else { String::new() };
        let code = text.lines().filter(|line| !line.trim_start().starts_with("//"));
        code.map(|line| format!("{line}\n")).collect()
    };
    fs::read_dir(folder).unwrap().map(of_entry).collect()
}

#[test]
fn the_libraries_name_options_that_exist_and_write_no_flags() {
    let help = Folder::new().run("completions bash").stdout;
    let flags: Vec<&str> =
        help.split([' ', '"']).filter(|word| word.len() > 2 && word.starts_with("--")).collect();
    let libraries = ["link", "panel", "wave", "transmit", "receive"];
    let code =
        libraries.map(|name| code_in(&root().join("crates").join(name).join("src"))).concat();

    let calls = [".option(\"", ".with_value(\""].map(|call| code.split(call).skip(1));
    let names: Vec<&str> =
        calls.into_iter().flatten().filter_map(|rest| rest.split('"').next()).collect();
    assert!(names.len() > 50);
    for name in names {
        assert!(flags.contains(&&*format!("--{}", name.replace('_', "-"))), "{name}");
    }

    // A whole string that is a flag is the released JSON value `guesses[].flag` of `power check`.
    for flag in flags {
        let is_in_message =
            |line: &&str| line.contains(flag) && !line.contains(&format!("=> \"{flag}\","));
        assert_eq!(code.lines().find(is_in_message), None, "{flag}");
    }
}
