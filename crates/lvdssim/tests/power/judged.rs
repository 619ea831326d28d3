//! How the result reports what was judged, skipped and not checked.

use serde_json::json;

use crate::capture::{Capture, rules};
use crate::common::Folder;

#[test]
fn json_has_the_span_what_was_skipped_and_what_was_not_checked() {
    let capture = Capture::legal().and("led_en", &[(0.0, "x"), (2.0, "0")]);
    let report = capture.check("-p B140RTN02 --json").exits(0).json();
    let wanted = json!({
        "from_ps": 2_000_000_000_u64,
        "to_ps": 1_000_000_000_000_u64,
        "skipped": [{"from_ps": 0, "to_ps": 2_000_000_000, "why": "signals are x before reset"}],
        "not_checked": rules(&report, "not-measured"),
    });
    assert_eq!(report["judged"], wanted);
}

#[test]
fn the_closing_line_counts_warnings() {
    let run = Capture::legal().and("ddc_scl", &[(0.0, "1")]).check("-p B140RTN02").exits(0);
    let line = "pass: 11 met, 0 violated, 5 not measured; 1 warning; judged from 0 to 1000 ms";
    assert_eq!(run.stdout.lines().last(), Some(line));
}

#[test]
fn a_word_file_is_refused() {
    let folder = Folder::new();
    folder.write("link.hex", "000000\n100000\n");
    folder.run("power check link.hex -p B140RTN02").exits(2).says("link.hex is a word file");
}
