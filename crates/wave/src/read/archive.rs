//! Vivado's `.ila` file: a zip archive that has the same samples as CSV and as VCD.

use std::fs::File;
use std::io::{BufReader, Read};

use zip::ZipArchive;
use zip::result::ZipError;

use super::input::to_file;
use super::{ReadError, limits};

const WAVEFORMS: [&str; 2] = ["waveform.csv", "waveform.vcd"];

/// True if a file that starts with these bytes is a zip archive.
pub(super) fn starts(start: &[u8]) -> bool {
    start.starts_with(b"PK\x03\x04")
}

pub(super) fn no_waveform() -> ReadError {
    let [csv, vcd] = WAVEFORMS;
    ReadError::Unusable(format!(
        "this zip archive has no {csv} or {vcd}, so it is not a Vivado .ila file, and no \
         metadata, so it is not a sigrok .sr file; unpack the waveform, or export it as VCD"
    ))
}

/// The waveforms in `file`, each with its name, unpacked into temporary files.
pub(super) fn waveforms(file: File) -> Result<Vec<(&'static str, File)>, ReadError> {
    let limit = limits::unpacked(file.metadata()?.len());
    let mut archive = ZipArchive::new(BufReader::new(file)).map_err(damaged)?;
    let mut found = Vec::new();
    for name in WAVEFORMS {
        let member = match archive.by_name(name) {
            Err(ZipError::FileNotFound) => continue,
            member => member.map_err(damaged)?,
        };
        let file = to_file(member.take(limit.saturating_add(1))).map_err(damaged)?;
        if file.metadata()?.len() > limit {
            return Err(ReadError::Unusable(format!(
                "{name} unpacks to more than the limit of {} times the archive's size; if it is a \
                 real capture, unpack it first",
                limits::GROWTH
            )));
        }
        found.push((name, file));
    }
    Ok(found)
}

pub(super) fn damaged(error: impl std::fmt::Display) -> ReadError {
    ReadError::Unusable(format!("the archive is damaged ({error}); copy or save it again"))
}
