//! The VCD file of a simulation. It is a copy of the simulator's VCD, without the bench's scopes and
//! without timestamps that have no changes.

use std::collections::HashSet;
use std::fs::File;
use std::io::{self, BufWriter, Write};

use tempfile::TempPath;

use super::bench::{self, Job};
use super::project::MODEL_MARK;
use crate::output;

pub struct Dump {
    file: BufWriter<File>,
    pub path: TempPath,
    /// The number of bytes after the header.
    pub bytes: u64,
    /// Text from the simulator that is not in the file yet.
    pub unread: Vec<u8>,
    header: Header,
    is_in_header: bool,
    /// The line of a timestamp that has no changes yet. Verilator and GHDL write one for every time
    /// step.
    timestamp: Vec<u8>,
}

/// Makes every signal's path start at the top module, in each simulator, and leaves out signals that
/// should not be there. In Icarus, a `$dumpvars` in the design adds its signals to our dump.
#[derive(Default)]
struct Header {
    top: String,
    /// The names of the signals to keep. `None` keeps all but those of the cell models.
    ports: Option<Vec<String>>,
    /// The identifiers of the signals that are kept.
    kept: HashSet<Vec<u8>>,
    has_dropped: bool,
    /// The scopes that are open, the outermost first.
    open: Vec<Scope>,
}

/// A scope's part of the header. It is held until the scope ends, because only then is it known
/// whether the scope is a model.
#[derive(Default)]
struct Scope {
    /// False for the scopes around the top module.
    is_shown: bool,
    is_model: bool,
    text: String,
    /// The identifiers of the signals in `text`.
    identifiers: Vec<Vec<u8>>,
}

impl Header {
    /// False if `line` is a change of a signal that was left out.
    fn keeps(&self, line: &[u8]) -> bool {
        if !self.has_dropped || line.starts_with(b"$") {
            return true;
        }
        let line = line.trim_ascii();
        let start = line.iter().position(|&byte| byte == b' ').map_or(1, |space| space + 1);
        line.get(start..).is_some_and(|identifier| self.kept.contains(identifier))
    }

    /// Takes a `line` of the header, and returns the text that can be written now.
    fn rewrite(&mut self, line: &str) -> String {
        let depth = self.open.iter().filter(|scope| scope.is_shown).count();
        let mut part = Scope { text: line.into(), ..Scope::default() };
        match line.split_whitespace().collect::<Vec<_>>()[..] {
            ["$scope", _, name, ..] => {
                part.is_shown = depth > 0 || !["TOP", "$rootio", bench::MODULE].contains(&name);
                if !part.is_shown {
                    part.text.clear();
                } else if depth == 0 && name == "dut" {
                    part.text = format!("$scope module {} $end\n", self.top);
                }
                self.open.push(part);
                return String::new();
            }
            ["$var", _, _, identifier, name, ..] => {
                // GHDL joins the range to the name.
                let is_port = |port: &String| {
                    let rest = name.trim_start_matches('\\').strip_prefix(port.as_str());
                    depth == 1 && rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('['))
                };
                if let Some(scope) = self.open.last_mut() {
                    scope.is_model |= name == MODEL_MARK;
                }
                if self.ports.as_ref().is_some_and(|ports| !ports.iter().any(is_port)) {
                    self.has_dropped = true;
                    return String::new();
                }
                part.identifiers.push(identifier.into());
            }
            ["$upscope", ..] => {
                part = self.open.pop().unwrap_or_default();
                if part.is_model {
                    self.has_dropped = true;
                    return String::new();
                } else if part.is_shown {
                    part.text += line;
                }
            }
            _ => {}
        }
        if let Some(parent) = self.open.last_mut() {
            parent.text += &part.text;
            parent.identifiers.append(&mut part.identifiers);
            return String::new();
        }
        self.kept.extend(part.identifiers);
        part.text
    }
}

impl Dump {
    /// A dump can be large, so it is in the cache and not in the system's temporary folder, which may
    /// be in memory.
    pub fn create(job: &Job) -> io::Result<Dump> {
        let mut unfinished = output::unfinished();
        let (file, path) =
            tempfile::Builder::new().suffix(".vcd").tempfile_in(&job.project.folder)?.into_parts();
        unfinished.push(path.to_path_buf());
        let ports =
            (!job.top.is_bench()).then(|| job.dumped().map(|port| port.name.clone()).collect());
        Ok(Dump {
            file: BufWriter::with_capacity(1 << 20, file),
            path,
            bytes: 0,
            unread: Vec::new(),
            header: Header { top: job.top.name.clone(), ports, ..Header::default() },
            is_in_header: true,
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
                self.is_in_header = false;
                line.clone_into(&mut self.timestamp);
            } else if self.is_in_header {
                self.file
                    .write_all(self.header.rewrite(&String::from_utf8_lossy(line)).as_bytes())?;
            } else if self.header.keeps(line) {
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
