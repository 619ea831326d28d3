//! U-Boot's mode string, as its `drivers/video/videomodes.c` defines it:
//!
//! ```text
//! x:800,y:480,depth:18,pclk_khz:30000,le:88,ri:40,up:32,lo:13,hs:48,vs:3,sync:3,vmode:0
//! ```

use lvdssim_link::{Hertz, Mapping};

use super::parsed::{
    MAX_PARSED_MODES, ParsedMode, at, check_progressive, clock_of_period, last_word, number,
};
use crate::Error;

/// The active size, front porch, sync width and back porch of each axis.
const AXES: [[&str; 4]; 2] = [["x", "ri", "hs", "le"], ["y", "lo", "vs", "up"]];
const OTHER_KEYS: [&str; 5] = ["pclk", "pclk_khz", "depth", "sync", "vmode"];
/// `FB_SYNC_HOR_HIGH_ACT` and `FB_SYNC_VERT_HIGH_ACT`, the bits of `sync`.
const SYNCS_HIGH: [u32; 2] = [1, 2];
/// `FB_VMODE_INTERLACED` and `FB_VMODE_DOUBLE`, the bits of `vmode`.
const INTERLACED: u32 = 1;
const DOUBLE: u32 = 2;

struct Pair<'a> {
    line: usize,
    key: &'static str,
    value: &'a str,
}

pub(super) fn read(source: &str) -> Vec<Result<ParsedMode, Error>> {
    let mut strings: Vec<Vec<Pair>> = Vec::new();
    for pair in (1..).zip(source.lines()).flat_map(|(number, line)| pairs(number, line)) {
        // A string may be wrapped, so it continues until a line has no pairs or a key is repeated.
        let continues = |string: &&mut Vec<Pair>| {
            string.iter().all(|known| known.key != pair.key)
                && string.last().is_some_and(|last| pair.line <= last.line + 1)
        };
        match strings.last_mut().filter(continues) {
            Some(string) => string.push(pair),
            None => strings.push(vec![pair]),
        }
    }
    let has_any = |string: &[Pair], keys: &[&str]| string.iter().any(|p| keys.contains(&p.key));
    strings.retain(|string| {
        string.len() >= 3
            && has_any(string, &["x", "y"])
            && has_any(string, &["pclk", "pclk_khz", "le", "ri", "hs"])
    });
    let is_parallel = is_defconfig_without_lvds(source);
    let parsed = strings.iter().take(MAX_PARSED_MODES).map(|string| {
        let mut parsed = mode(string)?;
        if is_parallel {
            parsed.warnings.push(
                "this configuration lacks CONFIG_VIDEO_LCD_PANEL_LVDS=y, so its panel may not be \
                 an LVDS panel"
                    .into(),
            );
        }
        Ok(parsed)
    });
    parsed.collect()
}

fn is_defconfig_without_lvds(source: &str) -> bool {
    let settings = || source.lines().map(str::trim).filter(|line| line.starts_with("CONFIG_"));
    settings().count() > 1
        && settings().any(|line| line.starts_with("CONFIG_VIDEO_LCD_MODE"))
        && !settings().any(|line| line.contains("_LVDS") && line.ends_with('y'))
}

/// The `key:value` pairs of a line that have a known key and are outside comments.
fn pairs(number: usize, line: &str) -> impl Iterator<Item = Pair<'_>> {
    let line = line.trim_start();
    let line = line.strip_prefix("#define").unwrap_or(line);
    let code = line.split('#').next().and_then(|code| code.split("//").next()).unwrap_or_default();
    code.split(':').zip(code.split(':').skip(1)).filter_map(move |(before, after)| {
        let word = last_word(before.trim_end());
        let mut keys = AXES.into_iter().flatten().chain(OTHER_KEYS);
        let key = keys.find(|key| key.eq_ignore_ascii_case(word))?;
        // A separator before a digit is treated as part of the number, which is then rejected as a
        // whole.
        let after = after.trim_start();
        let ends_at = |&(at, separator): &(usize, &str)| {
            let continues = after[at + 1..].starts_with(|c: char| c.is_ascii_digit());
            !(continues && matches!(separator, "," | " " | "'"))
        };
        let end = after.match_indices([',', ' ', '\t', '"', '\'', '`', ';', '\\']).find(ends_at);
        Some(Pair { line: number, key, value: &after[..end.map_or(after.len(), |(at, _)| at)] })
    })
}

fn mode(string: &[Pair]) -> Result<ParsedMode, Error> {
    let line = string[0].line;
    let optional = |key: &str| {
        let pair = string.iter().find(|pair| pair.key == key);
        pair.map(|pair| number(pair.line, key, pair.value)).transpose()
    };
    let lacks = |key| at(line, format!("the mode string has no {key}; add it from the datasheet"));
    let mut axes = [[0; 4]; 2];
    for (part, key) in axes.iter_mut().flatten().zip(AXES.into_iter().flatten()) {
        *part = optional(key)?.ok_or_else(|| lacks(format!("`{key}:`")))?;
    }
    let clock = match (optional("pclk_khz")?, optional("pclk")?) {
        (Some(khz @ 1..), _) => Hertz(u64::from(khz) * 1000),
        (_, Some(period @ 1..)) => clock_of_period(period),
        _ => return Err(lacks("clock, as `pclk_khz:` or as `pclk:` in picoseconds".into())),
    };
    let vmode = optional("vmode")?.unwrap_or(0);
    check_progressive(line, vmode & INTERLACED != 0, vmode & DOUBLE != 0)?;
    let sync = optional("sync")?;
    let syncs_high = SYNCS_HIGH.map(|bit| sync.map(|sync| sync & bit != 0));
    let mut parsed = ParsedMode::new("u-boot", line, clock, axes, syncs_high)?;
    // Allwinner's driver sends these mappings. For other drivers the depth is that of the frame
    // buffer, so it is only a hint.
    parsed.hint = match optional("depth")? {
        Some(18) => Some((Mapping::JEIDA_18, "depth:18".into())),
        Some(24) => Some((Mapping::VESA_24, "depth:24".into())),
        _ => None,
    };
    Ok(parsed)
}
