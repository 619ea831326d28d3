//! A file of modelines: the output of `cvt` or `xrandr --verbose`, an `xorg.conf` or an X log.

use lvdssim_link::{Channels, Mapping, Mode, Polarity};

use crate::{Assumed, Error, Imported, NamedMode, Panel};

/// Returns `None` if the text does not seem to contain a modeline.
pub(crate) fn import(source: &str, name: &str) -> Option<Result<Imported, Error>> {
    let source = source.to_ascii_lowercase();
    let lines: Vec<(usize, &str)> =
        (1..).zip(source.lines().map(str::trim)).filter(|(_, line)| !line.is_empty()).collect();
    let mut found: Vec<(usize, String)> = (0..lines.len())
        .filter_map(|at| {
            let (number, line) = lines[at];
            // Without its flags, a line may be the first part of a modeline that was wrapped.
            let bare =
                || (line.contains("vsync") && line.parse::<Mode>().is_ok()).then(|| line.into());
            Some((number, named(line).or_else(|| verbose(&lines[at..])).or_else(bare)?))
        })
        .take(Panel::MAX_MODES)
        .collect();
    if found.is_empty() {
        let is_other = matches!(source.parse::<Mode>(), Err(lvdssim_link::Error::Modeline(_)));
        if is_other && !source.contains("hsync") {
            return None;
        }
        let &(number, _) = lines.iter().find(|(_, line)| !line.starts_with('#'))?;
        found.push((number, source.clone()));
    }

    let mut modes = Vec::<NamedMode>::new();
    let mut errors = Vec::new();
    let mut assumed = Assumed { channels: true, mapping: true, ..Assumed::default() };
    for (line, text) in found {
        match text.parse::<Mode>() {
            Ok(mode) => {
                assumed.polarity |= modes.is_empty() && !states_polarities(&text);
                NamedMode::add(&mut modes, "modeline", mode);
            }
            Err(error) => errors.push(Error::At { line, message: error.to_string() }),
        }
    }
    let Some(first) = modes.first().cloned() else { return errors.into_iter().next().map(Err) };
    let panel = Panel::new(name, first, Channels::One, Mapping::JEIDA_18);
    let note =
        "a modeline states neither channels nor mapping: one channel and jeida-18 are assumed";
    Some(Ok(Imported {
        panel: Panel {
            modes,
            source: Some("a modeline".into()),
            needs_syncs: false,
            assumed,
            ..panel
        },
        notes: vec![note.into()],
        warnings: errors.iter().map(|error| format!("a mode is left out: {error}")).collect(),
    }))
}

/// True if the modeline has a polarity flag for both syncs. A sync without a flag is negative, even
/// after every minus sign is replaced with a plus. Using the parser ensures that a name or a
/// comment does not count as a flag.
fn states_polarities(modeline: &str) -> bool {
    modeline.replace(['-', '\u{2212}', '\u{2013}'], "+").parse::<Mode>().is_ok_and(|mode| {
        [mode.horizontal().polarity, mode.vertical().polarity] == [Polarity::Positive; 2]
    })
}

/// The modeline in a line that has the word `modeline`, without the text that a log puts before and
/// after it.
fn named(line: &str) -> Option<String> {
    let code = line.split('#').next()?;
    let start = code
        .match_indices("modeline")
        .map(|(at, _)| at)
        .find(|&at| code[at + "modeline".len()..].starts_with([' ', '\t', '"']))?;
    let modeline = &line[start..];
    let remark = modeline.rfind('(').filter(|&at| !modeline[at..].contains('"'));
    Some(modeline[..remark.unwrap_or(modeline.len())].to_owned())
}

/// The modeline for the three lines in which `xrandr` prints a mode:
///
/// ```text
/// 1600x900 (0x48) 110.000MHz +HSync -VSync *current +preferred
///       h: width  1600 start 1664 end 1706 total 1974 skew    0 clock  55.72KHz
///       v: height  900 start  903 end  906 total  928           clock  60.05Hz
/// ```
fn verbose(lines: &[(usize, &str)]) -> Option<String> {
    let [(_, title), (_, h), (_, v), ..] = lines else { return None };
    let axes = [h.strip_prefix("h:")?, v.strip_prefix("v:")?];
    let clock = title.split_whitespace().find_map(|word| word.strip_suffix("mhz"))?;
    let positions =
        axes.into_iter().flat_map(|axis| axis.split_whitespace().skip(1).step_by(2).take(4));
    let flags = title.split_whitespace().filter(|word| {
        ["hsync", "vsync", "interlace", "doublescan"].contains(&word.trim_start_matches(['+', '-']))
    });
    Some([clock].into_iter().chain(positions).chain(flags).collect::<Vec<_>>().join(" "))
}
