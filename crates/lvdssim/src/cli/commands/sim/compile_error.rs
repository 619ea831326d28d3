//! The message for a design that does not compile: the simulator's errors, after their cause if
//! those would not show it.

use std::path::PathBuf;

use anyhow::anyhow;

use super::simulator::Rejection;
use super::sources::{Sources, read_bytes};

const MAX_ERROR_LINES: usize = 16;
const BYTE_ORDER_MARKS: [&[u8]; 3] = [b"\xef\xbb\xbf", b"\xff\xfe", b"\xfe\xff"];

pub fn compile_error(rejection: &Rejection, sources: &Sources) -> anyhow::Error {
    let is_named = |path: &PathBuf| {
        let place = format!("{}:", path.display());
        rejection.errors.iter().any(|line| line.contains(&place))
    };
    let all = || sources.verilog.iter().chain(&sources.vhdl);
    let names_none = !all().any(is_named);
    let cause = all().filter(|path| names_none || is_named(path)).find_map(|path| {
        Some(format!("{} {}", path.display(), unreadable_because(&read_bytes(path).ok()?)?))
    });
    let lines =
        Vec::from_iter(cause.iter().chain(&rejection.errors).take(MAX_ERROR_LINES).cloned());
    anyhow!("the design does not compile:\n  {}", lines.join("\n  "))
}

/// Why a simulator cannot read a source with this `content`, whatever its code is.
fn unreadable_because(content: &[u8]) -> Option<&'static str> {
    let text = String::from_utf8_lossy(content);
    let starts_encryption = |line: &str| {
        line.starts_with("`protected") || line.starts_with('`') && line.contains("begin_protected")
    };
    if text.lines().map(str::trim_start).any(starts_encryption) {
        Some(
            "is encrypted, and no open simulator can read it. Give the simulation netlist that the \
             vendor's tool writes for this IP in its place, or a model of your own.",
        )
    } else if BYTE_ORDER_MARKS.iter().any(|mark| content.starts_with(mark)) {
        Some("starts with a byte-order mark; save it as UTF-8 without one.")
    } else {
        None
    }
}
