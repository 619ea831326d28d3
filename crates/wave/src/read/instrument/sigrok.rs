//! sigrok's `.sr` file: a zip archive of `metadata` and chunks of samples, `logic-1-1` and so on.

use std::collections::{BTreeMap, HashSet};
use std::fs::File;
use std::io::{BufReader, Read};

use zip::ZipArchive;

use super::grid::Grid;
use super::part::{Heading, Part};
use super::store::Store;
use super::trace::{ReadOptions, Unit};
use crate::read::archive::damaged;
use crate::read::{ReadError, limits};

const FORMAT: &str = "sigrok session";
const METADATA_BYTES: u64 = 1 << 20;
/// The maximum size in bytes of a logic sample, which has one bit for each probe.
const WIDEST_SAMPLE: usize = 128;
const CHUNK_SAMPLES: usize = 1 << 14;

struct Session<'a> {
    archive: ZipArchive<BufReader<&'a mut File>>,
    members: HashSet<String>,
    grid: Grid,
    /// How many more bytes may be unpacked.
    allowance: u64,
}

/// Returns one part for all logic probes, and one part for each analog probe. `None` if the archive
/// is not a sigrok session.
pub(super) fn read(file: &mut File, options: &ReadOptions) -> Result<Option<Vec<Part>>, ReadError> {
    let fail = |why: &str| Err(ReadError::Unusable(why.into()));
    let allowance = limits::unpacked_samples(file.metadata()?.len());
    let mut archive = ZipArchive::new(BufReader::new(file)).map_err(damaged)?;
    let mut text = Vec::new();
    match archive.by_name("metadata") {
        Ok(member) => member.take(METADATA_BYTES).read_to_end(&mut text).map_err(damaged)?,
        Err(_) => return Ok(None),
    };
    let text = String::from_utf8_lossy(&text);
    let keys = text.lines().filter_map(|line| line.split_once('='));
    let keys: BTreeMap<&str, &str> = keys.map(|(key, value)| (key.trim(), value.trim())).collect();
    let numbered = |prefix: &str| -> BTreeMap<usize, &str> {
        let number =
            |key: &str| key.strip_prefix(prefix)?.parse().ok().filter(|&parsed| parsed > 0);
        keys.iter().filter_map(|(key, name)| Some((number(key)?, *name))).collect()
    };
    let (logic, analog) = (numbered("probe"), numbered("analog"));
    let Some(rate) = keys.get("samplerate").and_then(|rate| hertz(rate)).or(options.sample_rate)
    else {
        let option = options.syntax.option("sample_rate");
        return fail(&format!("the file's metadata states no sample rate; give it with {option}"));
    };
    let members = archive.file_names().filter_map(|name| Some(name.ok()?.into_owned())).collect();
    let grid = Grid { start: 0.0, step: 1.0 / rate };
    let mut session = Session { archive, members, grid, allowance };
    let mut parts = Vec::new();

    if let Some((&last, _)) = logic.last_key_value() {
        let width = keys.get("unitsize").and_then(|width| width.parse().ok());
        let Some(width) = width.filter(|&width| width <= WIDEST_SAMPLE && last <= 8 * width) else {
            return fail(
                "the file's metadata has no unitsize that is valid for its probes; save the file \
                 again",
            );
        };
        parts.push(session.logic(keys.get("capturefile").unwrap_or(&"logic-1"), width, &logic)?);
    }
    for (number, name) in analog.into_iter().take(limits::TRACES) {
        parts.push(session.analog(&format!("analog-1-{number}"), name)?);
    }
    if parts.is_empty() {
        return fail("the file's metadata lists no probes; enable a probe, and capture again");
    }
    Ok(Some(parts))
}

/// Parses a frequency such as `9.52381 MHz`.
fn hertz(text: &str) -> Option<f64> {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let prefix = ["", "k", "m", "g"]
        .iter()
        .position(|prefix| unit.to_ascii_lowercase().trim_end_matches("hz") == *prefix)?;
    Some(number.trim().parse::<f64>().ok()? * 1e3f64.powi(prefix as i32)).filter(|&rate| rate > 0.0)
}

impl Session<'_> {
    /// Only the samples at which a probe changes are kept.
    fn logic(
        &mut self,
        stem: &str,
        width: usize,
        probes: &BTreeMap<usize, &str>,
    ) -> Result<Part, ReadError> {
        let mut store = Store::new(probes.len(), true);
        let mut last = Vec::new();
        let mut count = 0;
        let grid = self.grid;
        self.each_chunk(stem, width, |bytes| {
            for sample in bytes.chunks_exact(width) {
                if sample.iter().ne(&last) {
                    let level =
                        |probe: &usize| f32::from(sample[(probe - 1) / 8] >> ((probe - 1) % 8) & 1);
                    store.push(grid.time(count), probes.keys().map(level))?;
                    sample.clone_into(&mut last);
                }
                count += 1;
            }
            Ok(())
        })?;
        store.flush()?;
        store.span[1] = grid.time(count.saturating_sub(1));
        let heading = |name: &&str| Heading { name: (*name).into(), unit: Unit::Logic };
        let mut part = Part::new(FORMAT, probes.values().map(heading).collect(), store, None)?;
        for trace in &mut part.traces {
            trace.samples = count;
            trace.is_even = true;
        }
        Ok(part)
    }

    fn analog(&mut self, stem: &str, name: &str) -> Result<Part, ReadError> {
        let mut store = Store::new(1, false);
        self.each_chunk(stem, size_of::<f32>(), |bytes| {
            for value in bytes.as_chunks().0.iter().map(|&bytes| f32::from_le_bytes(bytes)) {
                if value.is_nan() {
                    return Err(damaged(format!("a sample in {stem} is not a number")));
                }
                store.push(0.0, [value])?;
            }
            Ok(())
        })?;
        let heading = Heading { name: name.into(), unit: Unit::Volts };
        Part::new(FORMAT, vec![heading], store, Some(self.grid))
    }

    /// Calls `take` with chunks of whole samples of `width` bytes. They come from the archive
    /// members `stem-1`, `stem-2` and so on, or from the member `stem` if there are no numbered
    /// members.
    fn each_chunk(
        &mut self,
        stem: &str,
        width: usize,
        mut take: impl FnMut(&[u8]) -> Result<(), ReadError>,
    ) -> Result<(), ReadError> {
        let number =
            |name: &String| name.strip_prefix(stem)?.strip_prefix('-')?.parse::<usize>().ok();
        let names = match self.members.iter().filter_map(number).max() {
            Some(last) => {
                (1..=last.min(self.members.len() + 1)).map(|at| format!("{stem}-{at}")).collect()
            }
            None => vec![stem.to_owned()],
        };
        let mut bytes = Vec::new();
        for name in names {
            let missing = |_| damaged(format!("{} is missing", name.escape_debug()));
            let mut member = self.archive.by_name(&name).map_err(missing)?;
            let wanted = (CHUNK_SAMPLES * width) as u64;
            while member.by_ref().take(wanted).read_to_end(&mut bytes).map_err(damaged)? > 0 {
                let whole = bytes.len() - bytes.len() % width;
                self.allowance = self.allowance.checked_sub(whole as u64).ok_or_else(|| {
                    let why = "its members overlap, and unpack to more than a zip can hold";
                    damaged(why)
                })?;
                take(&bytes[..whole])?;
                bytes.drain(..whole);
            }
        }
        Ok(())
    }
}
