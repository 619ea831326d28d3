//! The generated make goals and Verilog ports, compared with `second/hdl.txt`.

use std::collections::BTreeSet;
use std::path::Path;

use crate::common::Folder;

/// Replaces each part of `text` from `open` to `close` with a space.
fn remove_between(text: &str, open: &str, close: &str) -> String {
    let mut result = String::new();
    let mut rest = text;
    while let Some((before, after)) = rest.split_once(open) {
        result.extend([before, " "]);
        rest = after.split_once(close).map_or("", |(_, after)| after);
    }
    result + rest
}

/// Each port and parameter of each module, as in `lvds_top input:ref_clk`.
fn verilog_interface(verilog: &str) -> Vec<String> {
    let mut code = verilog.to_owned();
    for (open, close) in [("//", "\n"), ("/*", "*/"), ("[", "]")] {
        code = remove_between(&code, open, close);
    }
    let mut items = Vec::new();
    for statement in code.split(';') {
        let mut tokens = statement.split_whitespace().skip_while(|&token| token != "module");
        let Some(module) = tokens.nth(1) else { continue };
        let header = tokens.collect::<Vec<_>>().join(" ");
        let mut kind = "";
        for declaration in header.split([',', '(']) {
            let without_default = declaration.split('=').next().unwrap();
            let words: Vec<&str> = without_default
                .split(|c: char| !c.is_alphanumeric() && c != '_')
                .filter(|word| !word.is_empty())
                .collect();
            let Some(name) = words.last() else { continue };
            if ["parameter", "input", "output", "inout"].contains(&words[0]) {
                kind = words[0];
            }
            items.push(format!("{module} {kind}:{name}"));
        }
    }
    items
}

/// Each goal that has a rule, and each variable that has a default, as in `Makefile goal:sim`.
fn makefile_interface(makefile: &str) -> Vec<String> {
    let mut items = Vec::new();
    for line in makefile.lines().filter(|line| !line.starts_with(['\t', '#'])) {
        if let Some((variable, _)) = line.split_once("?=") {
            items.push(format!("Makefile variable:{}", variable.trim()));
        } else if let Some((goals, _)) = line.split_once(':') {
            items.extend(goals.split_whitespace().map(|goal| format!("Makefile goal:{goal}")));
        }
    }
    items
}

fn folder_interface(folder: &Path) -> BTreeSet<String> {
    let mut items = BTreeSet::new();
    for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        if path.is_dir() {
            items.extend(folder_interface(&path));
        } else if path.ends_with("Makefile") {
            items.extend(makefile_interface(&std::fs::read_to_string(path).unwrap()));
        } else if path.extension().is_some_and(|extension| extension == "v") {
            items.extend(verilog_interface(&std::fs::read_to_string(path).unwrap()));
        }
    }
    items
}

#[test]
fn generated_files_keep_their_goals_and_ports() {
    let lines: Vec<&str> = include_str!("second/hdl.txt").lines().collect();
    let mut breaks = Vec::new();
    for record in lines.chunk_by(|_, next| next.starts_with(' ')) {
        let arguments = record[0];
        let folder = Folder::new();
        folder.run(arguments).exits(0);
        let found = folder_interface(&folder.path(""));
        for line in &record[1..] {
            let (owner, items) = line.trim().split_once(' ').unwrap();
            for item in items.split(' ').map(|item| format!("{owner} {item}")) {
                if !found.contains(&item) {
                    breaks.push(format!("{arguments}: no {item}"));
                }
            }
        }
    }
    assert!(breaks.is_empty(), "\n{}\n", breaks.join("\n"));
}

#[test]
fn only_declarations_and_rules_count() {
    let verilog = "module m #(parameter integer N = 1) (\n// input wire old,\n\
                   input wire [N-1:0] a, b, output reg c);\nwire inner;\nendmodule";
    assert_eq!(
        verilog_interface(verilog),
        ["m parameter:N", "m input:a", "m input:b", "m output:c"]
    );
    let makefile = "# old: gone\nFIT ?= a:b\nsim: video\n\techo lint: done\n";
    assert_eq!(makefile_interface(makefile), ["Makefile variable:FIT", "Makefile goal:sim"]);
}
