//! `--run`: a simulation that writes into a pipe of ours.

use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::process::Command;
use std::time::Duration;

use anyhow::{Context as _, Result, bail, ensure};
use tempfile::TempPath;

use crate::cli::child::Child;
use crate::output;

/// In an argument, this stands for the pipe's path.
const PLACEHOLDER: &str = "{}";
/// How often the pipe is looked at while nothing writes to it.
const POLL: Duration = Duration::from_millis(2);

/// A running simulation. Dropped, it is killed.
pub struct Simulation {
    child: Child,
    name: String,
    pipe: File,
    _path: TempPath,
}

impl Simulation {
    /// Starts `program`, and returns what it writes once that has begun.
    pub fn start(
        program: &OsStr,
        arguments: &[OsString],
    ) -> Result<(Simulation, impl Read + use<>)> {
        let (pipe, path) = named_pipe().context("cannot make a pipe for --run")?;
        let name = program.to_string_lossy().into_owned();
        let mut command = Command::new(program);
        // Our standard output may be JSON.
        command.args(with_pipe(arguments, &path)).stdout(io::stderr());
        let child = Child::spawn(&mut command).with_context(|| format!("cannot run {name}"))?;
        let mut simulation = Simulation { child, name, pipe, _path: path };
        let Some(first) = simulation.next_byte()? else {
            bail!(
                "{} ended, and sent nothing; put the module that `lvdssim probe` writes into the \
                 bench, and see that the plusarg +lvdssim=PIPE reaches the simulator",
                simulation.name
            );
        };
        set_waiting(&simulation.pipe, true)?;
        let rest = simulation.pipe.try_clone()?;
        Ok((simulation, io::Cursor::new([first]).chain(rest)))
    }

    /// Waits for its end, once its stream has been read. That is an error unless it succeeded.
    pub fn finish(mut self) -> Result<()> {
        let is_done = self.next_byte()?.is_none();
        ensure!(is_done, "{} began a second simulation, which needs a check of its own", self.name);
        Ok(())
    }

    /// Waits for a byte, or for the simulation to succeed without one.
    fn next_byte(&mut self) -> Result<Option<u8>> {
        set_waiting(&self.pipe, false)?;
        loop {
            let (ended, mut byte) = (self.child.try_wait()?, [0]);
            match (self.pipe.read(&mut byte), ended) {
                (Ok(1), _) => return Ok(Some(byte[0])),
                (Err(error), _) if error.kind() != io::ErrorKind::WouldBlock => {
                    return Err(error.into());
                }
                (_, Some(status)) if status.success() => return Ok(None),
                (_, Some(status)) => bail!("{} failed ({status})", self.name),
                (_, None) => std::thread::sleep(POLL),
            }
        }
    }
}

/// `arguments` with the pipe's path in place of each placeholder, or else with the probe's plusarg.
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

/// A named pipe, since a wrapper such as Python closes those that it inherits.
#[cfg(unix)]
fn named_pipe() -> io::Result<(File, TempPath)> {
    use rustix::fs::{Mode, OFlags};
    let make = |path: &Path| {
        let status = Command::new("mkfifo").args(["-m", "600"]).arg(path).status()?;
        status.success().then_some(()).ok_or_else(|| io::Error::other("mkfifo failed"))
    };
    let path =
        tempfile::Builder::new().prefix("lvdssim-").suffix(".pipe").make(make)?.into_temp_path();
    output::unfinished().push(path.to_path_buf());
    let flags = OFlags::RDONLY | OFlags::NONBLOCK | OFlags::CLOEXEC;
    let file = File::from(rustix::fs::open(&*path, flags, Mode::empty())?);
    // The simulation then runs on while a frame is held against its picture. Without, it is slower.
    #[cfg(target_os = "linux")]
    let _ = rustix::pipe::fcntl_setpipe_size(&file, 1 << 20);
    Ok((file, path))
}

#[cfg(not(unix))]
fn named_pipe() -> io::Result<(File, TempPath)> {
    Err(io::Error::other(
        "this system has no named pipes; simulate with +lvdssim=FILE, and check that file",
    ))
}

/// Whether reading `pipe` waits for its writer from now on.
fn set_waiting(pipe: &File, waits: bool) -> io::Result<()> {
    #[cfg(unix)]
    {
        use rustix::fs::OFlags;
        rustix::fs::fcntl_setfl(pipe, if waits { OFlags::empty() } else { OFlags::NONBLOCK })?;
    }
    #[cfg(not(unix))]
    let _ = (pipe, waits);
    Ok(())
}
