//! A Linux driver's `struct drm_display_mode` or `struct display_timing`, and the `panel_desc`
//! that points to it.

use std::collections::HashMap;

use lvdssim_link::{Hertz, Mapping, Polarity};

use super::c_source::{self, Field, Group, MISCOUNTED, Macros, words};
use super::parsed::{MAX_PARSED_MODES, ParsedMode, Triple, at, check_progressive, level};
use crate::Error;
use crate::imported::BUS_FORMATS;

/// `DRM_MODE_FLAG_*` of `drm_mode.h`, from bit 0.
const DRM_FLAGS: &str = "PHSYNC NHSYNC PVSYNC NVSYNC INTERLACE DBLSCAN CSYNC PCSYNC NCSYNC HSKEW \
                         BCAST PIXMUX DBLCLK CLKDIV2";
/// `DISPLAY_FLAGS_*` of `display_timing.h`, from bit 0.
const DISPLAY_FLAGS: &str = "HSYNC_LOW HSYNC_HIGH VSYNC_LOW VSYNC_HIGH DE_LOW DE_HIGH \
                             PIXDATA_POSEDGE PIXDATA_NEGEDGE INTERLACED DOUBLESCAN DOUBLECLK \
                             SYNC_POSEDGE SYNC_NEGEDGE";

const POSITIONS: [[&str; 4]; 2] = [
    ["hdisplay", "hsync_start", "hsync_end", "htotal"],
    ["vdisplay", "vsync_start", "vsync_end", "vtotal"],
];
const LENGTHS: [[&str; 4]; 2] = [
    ["hactive", "hfront_porch", "hsync_len", "hback_porch"],
    ["vactive", "vfront_porch", "vsync_len", "vback_porch"],
];
/// The fields by which a panel's description points to its timing.
const POINTERS: [&str; 5] = ["modes", "mode", "timings", "timing", "display_mode"];

/// The maximum number of panel descriptions that are read for one timing.
const MAX_DESCRIPTIONS: usize = 8;

struct Source<'a> {
    groups: Vec<Group<'a>>,
    macros: Macros,
    /// The groups that describe a panel, keyed by the variable that holds the panel's timing.
    descriptions: HashMap<&'a str, Vec<usize>>,
    /// The only description in the source, if it points to no timing. It applies to any timing that
    /// is pasted with it.
    unlinked_description: Option<usize>,
}

pub(super) fn read(source: &str) -> Vec<Result<ParsedMode, Error>> {
    let (code, macros) = c_source::preprocess(source);
    let source = Source::new(c_source::groups(&code), macros);
    let timings =
        source.groups.iter().filter(|group| is_drm_mode(group) || is_display_timing(group));
    let mut all: Vec<_> =
        timings.take(MAX_PARSED_MODES).flat_map(|group| source.panels(group)).collect();
    all.sort_by_key(|result| result.as_ref().map_or(true, |parsed| parsed.mapping.is_none()));
    all
}

fn is_drm_mode(group: &Group) -> bool {
    ["hdisplay", "htotal", MISCOUNTED].iter().any(|name| group.has(name))
}

fn is_display_timing(group: &Group) -> bool {
    ["hactive", "hactive.typ", "hfront_porch"].iter().any(|name| group.has(name))
}

fn is_description(group: &Group) -> bool {
    ["bus_format", "connector_type", "bpc"].iter().any(|name| group.has(name))
}

/// The value of the flag `name`, which is one of `flags`.
fn bit(flags: &str, name: &str) -> u32 {
    flags.split(' ').position(|flag| flag == name).map_or(0, |position| 1 << position)
}

impl<'a> Source<'a> {
    fn new(groups: Vec<Group<'a>>, mut macros: Macros) -> Source<'a> {
        for (prefix, flags) in [("DRM_MODE_FLAG_", DRM_FLAGS), ("DISPLAY_FLAGS_", DISPLAY_FLAGS)] {
            for name in flags.split(' ') {
                macros.provide(format!("{prefix}{name}"), bit(flags, name));
            }
        }
        for (name, value, _) in BUS_FORMATS {
            macros.provide(format!("MEDIA_BUS_FMT_{name}"), value);
        }
        let all: Vec<usize> = (0..groups.len()).filter(|&at| is_description(&groups[at])).collect();
        let mut descriptions = HashMap::<&str, Vec<usize>>::new();
        for &at in &all {
            let pointers = groups[at].fields.iter().filter(|field| POINTERS.contains(&field.name));
            for variable in pointers.filter_map(|field| words(field.value).next()) {
                descriptions.entry(variable).or_default().push(at);
            }
        }
        let unlinked_description = match all[..] {
            [only] if descriptions.is_empty() => Some(only),
            _ => None,
        };
        Source { groups, macros, descriptions, unlinked_description }
    }

    /// Returns the mode of `timing` once for each panel description that uses it.
    fn panels(&self, timing: &Group) -> Vec<Result<ParsedMode, Error>> {
        let parsed =
            if is_drm_mode(timing) { self.drm_mode(timing) } else { self.display_timing(timing) };
        let Ok(parsed) = parsed else { return vec![parsed] };
        let enclosing = timing.parent.filter(|&at| is_description(&self.groups[at]));
        let descriptions = match self.descriptions.get(timing.variable) {
            Some(pointing) => pointing.as_slice(),
            None if enclosing.is_some() => enclosing.as_slice(),
            None => self.unlinked_description.as_slice(),
        };
        if descriptions.is_empty() {
            return vec![Ok(parsed)];
        }
        descriptions
            .iter()
            .take(MAX_DESCRIPTIONS)
            .map(|&at| self.with_description(parsed.clone(), &self.groups[at]))
            .collect()
    }

    fn optional(&self, group: &Group, name: &str) -> Result<Option<u32>, Error> {
        group.field(name)?.map(|field| self.macros.integer(field)).transpose()
    }

    fn required(&self, group: &Group, name: &str) -> Result<u32, Error> {
        let lacks = || at(group.line, format!("the struct has no .{name}; paste all of it"));
        self.optional(group, name)?.ok_or_else(lacks)
    }

    /// A size in millimeters. A size that cannot be read is ignored, since the timing is still
    /// usable.
    fn size(&self, group: &Group, names: [&str; 2]) -> Option<[u32; 2]> {
        let [width, height] = names.map(|name| self.optional(group, name).ok().flatten());
        width.zip(height).map(Into::into)
    }

    fn drm_mode(&self, group: &Group) -> Result<ParsedMode, Error> {
        if group.has(MISCOUNTED) {
            return Err(at(group.line, "DRM_MODE takes 14 arguments; paste all of them"));
        }
        let mut axes = [[0; 4]; 2];
        for (parts, names) in axes.iter_mut().zip(POSITIONS) {
            let mut previous = 0;
            for (part, name) in parts.iter_mut().zip(names) {
                let position = self.required(group, name)?;
                let line = group.field(name)?.map_or(group.line, |field| field.line);
                *part = position.checked_sub(previous).ok_or_else(|| {
                    at(
                        line,
                        format!(
                            ".{name} counts from the start of the picture, so it must be at least \
                             {previous}"
                        ),
                    )
                })?;
                previous = position;
            }
        }
        let flags = self.optional(group, "flags")?.unwrap_or(0);
        let bit = |name| bit(DRM_FLAGS, name);
        let is_doubled = flags & bit("DBLSCAN") != 0 || self.optional(group, "vscan")? > Some(1);
        check_progressive(group.line, flags & bit("INTERLACE") != 0, is_doubled)?;
        let syncs_high = [("PHSYNC", "NHSYNC"), ("PVSYNC", "NVSYNC")]
            .map(|(high, low)| level(flags, bit(high), bit(low)));
        let clock = Hertz(u64::from(self.required(group, "clock")?) * 1000);
        let mut parsed = ParsedMode::new(group.variable, group.line, clock, axes, syncs_high)?;
        // The fields after a `DRM_MODE(…)` are in the group around it.
        let enclosing = group.parent.map(|parent| &self.groups[parent]);
        parsed.size_mm = [group]
            .into_iter()
            .chain(enclosing)
            .find_map(|group| self.size(group, ["width_mm", "height_mm"]));
        Ok(parsed)
    }

    /// Reads `{ min, typ, max }`, or one value for all three, as in a `struct videomode`.
    fn triple(&self, group: &Group, name: &str) -> Result<[u32; 3], Error> {
        let Some(field) = group.field(name)? else {
            let typ = self.optional(group, &format!("{name}.typ"))?;
            let typ = typ.map_or_else(|| self.required(group, name), Ok)?;
            let bound = |end| {
                Ok::<_, Error>(self.optional(group, &format!("{name}.{end}"))?.unwrap_or(typ))
            };
            return Ok([bound("min")?, typ, bound("max")?]);
        };
        let Some(list) = field.value.strip_prefix('{').and_then(|rest| rest.strip_suffix('}'))
        else {
            return Ok([self.macros.integer(field)?; 3]);
        };
        let mut values = [None; 3];
        let malformed =
            || at(field.line, format!(".{name} must be {{ minimum, typical, maximum }}"));
        for (position, item) in list.trim().trim_end_matches(',').split(',').enumerate() {
            let (position, value) =
                match item.trim().strip_prefix('.').and_then(|item| item.split_once('=')) {
                    Some((end, value)) => {
                        (["min", "typ", "max"].iter().position(|&e| e == end.trim()), value)
                    }
                    None => (Some(position), item),
                };
            let place = position.and_then(|at| values.get_mut(at)).ok_or_else(malformed)?;
            *place = Some(self.macros.integer(Field { value, ..field })?);
        }
        let typ = values[1].ok_or_else(malformed)?;
        Ok(values.map(|value| value.unwrap_or(typ)))
    }

    fn display_timing(&self, group: &Group) -> Result<ParsedMode, Error> {
        let mut unsorted_field = None;
        let mut triple = |name| {
            let triple = self.triple(group, name)?;
            unsorted_field = unsorted_field.or((!triple.is_sorted()).then_some(name));
            Ok::<_, Error>(triple)
        };
        let clock = triple("pixelclock")?;
        let mut axes = [[0; 4]; 2];
        let mut totals = [Triple::default(); 2];
        for ((parts, total), names) in axes.iter_mut().zip(&mut totals).zip(LENGTHS) {
            for (part, name) in parts.iter_mut().zip(names) {
                let values = triple(name)?;
                *part = values[1];
                for (sum, value) in total.iter_mut().zip(values) {
                    *sum += f64::from(value);
                }
            }
        }
        let flags = self.optional(group, "flags")?.unwrap_or(0);
        let bit = |name| bit(DISPLAY_FLAGS, name);
        check_progressive(
            group.line,
            flags & bit("INTERLACED") != 0,
            flags & bit("DOUBLESCAN") != 0,
        )?;
        let syncs_high = [("HSYNC_HIGH", "HSYNC_LOW"), ("VSYNC_HIGH", "VSYNC_LOW")]
            .map(|(high, low)| level(flags, bit(high), bit(low)));
        let mut parsed =
            ParsedMode::new(group.variable, group.line, Hertz(clock[1].into()), axes, syncs_high)?;
        parsed.de = Polarity::of_pulse(level(flags, bit("DE_HIGH"), bit("DE_LOW")) != Some(false));
        match unsorted_field {
            None => parsed.ranges = Some([clock.map(f64::from), totals[0], totals[1]]),
            Some(name) => parsed.warnings.push(format!(
                "line {}: .{name} is not in the order minimum, typical, maximum, so the ranges are \
                 not used as limits",
                group.line
            )),
        }
        Ok(parsed)
    }

    /// Adds the data of a `panel_desc` or a similar struct.
    fn with_description(
        &self,
        mut parsed: ParsedMode,
        description: &Group,
    ) -> Result<ParsedMode, Error> {
        let format = description.field("bus_format")?;
        let code = format.and_then(|field| self.macros.integer(field).ok());
        parsed.mapping = BUS_FORMATS
            .iter()
            .find(|&&(_, value, _)| Some(value) == code)
            .map(|&(.., mapping)| mapping);
        let other_connector =
            description.field("connector_type")?.filter(|field| !field.value.ends_with("LVDS"));
        let other_format = if parsed.mapping.is_none() { format } else { None };
        if let Some(Field { line, name, value }) = other_format.or(other_connector) {
            parsed.warnings.push(format!(
                "line {line}: .{name} is {value:.60?}, so this may not be an LVDS panel"
            ));
        }
        parsed.hint = match self.optional(description, "bpc").ok().flatten() {
            Some(8) => Some((Mapping::VESA_24, ".bpc = 8".into())),
            Some(10) => Some((Mapping::VESA_30, ".bpc = 10".into())),
            _ => None,
        };
        let flags = description.field("bus_flags")?.map_or("", |field| field.value);
        if words(flags).any(|flag| flag == "DRM_BUS_FLAG_DE_LOW") {
            parsed.de = Polarity::Negative;
        }
        parsed.is_mirrored = words(flags).any(|flag| flag == "DRM_BUS_FLAG_DATA_LSB_TO_MSB");
        let size =
            description.field("size").ok().flatten().map(|field| c_source::groups(field.value));
        let size = size.iter().flatten().find_map(|group| self.size(group, ["width", "height"]));
        parsed.size_mm =
            size.or(self.size(description, ["width_mm", "height_mm"])).or(parsed.size_mm);
        Ok(parsed)
    }
}
