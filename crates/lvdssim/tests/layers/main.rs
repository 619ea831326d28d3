//! The modules of a crate have no dependency cycle, so each can be read, tested and replaced with
//! only the modules below it.
//!
//! A module depends on the module that defines each item it names, through any re-exports. `mod`, a
//! `pub use` that only re-exports, and test modules do not count. Method calls are not followed.

mod graph;
mod source;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use graph::{Use, cycles};

/// The stages of the receiver. Each may use only those before it.
const STAGES: [&str; 8] =
    ["sample", "source", "measure", "spec", "rules", "locate", "receiver", "explain"];
/// The modules that run the stages. No stage may use them.
const DRIVERS: [&str; 5] = ["rivals", "check", "compare", "decode", "view"];

fn crates() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

fn uses_in(folder: &Path) -> BTreeSet<Use> {
    let uses = graph::uses(&|file| std::fs::read_to_string(folder.join("src").join(file)).ok());
    assert!(!uses.is_empty(), "no uses were found in {}", folder.display());
    uses
}

/// The uses that go from a stage to a later one or to a driver.
fn stage_order_violations(uses: &BTreeSet<Use>) -> Vec<String> {
    let rank = |path: &[String]| {
        let top = path.first()?;
        STAGES.iter().chain(&DRIVERS).position(|name| name == top)
    };
    let is_violation = |one: &&Use| match (rank(&one.from), rank(&one.to)) {
        (Some(from), Some(to)) => from < STAGES.len() && from < to,
        _ => false,
    };
    uses.iter().filter(is_violation).map(ToString::to_string).collect()
}

#[track_caller]
fn assert_none(faults: &[String]) {
    assert!(faults.is_empty(), "\n{}\n", faults.join("\n"));
}

#[test]
fn the_receiver_has_no_cycle() {
    assert_none(&cycles(&uses_in(&crates().join("receive"))));
}

#[test]
fn no_other_crate_has_a_cycle() {
    let mut found = Vec::new();
    for entry in crates().read_dir().unwrap().map(Result::unwrap) {
        let name = entry.file_name().into_string().unwrap();
        if name != "receive" && entry.path().is_dir() {
            let cycles = cycles(&uses_in(&entry.path()));
            found.extend(cycles.iter().map(|cycle| format!("{name}: {cycle}")));
        }
    }
    assert_none(&found);
}

#[test]
fn a_stage_of_the_receiver_uses_only_earlier_ones() {
    let uses = uses_in(&crates().join("receive"));
    assert_none(&stage_order_violations(&uses));
    // Each listed module must exist, or renaming it would disable the rule.
    for name in STAGES.iter().chain(&DRIVERS) {
        let mut paths = uses.iter().flat_map(|one| [&one.from, &one.to]);
        assert!(paths.any(|path| path.first().is_some_and(|top| top == name)), "no module {name}");
    }
}

fn example(files: &[(&str, &str)]) -> BTreeSet<Use> {
    graph::uses(&|file| {
        files.iter().find(|(name, _)| *name == file).map(|(_, text)| (*text).into())
    })
}

#[test]
fn a_cycle_is_found_however_its_paths_are_written() {
    for back in [
        "use crate::a::A;",
        "use crate::A;",
        "use super::{Renamed as Other};",
        "use crate::a::{self}; fn f(_: a::A) {}",
        "use crate::a::*; fn f(_: A) {}",
        "use crate::a::A::*;",
        "fn f() { use crate::A; }",
        "fn f() -> Vec<super::a::A> {}",
        "fn f() { crate::A::new() }",
        "fn f() { println!(\"{}\", [crate::A::new()]) }",
        "#[arg(default = crate::A::new())] struct S;",
        "pub use crate::A; fn f(_: A) {}",
    ] {
        let uses = example(&[
            ("lib.rs", "mod a; mod b; pub use a::{A, A as Renamed}; pub use b::*;"),
            ("a.rs", "pub enum A { One(crate::B) }"),
            ("b.rs", &format!("pub struct B; {back}")),
        ]);
        assert_eq!(cycles(&uses), ["a uses b::B, and b uses a::A"], "{back}");
    }
}

#[test]
fn re_exports_tests_and_equal_names_make_no_cycle() {
    for back in [
        "pub use crate::a::A;",
        "#[cfg(test)] mod tests { use crate::a::A; }",
        "/// See [`crate::a::A`].\nfn f() {}",
        "use other::a; fn f(_: a::A) {}",
        "pub use crate::a::A; fn f() { assert!(b.A) }",
    ] {
        let uses = example(&[
            ("lib.rs", "mod a; mod b;"),
            ("a.rs", "pub struct A(crate::b::B);"),
            ("b.rs", &format!("pub struct B; {back}")),
        ]);
        let uses: Vec<_> = uses.iter().map(ToString::to_string).collect();
        assert_eq!(uses, ["a uses b::B"], "{back}");
    }
}

#[test]
fn a_parent_and_its_child_can_make_a_cycle() {
    let uses = example(&[
        ("main.rs", "mod a;"),
        ("a/mod.rs", "mod b; shared!(Shared); fn f() { b::run() }"),
        ("a/b.rs", "pub fn run(_: super::Shared) {}"),
    ]);
    assert_eq!(cycles(&uses), ["a uses a::b::run, and a::b uses a::Shared"]);
}

#[test]
fn folders_can_make_a_cycle_that_their_files_do_not() {
    let uses = example(&[
        ("lib.rs", "mod a; mod b; mod c;"),
        ("a/mod.rs", "mod high; mod low;"),
        ("a/high.rs", "use crate::b::B;"),
        ("a/low.rs", "pub struct Low;"),
        ("b.rs", "pub struct B(crate::c::C);"),
        ("c.rs", "pub struct C(crate::a::low::Low);"),
    ]);
    assert_eq!(cycles(&uses), ["a::high uses b::B, and b uses c::C, and c uses a::low::Low"]);
}

#[test]
fn a_stage_that_uses_a_later_one_or_a_driver_is_found() {
    let uses = example(&[
        ("lib.rs", "mod check; mod decode; mod measure; mod rules;"),
        ("check.rs", "pub struct Report(crate::rules::Rule, crate::decode::Frame);"),
        ("decode.rs", "pub struct Frame;"),
        ("measure/mod.rs", "mod line; pub struct Facts;"),
        ("measure/line.rs", "use super::Facts; use crate::rules::Rule;"),
        ("rules.rs", "pub struct Rule(crate::measure::Facts, crate::check::Report);"),
    ]);
    let expected = ["measure::line uses rules::Rule", "rules uses check::Report"];
    assert_eq!(stage_order_violations(&uses), expected);
}
