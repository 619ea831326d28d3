//! Runs commands in a temporary folder, and measures their time and memory.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use lvdssim_benches::PANEL;
use tempfile::TempDir;

use crate::inputs;

#[derive(Clone, Copy)]
pub struct Cost {
    /// Wall-clock time.
    pub seconds: f64,
    /// Peak resident memory.
    pub megabytes: f64,
}

pub struct Bench {
    folder: TempDir,
    lvdssim: PathBuf,
}

/// The root of the repository.
pub fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

impl Bench {
    /// Builds the release binary, which Cargo puts in the folder above this executable's folder.
    pub fn new() -> Result<Bench> {
        let mut cargo = Command::new(env!("CARGO"));
        let built =
            cargo.current_dir(root()).args(["build", "--release", "--bin", "lvdssim"]).status()?;
        ensure!(built.success(), "cannot build lvdssim");
        let lvdssim = std::env::current_exe()?.with_file_name("../lvdssim");
        Ok(Bench { folder: tempfile::tempdir()?, lvdssim })
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// Runs a command from `rows`. It must exit with 0, or with 1 if it starts with `FAILING`.
    pub fn measure(&self, work: &str) -> Result<Cost> {
        let mut command = Command::new("time");
        command
            .args(["--quiet", "--format=%M", "--output=peak.txt"])
            .current_dir(self.folder.path());
        for word in work.split(' ') {
            match (word, word.split_once('@')) {
                ("lvdssim" | "FAILING", _) => command.arg(&self.lvdssim),
                ("RENDER", _) => {
                    let pins = (!work.contains("--signals")).then_some("--signals=pins");
                    command.arg(&self.lvdssim).args(["render", "--panel", PANEL]).args(pins)
                }
                (_, Some((before, name))) => {
                    self.need(name)?;
                    command.arg(format!("{before}./{name}"))
                }
                _ => command.arg(word),
            };
        }
        let start = Instant::now();
        let output = command.stdout(Stdio::null()).output().context("cannot run GNU time")?;
        // A peer may write its time to `seconds.txt`, to exclude its start-up.
        let seconds = start.elapsed().as_secs_f64();
        let seconds = fs::read_to_string(self.path("seconds.txt"))
            .map_or(Ok(seconds), |text| text.parse())?;
        // Replacing a large file would cost the next command more than writing one does.
        for name in ["out.vcd", "out.fst", "out.hex", "seconds.txt"] {
            let _ = fs::remove_file(self.path(name));
        }
        let stderr_text = String::from_utf8_lossy(&output.stderr);
        let status = i32::from(work.starts_with("FAILING"));
        ensure!(
            output.status.code() == Some(status),
            "`{work}` ended with {}: {stderr_text}",
            output.status
        );
        let kibibytes: f64 = fs::read_to_string(self.path("peak.txt"))?.trim().parse()?;
        Ok(Cost { seconds, megabytes: kibibytes * 1024.0 / 1e6 })
    }

    /// The seconds that the `image` crate takes to decode the pictures in the input `folder`.
    pub fn decode(&self, folder: &str) -> Result<f64> {
        let entries = fs::read_dir(self.need(folder)?)?;
        let start = Instant::now();
        for entry in entries {
            image::open(entry?.path())?;
        }
        Ok(start.elapsed().as_secs_f64())
    }

    /// Creates the input file `name` if it does not exist, and returns its path.
    pub fn need(&self, name: &str) -> Result<PathBuf> {
        let path = self.path(name);
        if !path.exists() {
            inputs::make(self, name).with_context(|| format!("cannot make {name}"))?;
            // Flush now, or the system would write the file while a command is being timed.
            fs::File::open(&path)?.sync_all()?;
        }
        Ok(path)
    }
}

pub fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}
