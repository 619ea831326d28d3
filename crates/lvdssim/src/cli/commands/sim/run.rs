//! A running simulation, whose dump is copied to a file as far as the caller asks.

use std::fs::File;
use std::io::{self, BufRead, BufReader, BufWriter, Read, Write};
use std::path::Path;
use std::process::ExitStatus;
use std::sync::mpsc::{Receiver, sync_channel};
use std::time::{Duration, Instant};

use anyhow::{Context as _, Result, bail};
use tempfile::TempPath;

use super::elaborate::compile_error;
use super::log::Log;
use super::simulator::{Job, Simulator};
use crate::cli::child::{Child, POLL_INTERVAL, pipe};
use crate::cli::terminal;
use crate::context::Context;
use crate::output;

/// Outputs that write less than this during [`Limits::patience`] count as idle. An LED or a
/// backlight's PWM does, and a link does not.
pub const ACTIVE_BYTES: u64 = 16 << 10;

/// Why [`Run::advance`] returned.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Pause {
    /// The dump has the requested size.
    Size,
    /// The caller's condition on the log is true.
    Condition,
    Idle,
    TimeLimit,
    Exited(ExitStatus),
}

#[derive(Clone, Copy)]
pub struct Limits {
    /// How long the outputs may be idle.
    pub patience: Duration,
    pub deadline: Instant,
}

pub struct Run {
    child: Child,
    pipe: File,
    _pipe_path: TempPath,
    lines: Receiver<String>,
    /// Whether the design's own output is shown.
    echoes: bool,
    pub log: Log,
    dump: BufWriter<File>,
    pub dump_path: TempPath,
    pub dump_bytes: u64,
    /// Text from the pipe that is not in the dump yet.
    unread: Vec<u8>,
    /// The line of a timestamp that has no changes yet. Verilator and GHDL write one for every time
    /// step, so these lines are dropped.
    timestamp: Vec<u8>,
}

/// Writes the bench and the models, and builds the simulation unless it is up to date.
pub fn build(simulator: &dyn Simulator, job: &Job, context: &Context) -> Result<()> {
    job.project.write(&simulator.files(job)?)?;
    let progress = (context.start_progress)("Building", None);
    std::thread::scope(|scope| {
        let building = scope.spawn(|| {
            for tool in simulator.build(job) {
                tool.output()?.map_err(|log| compile_error(&simulator.rejection(&log)))?;
            }
            Ok(())
        });
        while !building.is_finished() {
            progress(0);
            std::thread::sleep(10 * POLL_INTERVAL);
        }
        building.join().unwrap_or_else(|_| bail!("the build was interrupted"))
    })
}

impl Run {
    /// Builds and starts the simulation.
    pub fn start(
        simulator: &dyn Simulator,
        job: &Job,
        echoes: bool,
        context: &Context,
    ) -> Result<Run> {
        build(simulator, job, context)?;
        let (pipe, pipe_path) = pipe::create(".vcd").context("cannot create a pipe")?;
        let (child, output) = simulator.run(job, &pipe_path, None).spawn()?;
        let (sender, lines) = sync_channel(1024);
        std::thread::spawn(move || {
            let mut lines = BufReader::new(output).split(b'\n').map_while(Result::ok);
            lines.try_for_each(|line| sender.send(String::from_utf8_lossy(&line).into_owned()))
        });
        let (dump, dump_path) = dump_file(&job.project.folder)?;
        Ok(Run {
            child,
            pipe,
            _pipe_path: pipe_path,
            lines,
            echoes,
            log: Log::default(),
            dump: BufWriter::with_capacity(1 << 20, dump),
            dump_path,
            dump_bytes: 0,
            unread: Vec::new(),
            timestamp: Vec::new(),
        })
    }

    /// Continues until the dump has `size` bytes, `condition` is true, or a limit is reached. The
    /// dump then ends before a timestamp. For one design and `size` it is always the same, however
    /// fast the machine is.
    pub fn advance(
        &mut self,
        size: u64,
        limits: Limits,
        condition: &dyn Fn(&Log) -> bool,
    ) -> Result<Pause> {
        let pause = self.copy_until(size, limits, condition).and_then(|pause| {
            if pause != Pause::Size {
                // The last timestamp shows how long the outputs were idle.
                self.dump.write_all(&std::mem::take(&mut self.timestamp))?;
            }
            self.dump.flush().map(|()| pause)
        });
        if let Some(feature) = &self.log.unmodeled {
            bail!(
                "{feature} is not modeled, so the design cannot be simulated; avoid that feature, \
                 or add a file with another model of the cell"
            );
        }
        pause.with_context(|| format!("cannot write the waveform to {}", self.dump_path.display()))
    }

    /// Ends the simulation, and returns its dump and its log.
    pub fn stop(self) -> (TempPath, Log) {
        (self.dump_path, self.log)
    }

    fn copy_until(
        &mut self,
        size: u64,
        limits: Limits,
        condition: &dyn Fn(&Log) -> bool,
    ) -> io::Result<Pause> {
        let (mut active_at, mut active_bytes) = (Instant::now(), self.dump_bytes);
        let mut buffer = vec![0; 1 << 18];
        loop {
            for line in Vec::from_iter(self.lines.try_iter().take(1024)) {
                self.record(&line);
            }
            if self.copy_lines(size)? {
                return Ok(Pause::Size);
            }
            let now = Instant::now();
            if self.dump_bytes >= active_bytes + ACTIVE_BYTES {
                (active_at, active_bytes) = (now, self.dump_bytes);
            }
            if condition(&self.log) {
                return Ok(Pause::Condition);
            } else if now > active_at + limits.patience {
                return Ok(Pause::Idle);
            } else if now > limits.deadline {
                return Ok(Pause::TimeLimit);
            }
            // The status is read first, so that nothing can be written after an empty read.
            let status = self.child.try_wait()?;
            match (self.pipe.read(&mut buffer), status) {
                (Ok(length @ 1..), _) => self.unread.extend(&buffer[..length]),
                (Err(error), _) if error.kind() != io::ErrorKind::WouldBlock => return Err(error),
                (_, None) => std::thread::sleep(POLL_INTERVAL),
                (_, Some(status)) => {
                    while let Ok(line) = self.lines.recv_timeout(Duration::from_secs(1)) {
                        self.record(&line);
                    }
                    return Ok(Pause::Exited(status));
                }
            }
        }
    }

    fn record(&mut self, line: &str) {
        if let Some(line) = self.log.add(line).filter(|_| self.echoes) {
            terminal::aside(format_args!("{line}\n"));
        }
    }

    /// Moves the whole lines of `unread` to the dump. Returns true if the dump has reached `size`.
    fn copy_lines(&mut self, size: u64) -> io::Result<bool> {
        let mut done = 0;
        let mut is_full = false;
        for line in self.unread.split_inclusive(|&byte| byte == b'\n') {
            let is_timestamp = line.starts_with(b"#");
            is_full = is_timestamp && self.dump_bytes >= size;
            if is_full || !line.ends_with(b"\n") {
                break;
            }
            if !is_timestamp {
                self.dump.write_all(&self.timestamp)?;
                self.dump.write_all(line)?;
                self.dump_bytes += (self.timestamp.len() + line.len()) as u64;
            }
            self.timestamp.clear();
            self.timestamp.extend(if is_timestamp { line } else { &[] });
            done += line.len();
        }
        self.unread.drain(..done);
        Ok(is_full)
    }
}

/// The dump can be large, so it is not in the system's temporary folder, which may be in memory.
fn dump_file(folder: &Path) -> io::Result<(File, TempPath)> {
    let mut unfinished = output::unfinished();
    let (file, path) = tempfile::Builder::new().suffix(".vcd").tempfile_in(folder)?.into_parts();
    unfinished.push(path.to_path_buf());
    Ok((file, path))
}
