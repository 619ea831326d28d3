//! `--run`: runs a simulation, and reads its probe's stream from a named pipe.

use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::process::Command;

use anyhow::{Context as _, Result, bail, ensure};
use tempfile::TempPath;

use crate::cli::child::{Child, POLL_INTERVAL, pipe};

/// The text in an argument that is replaced by the pipe's path.
const PLACEHOLDER: &str = "{}";

/// A running simulation. Dropping this value kills the simulation.
pub struct Simulation {
    child: Child,
    name: String,
    pipe: File,
    _path: TempPath,
}

impl Simulation {
    /// Starts `program`, and waits until it writes to the pipe. Returns the simulation, and a
    /// reader of everything that it writes.
    pub fn start(
        program: &OsStr,
        arguments: &[OsString],
    ) -> Result<(Simulation, impl Read + use<>)> {
        let (pipe, path) = pipe::create(".pipe").context("cannot create a pipe for --run")?;
        let name = program.to_string_lossy().into_owned();
        let mut command = Command::new(program);
        // The simulation must not print to standard output, which may carry JSON.
        command.args(with_pipe(arguments, &path)).stdout(io::stderr());
        let child = Child::spawn(&mut command).with_context(|| format!("cannot run {name}"))?;
        let mut simulation = Simulation { child, name, pipe, _path: path };
        let Some(first) = simulation.next_byte()? else {
            bail!(
                "{} ended, and sent nothing; add the module from `lvdssim probe` to the bench, \
                 and make sure that the plusarg +lvdssim=PIPE reaches the simulator",
                simulation.name
            );
        };
        pipe::set_blocking(&simulation.pipe, true)?;
        let rest = simulation.pipe.try_clone()?;
        Ok((simulation, io::Cursor::new([first]).chain(rest)))
    }

    /// Waits for the simulation to end, after its stream has been read. Returns an error if the
    /// simulation fails or starts a second stream.
    pub fn finish(mut self) -> Result<()> {
        let is_done = self.next_byte()?.is_none();
        ensure!(is_done, "{} began a second simulation, which needs a separate check", self.name);
        Ok(())
    }

    /// Waits for the next byte. Returns `None` if the simulation exits successfully first.
    fn next_byte(&mut self) -> Result<Option<u8>> {
        pipe::set_blocking(&self.pipe, false)?;
        loop {
            let exit_status = self.child.try_wait()?;
            let mut byte = [0];
            match (self.pipe.read(&mut byte), exit_status) {
                (Ok(1), _) => return Ok(Some(byte[0])),
                (Err(error), _) if error.kind() != io::ErrorKind::WouldBlock => {
                    return Err(error.into());
                }
                (_, Some(status)) if status.success() => return Ok(None),
                (_, Some(status)) => bail!("{} failed ({status})", self.name),
                (_, None) => std::thread::sleep(POLL_INTERVAL),
            }
        }
    }
}

/// Replaces each placeholder in `arguments` with the pipe's path. If there is no placeholder, adds
/// the probe's plusarg.
fn with_pipe(arguments: &[OsString], pipe: &Path) -> Vec<OsString> {
    let pipe = pipe.to_string_lossy();
    let filled = |argument: &OsString| match argument.to_str() {
        Some(text) => text.replace(PLACEHOLDER, &pipe).into(),
        None => argument.clone(),
    };
    let mut all: Vec<OsString> = arguments.iter().map(filled).collect();
    if all == arguments {
        all.push(format!("+lvdssim={pipe}").into());
    }
    all
}
