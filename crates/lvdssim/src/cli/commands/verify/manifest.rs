//! `manifest.toml`: the cases of a folder of vectors.

use std::collections::HashSet;
use std::fmt::Display;
use std::num::NonZeroU64;
use std::path::{Component, Path, PathBuf};
use std::str::FromStr;

use anyhow::{Context as _, Result, bail};
use lvdssim_link::{Channels, Hertz, Mapping, Mode};
use lvdssim_panel::{Panel, text};
use lvdssim_receive::{BitOrder, Direction, Tap};
use lvdssim_transmit::{Dither, Fit, Pattern, Signals};
use serde::{Deserialize, Deserializer, de};
use toml::Spanned;

use super::capture::Capture;
use super::golden::Golden;
use crate::input::read_at_most;
use crate::settings::link::LinkSettings;
use crate::settings::picture::PictureSettings;
use crate::{Image, Render, SignalSelection, parse};

pub const FILE_NAME: &str = "manifest.toml";
const FORMAT: i64 = 1;
const MAX_BYTES: u64 = 4 << 20;

/// What to render, and the files to compare with it. Its paths are relative to the working folder.
pub struct Case {
    pub name: String,
    pub render: Render,
    pub golden: Option<Golden>,
    pub capture: Option<Capture>,
}

impl Case {
    /// The files that the case reads, which no output may replace.
    pub fn inputs(&self) -> impl Iterator<Item = &Path> {
        self.render.inputs().into_iter().chain(self.capture.as_ref().map(|capture| &*capture.path))
    }
}

#[derive(Deserialize)]
struct Version {
    format: Option<i64>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    #[serde(rename = "format")]
    _format: i64,
    #[serde(default)]
    case: Vec<Spanned<Entry>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Entry {
    name: String,
    panel: Option<String>,
    mode: Option<String>,
    modeline: Option<Parsed<Mode>>,
    channels: Option<usize>,
    mapping: Option<Parsed<Mapping>>,
    picture: Option<String>,
    #[serde(default)]
    pictures: Vec<String>,
    pattern: Option<Parsed<Pattern>>,
    fit: Option<Parsed<Fit>>,
    dither: Option<Parsed<Dither>>,
    frames: Option<NonZeroU64>,
    lines: Option<String>,
    signals: Option<Parsed<Signals>>,
    #[serde(default)]
    pairs: bool,
    golden: Option<String>,
    capture: Option<String>,
    #[serde(default)]
    strict: bool,
    #[serde(default)]
    clock: Vec<String>,
    #[serde(default)]
    lanes: Vec<String>,
    tap: Option<Parsed<Tap>>,
    direction: Option<Parsed<Direction>>,
    scope: Option<String>,
    #[serde(alias = "bit-order")]
    bit_order: Option<Parsed<BitOrder>>,
    de: Option<String>,
    hs: Option<String>,
    vs: Option<String>,
    #[serde(default)]
    rgb: Paths,
    #[serde(default)]
    invert: Paths,
    #[serde(alias = "sample-rate")]
    sample_rate: Option<Parsed<Hertz>>,
}

/// A list of paths, or one string of paths that are separated by commas.
#[derive(Deserialize)]
#[serde(untagged, expecting = "give a path, or a list of paths")]
enum Paths {
    One(String),
    List(Vec<String>),
}

impl Default for Paths {
    fn default() -> Paths {
        Paths::List(Vec::new())
    }
}

impl From<Paths> for Vec<String> {
    fn from(paths: Paths) -> Vec<String> {
        match paths {
            Paths::One(paths) => paths.split(',').map(String::from).collect(),
            Paths::List(paths) => paths,
        }
    }
}

/// A string that is parsed like the value of the flag with the same name.
struct Parsed<T>(T);

impl<'de, T: FromStr<Err: Display>> Deserialize<'de> for Parsed<T> {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        String::deserialize(from)?.parse().map(Parsed).map_err(de::Error::custom)
    }
}

fn value<T>(parsed: Option<Parsed<T>>) -> Option<T> {
    parsed.map(|parsed| parsed.0)
}

/// The cases of the manifest at `path`. A manifest without cases is an error.
pub fn load(path: &Path) -> Result<Vec<Case>> {
    let bytes = read_at_most(path, MAX_BYTES + 1)?;
    let folder = path.parent().unwrap_or(Path::new(""));
    parse(&bytes, folder).with_context(|| path.display().to_string())
}

fn parse(bytes: &[u8], folder: &Path) -> Result<Vec<Case>> {
    if bytes.len() as u64 > MAX_BYTES {
        bail!("the file is larger than the limit of {} MiB for a manifest", MAX_BYTES >> 20);
    }
    let source = text::decode(bytes)?;
    let located = |error| text::toml_error(&source, &error);
    // The version is read first, because a later format may have keys that are unknown here.
    match toml::from_str::<Version>(&source).map_err(located)?.format {
        Some(FORMAT) => {}
        Some(other) => {
            bail!(
                "it is in format {other}, but this lvdssim reads format {FORMAT}; upgrade lvdssim"
            )
        }
        None => bail!("a manifest starts with `format = {FORMAT}`, and its keys are in lower case"),
    }
    let mut cases = Vec::new();
    let mut used = UsedNames::default();
    for entry in toml::from_str::<File>(&source).map_err(located)?.case {
        let start = entry.span().start;
        let case = entry.into_inner().into_case(folder).and_then(|case| used.add(case));
        cases.push(case.with_context(|| format!("line {}", text::line_of(&source, start)))?);
    }
    if cases.is_empty() {
        bail!("there is no [[case]], so nothing would be verified");
    }
    Ok(cases)
}

/// The names and the golden files of the cases so far, in lower case, because some file
/// systems ignore case.
#[derive(Default)]
struct UsedNames {
    names: HashSet<String>,
    goldens: HashSet<PathBuf>,
}

impl UsedNames {
    fn add(&mut self, case: Case) -> Result<Case> {
        if !self.names.insert(case.name.to_lowercase()) {
            bail!("an earlier case is also named {:?}; rename one", case.name);
        }
        let lower = |golden: &Golden| golden.path.as_os_str().to_ascii_lowercase().into();
        if case.golden.as_ref().is_some_and(|golden| !self.goldens.insert(lower(golden))) {
            bail!("an earlier case has the same golden file; give each case a separate file");
        }
        Ok(case)
    }
}

impl Entry {
    fn into_case(self, folder: &Path) -> Result<Case> {
        let name = self.name.trim().to_owned();
        if name.is_empty() || name.contains(char::is_control) {
            bail!("a case's name must be one line of text");
        }
        if self.panel.is_none() && self.modeline.is_none() {
            bail!("give the case a `panel` or a `modeline`");
        }
        if self.mode.is_some() && self.modeline.is_some() {
            bail!("give a `mode` of the panel or a `modeline`, not both");
        }
        let pictures = self.picture.iter().chain(&self.pictures);
        let files = pictures.map(|name| Image::file(beside(folder, name)));
        let images: Vec<Image> = files.chain(value(self.pattern).map(Image::from)).collect();
        if images.len() != self.pictures.len().max(1) {
            bail!("give the case one of `picture`, `pictures` and `pattern`");
        }
        if self.golden.is_none() && self.capture.is_none() {
            bail!("give the case a `golden` file, a `capture` of your design, or both");
        }
        if self.capture.is_some() && self.lines.is_some() {
            bail!("a `capture` is compared in whole frames, so leave `lines` out");
        }
        let signals = SignalSelection {
            tap: value(self.tap),
            direction: value(self.direction),
            scope: self.scope,
            clock: self.clock,
            lanes: self.lanes,
            bit_order: value(self.bit_order),
            de: self.de,
            hs: self.hs,
            vs: self.vs,
            rgb: self.rgb.into(),
            invert: self.invert.into(),
            pair: Vec::new(),
            sample_rate: value(self.sample_rate),
            columns: Vec::new(),
        };
        if self.capture.is_none() && (self.strict || signals != SignalSelection::default()) {
            bail!(
                "`strict` and the keys that name signals are for a `capture`, but the case has none"
            );
        }
        let channels =
            self.channels.map(|count| Channels::new(count).context("`channels` must be 1 or 2"));
        let lines = self.lines.as_deref().map(parse::lines).transpose();
        let render = Render {
            link: LinkSettings {
                panel: self.panel.map(|name| panel(folder, name)),
                mode: self.mode,
                modeline: value(self.modeline),
                channels: channels.transpose()?,
                mapping: value(self.mapping),
                ..LinkSettings::default()
            },
            images,
            picture: PictureSettings {
                fit: value(self.fit).unwrap_or_default(),
                dither: value(self.dither).unwrap_or_default(),
            },
            frames: self.frames.map(u64::from),
            lines: lines.map_err(anyhow::Error::msg).context("`lines`")?,
            signals: value(self.signals).unwrap_or_default(),
            pairs: self.pairs,
            ..Render::default()
        };
        Ok(Case {
            name,
            render,
            golden: self.golden.map(|name| Golden::new(inside(folder, &name)?)).transpose()?,
            capture: self.capture.map(|name| Capture {
                path: beside(folder, &name),
                signals,
                strict: self.strict,
            }),
        })
    }
}

/// The path of the panel file `name`, if that file exists or `name` looks like a path. Otherwise
/// `name` itself, as the name of a built-in panel.
fn panel(folder: &Path, name: String) -> PathBuf {
    let file = beside(folder, &name);
    let looks_like_file = name.contains(['.', '/', '\\']) && Panel::built_in(&name).is_err();
    if file.is_file() || looks_like_file { file } else { name.into() }
}

/// The path `name`, relative to the manifest's folder. Both `/` and `\` work on every system.
fn beside(folder: &Path, name: &str) -> PathBuf {
    folder.strip_prefix(".").unwrap_or(folder).join(name.trim().replace('\\', "/"))
}

/// Like [`beside`], but refuses a path outside the folder, because `--update` writes this file.
fn inside(folder: &Path, name: &str) -> Result<PathBuf> {
    let stays_inside = |part| matches!(part, Component::Normal(_) | Component::CurDir);
    if !beside(Path::new(""), name).components().all(stays_inside) {
        bail!("the golden file {name:?} must be inside the manifest's folder");
    }
    Ok(beside(folder, name))
}
