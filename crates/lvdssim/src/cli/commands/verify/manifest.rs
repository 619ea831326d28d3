//! `manifest.toml`: the cases of a folder of vectors.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use anyhow::{Context as _, Result, bail};
use lvdssim_panel::text;
use serde::Deserialize;
use toml::Spanned;

use super::case::{Case, Entry};
use super::golden::Golden;
use crate::input::read_at_most;

pub const FILE_NAME: &str = "manifest.toml";
const FORMAT: i64 = 1;
const MAX_BYTES: u64 = 4 << 20;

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
