//! The kinds of file that `render` writes.

use std::path::Path;

use anyhow::{Result, bail};
use serde::Serialize;

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Format {
    Vcd,
    Fst,
    Hex,
}

impl Format {
    /// The format that `path`'s extension names. With none it is VCD.
    pub fn of(path: &Path) -> Result<Format> {
        let extension = path.extension().unwrap_or_default().to_string_lossy();
        match extension.to_ascii_lowercase().as_str() {
            "" | "vcd" => Ok(Format::Vcd),
            "fst" => Ok(Format::Fst),
            "hex" | "mem" => Ok(Format::Hex),
            _ => bail!("cannot write {} as .{extension}; use .vcd, .fst or .hex", path.display()),
        }
    }
}
