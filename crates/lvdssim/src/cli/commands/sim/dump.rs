//! The VCD file of a simulation. It is a copy of the simulator's VCD, without the bench's scopes and
//! without timestamps that have no changes.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use tempfile::TempPath;

use super::bench;
use super::port::Top;
use crate::output;

pub struct Dump {
    file: BufWriter<File>,
    pub path: TempPath,
    /// The number of bytes after the header.
    pub bytes: u64,
    /// Text from the simulator that is not in the file yet.
    pub unread: Vec<u8>,
    /// `None` once the header has been copied.
    scopes: Option<Scopes>,
    /// The line of a timestamp that has no changes yet. Verilator and GHDL write one for every time
    /// step.
    timestamp: Vec<u8>,
}

/// Makes every signal's path start at the top module, in each simulator.
struct Scopes {
    top: String,
    /// For each open scope, whether it is in the copy.
    open: Vec<bool>,
}

impl Scopes {
    /// What a `line` of the header becomes.
    fn rewrite(&mut self, line: &str) -> String {
        let is_inside = self.open.contains(&true);
        let is_kept = match line.split_whitespace().collect::<Vec<_>>()[..] {
            ["$scope", _, name, ..] if !is_inside => {
                self.open.push(!["TOP", "$rootio", bench::MODULE].contains(&name));
                if name == "dut" {
                    return format!("$scope module {} $end\n", self.top);
                }
                self.open.contains(&true)
            }
            ["$scope", ..] => {
                self.open.push(true);
                true
            }
            ["$upscope", ..] => self.open.pop().unwrap_or(true),
            _ => true,
        };
        if is_kept { line.into() } else { String::new() }
    }
}

impl Dump {
    /// A dump can be large, so it is in `folder` and not in the system's temporary folder, which may
    /// be in memory.
    pub fn create(folder: &Path, top: &Top) -> io::Result<Dump> {
        let mut unfinished = output::unfinished();
        let (file, path) =
            tempfile::Builder::new().suffix(".vcd").tempfile_in(folder)?.into_parts();
        unfinished.push(path.to_path_buf());
        Ok(Dump {
            file: BufWriter::with_capacity(1 << 20, file),
            path,
            bytes: 0,
            unread: Vec::new(),
            scopes: Some(Scopes { top: top.name.clone(), open: Vec::new() }),
            timestamp: Vec::new(),
        })
    }

    /// Moves whole lines from `unread` to the file. Stops at the first timestamp after `size` bytes,
    /// and then returns true.
    pub fn fill(&mut self, size: u64) -> io::Result<bool> {
        let mut done = 0;
        let mut is_full = false;
        for line in self.unread.split_inclusive(|&byte| byte == b'\n') {
            let is_timestamp = line.starts_with(b"#");
            is_full = is_timestamp && self.bytes >= size;
            if is_full || !line.ends_with(b"\n") {
                break;
            }
            if is_timestamp {
                self.scopes = None;
                line.clone_into(&mut self.timestamp);
            } else if let Some(scopes) = &mut self.scopes {
                self.file.write_all(scopes.rewrite(&String::from_utf8_lossy(line)).as_bytes())?;
            } else {
                self.bytes += (self.timestamp.len() + line.len()) as u64;
                self.file.write_all(&self.timestamp)?;
                self.file.write_all(line)?;
                self.timestamp.clear();
            }
            done += line.len();
        }
        self.unread.drain(..done);
        Ok(is_full)
    }

    /// Makes the file ready to read. At the end of a run, the last timestamp is kept, because it
    /// shows how long the outputs were idle.
    pub fn flush(&mut self, is_end: bool) -> io::Result<()> {
        if is_end {
            self.file.write_all(&std::mem::take(&mut self.timestamp))?;
        }
        self.file.flush()
    }
}
