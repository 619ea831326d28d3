//! Builds a panel from the modes that a reader found, with assumptions for what they do not state.

use std::ops::RangeInclusive;

use lvdssim_link::{Channels, Link, Mapping, OptionSyntax, Polarity};

use super::parsed::{MAX_PARSED_MODES, ParsedMode, Triple};
use crate::imported::ONE_CHANNEL_LIMIT;
use crate::{Assumed, Bounds, Error, Imported, NamedMode, Panel, text};

/// A mode outside these frame rates most likely has its clock in the wrong unit.
const USUAL_RATES_HZ: RangeInclusive<f64> = 15.0..=500.0;
/// The maximum number of modes that a message lists.
const MAX_LISTED: usize = 8;

/// The first usable mode of `results` is the default, and determines the channels and the mapping.
pub(super) fn panel(
    results: Vec<Result<ParsedMode, Error>>,
    form: &str,
    name: &str,
    syntax: OptionSyntax,
) -> Result<Imported, Error> {
    let is_truncated = results.len() >= MAX_PARSED_MODES;
    let (mut all, mut errors) = (Vec::new(), Vec::new());
    for result in results.into_iter().take(Panel::MAX_MODES) {
        match result {
            Ok(parsed) => all.push(parsed),
            Err(error) => errors.push(error),
        }
    }
    let Some(first) = all.first() else {
        let empty = || Error::Unusable(format!("this looks like {form}, but has no mode"));
        return Err(errors.into_iter().next().unwrap_or_else(empty));
    };
    let (mut notes, mut warnings) = (first.notes.clone(), first.warnings.clone());
    let left_out = errors.iter().take(MAX_LISTED);
    warnings.extend(left_out.map(|error| format!("a mode is left out: {error}")));
    if errors.len() > MAX_LISTED {
        warnings.push(format!("{} modes are left out in total", errors.len()));
    }
    if is_truncated {
        warnings.push(format!(
            "only {} modes are read; paste only the modes of your panel",
            Panel::MAX_MODES
        ));
    }

    let channels = first.channels.unwrap_or_else(|| likely_channels(first, &mut notes));
    let mapping = first.mapping.unwrap_or_else(|| likely_mapping(first, &mut notes));
    let modes = named_modes(&all);
    let mut panel =
        Panel::new(name, modes[0].clone(), channels, mapping.with_mirror(first.is_mirrored));
    panel.source = Some(form.to_owned());
    // Selecting another mode changes only the timing, so the channels or the mapping count as
    // assumed if they differ between the modes.
    panel.assumed = Assumed {
        channels: first.channels.is_none() || all.iter().any(|f| f.channels != first.channels),
        mapping: first.mapping.is_none() || all.iter().any(|f| f.mapping != first.mapping),
        needs_syncs: true,
        polarity: !first.states_polarity,
    };
    notes.push(if first.states_polarity {
        "the panel is assumed to need HS and VS".into()
    } else {
        "the panel is assumed to need HS and VS, and a sync with no stated polarity to be negative"
            .into()
    });
    panel.active_area_mm = first.size_mm.filter(|mm| !mm.contains(&0)).map(|mm| mm.map(f64::from));
    panel.de = first.de;
    if first.de == Polarity::Negative {
        warnings.push(
            "the flags say that DE is low during active pixels; nearly all LVDS panels need it \
             high, so check the datasheet"
                .into(),
        );
    }
    let rate = first.mode.refresh_hz();
    if !USUAL_RATES_HZ.contains(&rate) {
        let line = first.line;
        let clock = first.mode.pixel_clock();
        warnings.push(format!(
            "line {line}: {clock} gives {rate:.2} frames per second; check the clock and its unit"
        ));
    }
    // The ranges of one timing do not apply to other timings, so they become limits only if there
    // is just one timing.
    if let (Some(ranges), 1) = (first.ranges, modes.len()) {
        set_limits(&mut panel, ranges);
    }

    let kind = |parsed: &ParsedMode| (parsed.mode.size(), parsed.channels, parsed.mapping);
    let default_name = &modes[0].name;
    let line = first.line;
    let choice = match &modes[1..] {
        [] => String::new(),
        others => format!("; {} chooses {}", syntax.option("mode"), listed(others)),
    };
    if all.iter().any(|parsed| kind(parsed) != kind(first)) {
        warnings.push(format!(
            "the file describes several panels, and {default_name} at line {line} is used{choice}; \
             another panel may also need {} and {}",
            syntax.option("channels"),
            syntax.option("mapping")
        ));
    } else if !choice.is_empty() {
        notes.push(format!("the mode {default_name} at line {line} is the default{choice}"));
    }
    panel.modes = modes;
    Ok(Imported { panel, notes, warnings })
}

fn likely_channels(parsed: &ParsedMode, notes: &mut Vec<String>) -> Channels {
    let is_fast = parsed.mode.pixel_clock() > ONE_CHANNEL_LIMIT;
    let can_split = Link::new(parsed.mode, Channels::Two, Mapping::JEIDA_18).is_ok();
    let (channels, choice) = match (is_fast, can_split) {
        (true, true) => {
            (Channels::Two, format!("two are assumed, as usual above {ONE_CHANNEL_LIMIT}"))
        }
        (true, false) => (
            Channels::One,
            "one is assumed, since two need an even active width and line total".into(),
        ),
        (false, _) => (Channels::One, "one is assumed".into()),
    };
    notes.push(format!("the number of channels is not stated: {choice}"));
    channels
}

fn likely_mapping(parsed: &ParsedMode, notes: &mut Vec<String>) -> Mapping {
    let (mapping, reason) = match &parsed.hint {
        Some((mapping, words)) => (*mapping, format!(", from {words}")),
        None => (Mapping::JEIDA_18, String::new()),
    };
    notes.push(format!("the mapping is not stated: {mapping} is assumed{reason}"));
    mapping
}

/// The distinct modes, each with a unique name.
fn named_modes(all: &[ParsedMode]) -> Vec<NamedMode> {
    let mut modes = Vec::<NamedMode>::new();
    for parsed in all {
        if modes.iter().any(|known| known.mode == parsed.mode) {
            continue;
        }
        let stem = text::inert(&parsed.name.trim().chars().take(64).collect::<String>());
        let stem = if stem.is_empty() { "mode" } else { stem.trim_end() };
        let mut name = stem.to_owned();
        let mut number = 1;
        while modes.iter().any(|known| known.name.eq_ignore_ascii_case(&name)) {
            number += 1;
            name = format!("{stem}-{number}");
        }
        modes.push(NamedMode { name, mode: parsed.mode });
    }
    modes
}

fn listed(modes: &[NamedMode]) -> String {
    let names: Vec<&str> = modes.iter().take(MAX_LISTED).map(|mode| &*mode.name).collect();
    let rest =
        if modes.len() > MAX_LISTED { " or another mode that `panel show` lists" } else { "" };
    names.join(", ") + rest
}

fn set_limits(panel: &mut Panel, [clock, line, frame]: [Triple; 3]) {
    let per_clock = panel.channels().count() as f64;
    panel.limits.link_clock_mhz = Bounds::of_range(clock, 1e6 * per_clock);
    panel.limits.line_total_clocks = Bounds::of_range(line, per_clock);
    panel.limits.frame_total_lines = Bounds::of_range(frame, 1.0);
}
