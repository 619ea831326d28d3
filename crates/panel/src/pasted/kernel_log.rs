//! The modes in the Linux kernel's log and in its debugfs:
//!
//! ```text
//! [ 2.5] [drm] Modeline "1024x600": 60 51000 1024 1174 1194 1344 600 612 615 635 0x48 0xa
//! ```

use std::collections::HashSet;

use lvdssim_link::Mode;

use super::parsed::{MAX_PARSED_MODES, ParsedMode, at, level};
use crate::Error;

/// `DRM_MODE_TYPE_PREFERRED`.
const PREFERRED: u32 = 1 << 3;
/// `DRM_MODE_FLAG_PHSYNC` and `NHSYNC`, then `PVSYNC` and `NVSYNC`.
const SYNC_FLAGS: [(u32, u32); 2] = [(1, 2), (4, 8)];

pub(super) fn read(source: &str) -> Vec<Result<ParsedMode, Error>> {
    let mut ranked = Vec::new();
    let mut seen = HashSet::new();
    let mut is_lvds = false;
    let lines: Vec<&str> = source.lines().collect();
    for (index, &line) in lines.iter().enumerate() {
        // The modes of a connector follow a line that has `[CONNECTOR:45:LVDS-1]`.
        if let Some((_, connector)) = line.split_once("[CONNECTOR:") {
            is_lvds = connector.split(']').next().is_some_and(|name| name.contains("LVDS"));
        }
        let Some((name, rest)) = name_and_rest(line) else { continue };
        // A terminal or a mail program may have wrapped the line.
        let next = lines.get(index + 1).copied().unwrap_or_default();
        let words: Vec<&str> =
            rest.split_whitespace().chain(next.split_whitespace()).take(12).collect();
        let hex = |at: usize| {
            u32::from_str_radix(words.get(at)?.to_ascii_lowercase().strip_prefix("0x")?, 16).ok()
        };
        let (Some(kind), Some(flags)) = (hex(10), hex(11)) else {
            // An X modeline has only nine numbers.
            if line.contains("\": ")
                && words.iter().take_while(|w| w.parse::<u32>().is_ok()).count() >= 10
            {
                let message = "the kernel's modeline is incomplete: the name must be followed by \
                               the refresh rate, the clock in kHz, eight positions and two numbers \
                               in hex";
                ranked.push(((true, true), Err(at(index + 1, message))));
            }
            continue;
        };
        // A controller that is off has a mode of zeros.
        if words[1..10].iter().all(|&word| word == "0") || !seen.insert((words.clone(), is_lvds)) {
            continue;
        }
        let is_stated = SYNC_FLAGS.iter().all(|&(high, low)| level(flags, high, low).is_some());
        let parsed = match words.join(" ").parse::<Mode>() {
            Ok(mode) => Ok(ParsedMode::of_mode(name, index + 1, mode, is_stated)),
            Err(error) => Err(at(index + 1, error)),
        };
        ranked.push(((!is_lvds, kind & PREFERRED == 0), parsed));
    }
    ranked.sort_by_key(|(rank, _)| *rank);
    ranked.into_iter().take(MAX_PARSED_MODES).map(|(_, parsed)| parsed).collect()
}

/// Returns the last quoted name, and the text after it without the colon. Older kernels print no
/// colon.
fn name_and_rest(line: &str) -> Option<(&str, &str)> {
    if line.trim_start().starts_with('#') {
        return None;
    }
    let (before, rest) = line.rsplit_once('"')?;
    let (_, name) = before.rsplit_once('"')?;
    Some((name, rest.strip_prefix(':').unwrap_or(rest)))
}
