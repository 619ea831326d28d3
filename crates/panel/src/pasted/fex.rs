//! The sections `[lcd0_para]` and `[lcd1_para]` of Allwinner's `sys_config.fex`.
//!
//! The timing is converted by the rules on linux-sunxi's page "LCD". The LVDS keys are interpreted
//! as in Allwinner's display drivers.

use std::collections::HashMap;

use lvdssim_link::{Channels, Hertz, Mapping, OptionSyntax};

use super::parsed::{MAX_PARSED_MODES, ParsedMode, at, number};
use crate::Error;

/// The value of `lcd_if` for LVDS.
const LVDS: u32 = 3;
/// Keys of the A10, A13 and A20, whose `lcd_vt` is twice the frame total.
const OLDER_KEYS: [&str; 3] = ["lcd_lvds_ch", "lcd_lvds_bitwidth", "lcd_io_cfg0"];
/// The keys that later chips use instead.
const NEWER_KEYS: [&str; 2] = ["lcd_lvds_if", "lcd_lvds_colordepth"];
/// A threshold between the usual 60 Hz and the 30 Hz that results if a doubled `lcd_vt` is read as
/// the frame total.
const MIN_RATE_HZ: f64 = 45.0;

#[derive(Default)]
struct Section<'a> {
    name: &'a str,
    line: usize,
    /// All values of each key, as (line, value).
    values: HashMap<String, Vec<(usize, &'a str)>>,
}

pub(super) fn read(source: &str, syntax: OptionSyntax) -> Vec<Result<ParsedMode, Error>> {
    let mut sections = vec![Section { name: "lcd", line: 1, ..Section::default() }];
    for (line, text) in (1..).zip(source.lines()) {
        let code = text.split([';', '#']).next().and_then(|code| code.split("//").next());
        let code = code.unwrap_or_default().trim();
        if let Some(name) = code.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) {
            sections.retain(|section| section.has("lcd_x") || section.has("lcd_ht"));
            if sections.len() >= MAX_PARSED_MODES {
                break;
            }
            let name = name.trim().trim_end_matches("_para");
            sections.push(Section { name, line, ..Section::default() });
        } else if let (Some((key, value)), Some(section)) =
            (code.split_once('='), sections.last_mut())
        {
            let (key, value) = (key.trim().to_ascii_lowercase(), value.trim());
            if key.starts_with("lcd_") && !value.is_empty() {
                section.values.entry(key).or_default().push((line, value));
            }
        }
    }
    sections.retain(|section| section.has("lcd_x") || section.has("lcd_ht"));
    if sections.iter().any(Section::is_used) {
        sections.retain(Section::is_used);
    }
    sections.sort_by_key(|section| section.optional(&["lcd_if"]) != Ok(Some(LVDS)));
    let results = sections.iter().flat_map(|section| match section.modes(syntax) {
        Ok(modes) => modes.into_iter().map(Ok).collect(),
        Err(error) => vec![Err(error)],
    });
    results.collect()
}

impl Section<'_> {
    fn has(&self, key: &str) -> bool {
        self.values.contains_key(key)
    }

    fn is_used(&self) -> bool {
        self.optional(&["lcd_used"]) != Ok(Some(0))
    }

    fn line_of(&self, key: &str) -> usize {
        self.values.get(key).map_or(self.line, |values| values[0].0)
    }

    /// The value of the first of `keys` that the section has.
    fn optional(&self, keys: &[&str]) -> Result<Option<u32>, Error> {
        let Some(key) = keys.iter().find(|key| self.has(key)) else { return Ok(None) };
        let values = &self.values[*key];
        let (line, text) = values[0];
        if let Some((again, _)) = values.iter().find(|(_, other)| *other != text) {
            return Err(at(*again, format!("{key} has another value at line {line}; delete one")));
        }
        let hex = text.strip_prefix("0x").and_then(|hex| u32::from_str_radix(hex, 16).ok());
        hex.map_or_else(|| number(line, key, text), Ok).map(Some)
    }

    fn required(&self, key: &str) -> Result<u32, Error> {
        let lacks = || at(self.line, format!("the section has no {key}; paste all of it"));
        self.optional(&[key])?.ok_or_else(lacks)
    }

    /// The active size, front porch, sync width and back porch of the axis `h` or `v`. The `bp` key
    /// includes the sync width, which is at least 1.
    fn axis(&self, axis: char, active: u32, total: u32) -> Result<[u32; 4], Error> {
        let [total_key, back_key, sync_key] =
            ["t", "bp", "spw"].map(|end| format!("lcd_{axis}{end}"));
        let start = self.required(&back_key)?;
        let sync = self.optional(&[&format!("lcd_hv_{axis}spw"), &sync_key])?.unwrap_or(0).max(1);
        let back = start.checked_sub(sync).ok_or_else(|| {
            let message = format!("{back_key} includes the sync, so it must be at least {sync}");
            at(self.line_of(&back_key), message)
        })?;
        let min_total = active.saturating_add(start);
        let front = total.checked_sub(min_total).ok_or_else(|| {
            let message = format!(
                "{total_key} must be at least {min_total}, the active size plus {back_key}"
            );
            at(self.line_of(&total_key), message)
        })?;
        Ok([active, front, sync, back])
    }

    /// The section's mode, or both possible modes if `lcd_vt` is ambiguous.
    fn modes(&self, syntax: OptionSyntax) -> Result<Vec<ParsedMode>, Error> {
        let total = self.required("lcd_vt")?;
        let mut whole = self.mode(total)?;
        let Ok(mut half) = self.mode(total / 2) else { return Ok(vec![whole]) };
        let has_any = |keys: &[&str]| keys.iter().any(|key| self.has(key));
        let (is_older, is_newer) = (has_any(&OLDER_KEYS), has_any(&NEWER_KEYS));
        let [slow, fast] = [&whole, &half].map(|parsed| parsed.mode.refresh_hz());
        let doubled = "twice the frame total, as on the A10, A13 and A20";
        if slow < MIN_RATE_HZ && !is_newer {
            half.notes.push(format!("lcd_vt is treated as {doubled}, which gives {fast:.1} Hz"));
            return Ok(vec![half]);
        } else if slow >= MIN_RATE_HZ && is_newer && !is_older {
            return Ok(vec![whole]);
        }
        whole.name += "-whole";
        half.name += "-half";
        let warning = format!(
            "line {}: lcd_vt is ambiguous: it is the frame total ({slow:.1} Hz, {}), or {doubled} \
             ({fast:.1} Hz, {})",
            self.line_of("lcd_vt"),
            syntax.with_value("mode", whole.name.escape_debug()),
            syntax.with_value("mode", half.name.escape_debug()),
        );
        let mut both = if is_older { vec![half, whole] } else { vec![whole, half] };
        both[0].warnings.push(warning);
        Ok(both)
    }

    fn mode(&self, frame_total: u32) -> Result<ParsedMode, Error> {
        let clock = Hertz(u64::from(self.required("lcd_dclk_freq")?) * 1_000_000);
        let axes = [
            self.axis('h', self.required("lcd_x")?, self.required("lcd_ht")?)?,
            self.axis('v', self.required("lcd_y")?, frame_total)?,
        ];
        let interface = self.optional(&["lcd_if"])?;
        // The polarity is documented only for a parallel panel. Bit 1 is HS, and bit 0 is VS.
        let polarity = self.optional(&["lcd_hv_sync_polarity"])?;
        let polarity = if interface == Some(0) { polarity } else { None };
        let syncs_high = [2, 1].map(|bit| polarity.map(|bits| bits & bit != 0));
        let mut parsed = ParsedMode::new(self.name, self.line, clock, axes, syncs_high)?;
        let size = self.optional(&["lcd_width"])?.zip(self.optional(&["lcd_height"])?);
        parsed.size_mm = size.map(Into::into);
        if !self.is_used() {
            let line = self.line_of("lcd_used");
            parsed
                .warnings
                .push(format!("line {line}: lcd_used is 0, so the board does not use this panel"));
        }
        match interface {
            None | Some(LVDS) => self.read_link(&mut parsed)?,
            Some(other) => parsed.warnings.push(format!(
                "line {}: lcd_if is {other}, not {LVDS}, so this is not an LVDS output; only its \
                 timing is read",
                self.line_of("lcd_if")
            )),
        }
        Ok(parsed)
    }

    fn read_link(&self, parsed: &mut ParsedMode) -> Result<(), Error> {
        parsed.channels = match self.optional(&["lcd_lvds_ch", "lcd_lvds_if"])? {
            Some(0) => Some(Channels::One),
            Some(1) => Some(Channels::Two),
            _ => None,
        };
        let depth = self.optional(&["lcd_lvds_bitwidth", "lcd_lvds_colordepth"])?;
        // The depth is 0 for 24 bits and 1 for 18; the order is 0 for VESA ("NS") and 1 for JEIDA.
        match (depth, self.optional(&["lcd_lvds_mode"])?) {
            (Some(1), _) => parsed.mapping = Some(Mapping::JEIDA_18),
            (Some(0), Some(0)) => parsed.mapping = Some(Mapping::VESA_24),
            (Some(0), Some(1)) => parsed.mapping = Some(Mapping::JEIDA_24),
            (None, Some(1)) => parsed.hint = Some((Mapping::JEIDA_24, "lcd_lvds_mode".into())),
            // The driver treats a missing key as 0.
            _ => parsed.hint = Some((Mapping::VESA_24, "the driver's defaults".into())),
        }
        Ok(())
    }
}
