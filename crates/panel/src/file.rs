//! lvdssim's panel format, which `docs/panel-files.md` describes.

use lvdssim_link::{Axis, Channels, Count, Hertz, Mode, Polarity};
use serde::{Deserialize, Serialize};
use toml::de::{DeTable, DeValue};
use toml::{Table, Value};

use crate::{
    Backlight, BacklightKind, Bounds, Connector, Electrical, Error, Interval, Limits, NamedMode,
    Optical, Panel, Power, edid, text,
};

const FORMAT: u32 = 1;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    format: u32,
    name: String,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    aliases: Vec<String>,
    maker: Option<String>,
    datasheet: Option<String>,
    source: Option<String>,
    diagonal_inches: Option<f64>,
    active_area_mm: Option<[f64; 2]>,
    channels: usize,
    mapping: String,
    de_polarity: Option<String>,
    needs_syncs: Option<bool>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    notes: Vec<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    edids: Vec<String>,
    modes: Vec<FileMode>,
    limits: Option<Limits>,
    power: Option<Power>,
    backlight: Option<Backlight>,
    electrical: Option<Electrical>,
    optical: Option<Optical>,
    connector: Option<Connector>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct FileMode {
    name: String,
    pixel_clock_mhz: f64,
    horizontal: FileAxis,
    vertical: FileAxis,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct FileAxis {
    active: u32,
    front: u32,
    sync: u32,
    back: u32,
    polarity: String,
}

/// An error in a panel file: the dotted path of the key, and the message.
struct KeyError(String, String);

fn key_error(path: impl Into<String>, message: impl ToString) -> KeyError {
    KeyError(path.into(), message.to_string())
}

pub(crate) fn read(source: &str) -> Result<Panel, Error> {
    #[derive(Deserialize)]
    struct Version {
        format: Option<i64>,
    }
    let locate = |KeyError(path, message)| Error::At { line: line_of_key(source, &path), message };
    // The version is checked first, since a later format may have keys that this version does not
    // know.
    match toml::from_str::<Version>(source)
        .map_err(|error| text::toml_error(source, &error))?
        .format
    {
        Some(format) if format == i64::from(FORMAT) => {}
        Some(other) => {
            let message = format!(
                "the file is in format {other}, and this lvdssim reads format {FORMAT}; upgrade \
                 lvdssim"
            );
            return Err(locate(key_error("format", message)));
        }
        None => {
            return Err(locate(key_error(
                "",
                format!("a panel file starts with `format = {FORMAT}`"),
            )));
        }
    }
    let file: File = toml::from_str(source).map_err(|error| text::toml_error(source, &error))?;
    let panel = build(file).map_err(locate)?;
    find_contradiction(&panel).map_err(locate)?;
    Ok(panel)
}

fn build(file: File) -> Result<Panel, KeyError> {
    if file.name.trim().is_empty() || file.name.contains(char::is_control) {
        return Err(key_error("name", "the name must be one line of text"));
    }
    let channels = Channels::new(file.channels)
        .ok_or_else(|| key_error("channels", "channels must be 1 or 2"))?;
    let mapping = file.mapping.parse().map_err(|error| key_error("mapping", error))?;
    if file.modes.len() > Panel::MAX_MODES {
        return Err(key_error("modes", format!("a panel has at most {} modes", Panel::MAX_MODES)));
    }
    let mut modes: Vec<NamedMode> = Vec::new();
    for (index, entry) in file.modes.into_iter().enumerate() {
        let path = format!("modes.{index}");
        if entry.name.trim().is_empty() || entry.name.contains(char::is_control) {
            return Err(key_error(path + ".name", "a mode's name must be one line of text"));
        }
        if modes.iter().any(|mode| mode.name.eq_ignore_ascii_case(&entry.name)) {
            return Err(key_error(
                path + ".name",
                format!("two modes are named {:?}; rename one", entry.name),
            ));
        }
        let horizontal = axis(&entry.horizontal, format!("{path}.horizontal.polarity"))?;
        let vertical = axis(&entry.vertical, format!("{path}.vertical.polarity"))?;
        let mode = Mode::new(Hertz::from_mhz(entry.pixel_clock_mhz), horizontal, vertical);
        modes.push(NamedMode {
            name: entry.name,
            mode: mode.map_err(|error| key_error(path, error))?,
        });
    }
    let first = modes
        .first()
        .cloned()
        .ok_or_else(|| key_error("modes", "a panel needs at least one mode"))?;
    let edid = |(index, hex): (usize, &String)| {
        let whole = |bytes: &Vec<u8>| bytes.len().is_multiple_of(edid::BLOCK);
        let bytes = edid::find(hex).into_iter().next().filter(whole);
        bytes.ok_or_else(|| {
            key_error(
                format!("edids.{index}"),
                "an EDID must be whole blocks of 128 bytes in hex, starting with 00 ff ff",
            )
        })
    };
    Ok(Panel {
        modes,
        edids: file.edids.iter().enumerate().map(edid).collect::<Result<_, _>>()?,
        aliases: file.aliases,
        maker: file.maker,
        datasheet: file.datasheet,
        source: file.source,
        diagonal_inches: file.diagonal_inches,
        active_area_mm: file.active_area_mm,
        de: file
            .de_polarity
            .map_or(Ok(Polarity::Positive), |word| polarity(&word, "de_polarity".into()))?,
        needs_syncs: file.needs_syncs.unwrap_or(true),
        notes: file.notes,
        limits: file.limits.unwrap_or_default(),
        power: file.power,
        backlight: file.backlight,
        electrical: file.electrical,
        optical: file.optical,
        connector: file.connector,
        ..Panel::new(&file.name, first, channels, mapping)
    })
}

fn axis<U: Count>(axis: &FileAxis, path: String) -> Result<Axis<U>, KeyError> {
    Ok(Axis::new([axis.active, axis.front, axis.sync, axis.back], polarity(&axis.polarity, path)?))
}

fn polarity(word: &str, path: String) -> Result<Polarity, KeyError> {
    [Polarity::Positive, Polarity::Negative]
        .into_iter()
        .find(|polarity| polarity.to_string().eq_ignore_ascii_case(word.trim()))
        .ok_or_else(|| {
            key_error(path, format!("a polarity is \"positive\" or \"negative\", not {word:?}"))
        })
}

fn find_contradiction(panel: &Panel) -> Result<(), KeyError> {
    let limits = panel.limits;
    let mut all: Vec<(String, Bounds)> = vec![
        ("limits.link_clock_mhz".into(), limits.link_clock_mhz),
        ("limits.line_total_clocks".into(), limits.line_total_clocks),
        ("limits.frame_total_lines".into(), limits.frame_total_lines),
        ("limits.frame_rate_hz".into(), limits.frame_rate_hz),
    ];
    for (table, figures) in [
        ("backlight", panel.backlight.map(|b| b.figures())),
        ("electrical", panel.electrical.map(|e| e.figures())),
    ] {
        all.extend(
            figures
                .into_iter()
                .flatten()
                .map(|(key, _, bounds)| (format!("{table}.{key}"), bounds)),
        );
    }
    for (interval, limit) in panel.power.iter().flat_map(|power| &power.intervals_ms) {
        let path = format!("power.intervals_ms.{}", interval.key());
        if *interval == Interval::VddOffTime && limit.max.is_some() {
            return Err(key_error(path, "a panel may stay off for any time; remove max"));
        }
        all.push((path, limit.bounds()));
    }
    for (path, bounds) in all {
        let (min, max) = match path.as_str() {
            "electrical.threshold_mv" => (f64::MIN, f64::MAX),
            "electrical.vdd_v" | "backlight.supply_v" => (0.5, 1000.0),
            "backlight.pwm_hz" => (1.0, 1e6),
            "backlight.pwm_duty_percent" => (0.0, 100.0),
            _ if path.starts_with("power.") => (0.0, 60_000.0),
            _ => (0.0, 1e9),
        };
        let mut stated = [bounds.min, bounds.typ, bounds.max].into_iter().flatten();
        let message = if !bounds.is_ordered() {
            format!("{path} contradicts itself: min, typ and max must be numbers in rising order")
        } else if stated.any(|value| !(min..=max).contains(&value)) {
            format!("{path} must be from {min} to {max}")
        } else {
            continue;
        };
        return Err(key_error(path, message));
    }
    for (key, sizes) in [
        ("diagonal_inches", panel.diagonal_inches.as_slice()),
        ("active_area_mm", panel.active_area_mm.as_slice().as_flattened()),
    ] {
        if sizes.iter().any(|size| !size.is_finite() || *size <= 0.0) {
            return Err(key_error(key, format!("{key} must be above 0")));
        }
    }
    if let Some(lamp) = panel.backlight.filter(|light| light.kind == BacklightKind::Ccfl)
        && let Some((key, ..)) = lamp.figures().iter().find(|(key, ..)| !key.starts_with("lamp"))
    {
        let message = format!("{key} applies only to an LED backlight, but the kind is \"ccfl\"");
        return Err(key_error(format!("backlight.{key}"), message));
    }
    if let Some(Err(invalid)) = panel.optical.map(|optical| optical.validate()) {
        return Err(key_error(format!("optical.{}", invalid.key), invalid.message));
    }

    let (width, height) = panel.modes[0].mode.size();
    if !width.is_multiple_of(panel.channels.count() as u32) {
        return Err(key_error(
            "modes.0.horizontal",
            "a panel with two channels must have an even width",
        ));
    }
    for (key, bounds, active) in [
        ("line_total_clocks", limits.line_total_clocks, width / panel.channels.count() as u32),
        ("frame_total_lines", limits.frame_total_lines, height),
    ] {
        if bounds.max.is_some_and(|max| max <= f64::from(active)) {
            return Err(key_error(
                format!("limits.{key}"),
                format!(
                    "the maximum of {key} leaves no blanking; it must be more than the active size \
                     of {active}"
                ),
            ));
        }
    }
    if let Some(connector) = &panel.connector
        && let Some(pin) =
            connector.pins.keys().find(|pin| !(1..=connector.pin_count).contains(pin))
    {
        return Err(key_error(
            format!("connector.pins.{pin}"),
            format!("there is no pin {pin}, since pin_count is {}", connector.pin_count),
        ));
    }
    Ok(())
}

/// The line of the key at a dotted path. If the key is missing, the line of the nearest table that
/// would contain it.
fn line_of_key(source: &str, path: &str) -> usize {
    let Ok(root) = DeTable::parse(source) else { return 1 };
    let root = DeValue::Table(root.into_inner());
    let mut value = &root;
    let mut offset = 0;
    for key in path.split('.') {
        let Some(next) = value.get(key).or_else(|| value.get(key.parse::<usize>().ok()?)) else {
            break;
        };
        value = next.get_ref();
        offset = next.span().start;
    }
    text::line_of(source, offset)
}

pub(crate) fn write(panel: &Panel) -> Result<String, Error> {
    fn axis<U: Count>(axis: Axis<U>) -> FileAxis {
        let [active, front, sync, back] = axis.parts();
        FileAxis { active, front, sync, back, polarity: axis.polarity.to_string() }
    }
    find_contradiction(panel).map_err(|KeyError(_, message)| {
        Error::Unusable(format!("a panel file cannot hold this: {message}"))
    })?;
    let panel = panel.clone();
    let mode = |NamedMode { name, mode }| FileMode {
        name,
        pixel_clock_mhz: mode.pixel_clock().mhz(),
        horizontal: axis(mode.horizontal()),
        vertical: axis(mode.vertical()),
    };
    let file = File {
        format: FORMAT,
        name: panel.name,
        aliases: panel.aliases,
        maker: panel.maker,
        datasheet: panel.datasheet,
        source: panel.source,
        diagonal_inches: panel.diagonal_inches,
        active_area_mm: panel.active_area_mm,
        channels: panel.channels.count(),
        mapping: panel.mapping.to_string(),
        de_polarity: (panel.de == Polarity::Negative).then(|| panel.de.to_string()),
        needs_syncs: Some(panel.needs_syncs),
        notes: panel.notes,
        edids: panel.edids.iter().map(|bytes| text::hex(bytes)).collect(),
        modes: panel.modes.into_iter().map(mode).collect(),
        limits: Some(panel.limits).filter(|limits| *limits != Limits::default()),
        power: panel.power,
        backlight: panel.backlight,
        electrical: panel.electrical,
        optical: panel.optical,
        connector: panel.connector,
    };
    let table = Table::try_from(&file).map_err(|error| Error::Unusable(error.to_string()))?;
    Ok(lay_out(&table, ""))
}

/// Writes a table in the style of the built-in files, with one line for each axis, limit and
/// interval.
fn lay_out(table: &Table, prefix: &str) -> String {
    let (mut keys, mut sections) = (String::new(), String::new());
    for (key, value) in table {
        match value {
            Value::Table(inner) if prefix.is_empty() || key == "intervals_ms" || key == "pins" => {
                let body = lay_out(inner, &format!("{prefix}{key}."));
                sections += &format!("\n[{prefix}{key}]\n{body}");
            }
            Value::Array(modes) if key == "modes" => {
                for mode in modes.iter().filter_map(Value::as_table) {
                    sections += &format!("\n[[modes]]\n{}", lay_out(mode, "modes."));
                }
            }
            Value::Array(notes) if key == "notes" => {
                let lines: String = notes.iter().map(|note| format!("    {note},\n")).collect();
                keys += &format!("notes = [\n{lines}]\n");
            }
            _ => keys += &format!("{key} = {value}\n"),
        }
    }
    keys + &sections
}
