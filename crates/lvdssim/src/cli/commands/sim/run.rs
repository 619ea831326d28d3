//! A running simulation, whose dump is copied to a file as far as the caller asks.

use std::cell::RefCell;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::process::ExitStatus;
use std::sync::mpsc::{Receiver, sync_channel};
use std::time::{Duration, Instant};

use anyhow::{Context as _, Result, bail};
use tempfile::TempPath;

use super::bench::Job;
use super::compile_error::compile_error;
use super::deadline::Deadline;
use super::dump::Dump;
use super::log::{Log, unmodeled_error};
use super::project::Files;
use super::simulator::Simulator;
use crate::cli::child::{Child, POLL_INTERVAL, pipe};
use crate::cli::terminal;
use crate::context::Context;

/// The outputs are idle if they add fewer bytes than this to the dump during
/// [`Limits::patience`]. An LED or a backlight's PWM adds fewer, and a link adds far more.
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
    pub deadline: Deadline,
}

pub struct Run {
    child: Child,
    pipe: File,
    _pipe_path: TempPath,
    lines: Receiver<String>,
    /// Whether the design's own output is shown.
    echoes: bool,
    pub log: Log,
    pub dump: Dump,
}

/// Builds and starts the simulations of one design.
pub struct Runner<'a> {
    simulator: &'a dyn Simulator,
    context: &'a Context,
    /// The generated files of the last build.
    built: RefCell<Files>,
}

impl<'a> Runner<'a> {
    pub fn new(simulator: &'a dyn Simulator, context: &'a Context) -> Runner<'a> {
        Runner { simulator, context, built: RefCell::default() }
    }

    /// Writes the bench and builds the simulation, unless the last build had the same bench.
    fn build(&self, job: &Job) -> Result<()> {
        let Runner { simulator, context, built } = self;
        let files = simulator.files(job)?;
        if files != *built.borrow() {
            job.project.write(&files)?;
            let progress = (context.start_progress)("Building", None);
            for tool in simulator.build(job) {
                tool.output_with_progress(job.project.deadline, &|| progress(0))?.map_err(
                    |log| compile_error(&simulator.rejection(&log), &job.project.sources),
                )?;
            }
            built.replace(files);
        }
        Ok(())
    }

    /// If it `echoes`, the run shows what the design prints.
    pub fn start(&self, job: &Job, echoes: bool) -> Result<Run> {
        self.build(job)?;
        let (pipe, pipe_path) = pipe::create(".vcd").context("cannot create a pipe")?;
        let (child, output) = self.simulator.run(job, &pipe_path, None).spawn()?;
        let (sender, lines) = sync_channel(1024);
        std::thread::spawn(move || {
            let mut lines = BufReader::new(output).split(b'\n').map_while(Result::ok);
            lines.try_for_each(|line| sender.send(String::from_utf8_lossy(&line).into_owned()))
        });
        let dump = Dump::create(job)?;
        Ok(Run { child, pipe, _pipe_path: pipe_path, lines, echoes, log: Log::default(), dump })
    }
}

impl Run {
    /// Continues until the dump has `size` bytes, `condition` is true, or a limit is reached. The
    /// dump then ends before a timestamp. For one design and `size` it is always the same, however
    /// fast the machine is.
    pub fn advance(
        &mut self,
        size: u64,
        limits: Limits,
        condition: &dyn Fn(&Log) -> bool,
    ) -> Result<Pause> {
        let pause = self.copy_until(size, limits, condition);
        let pause = pause.and_then(|pause| self.dump.flush(pause != Pause::Size).map(|()| pause));
        if let Some(feature) = &self.log.unmodeled {
            bail!(unmodeled_error(feature));
        }
        pause.with_context(|| format!("cannot write the waveform to {}", self.dump.path.display()))
    }

    /// Ends the simulation, and returns its dump and its log.
    pub fn stop(self) -> (TempPath, Log) {
        (self.dump.path, self.log)
    }

    fn copy_until(
        &mut self,
        size: u64,
        limits: Limits,
        condition: &dyn Fn(&Log) -> bool,
    ) -> io::Result<Pause> {
        let (mut active_at, mut active_bytes) = (Instant::now(), self.dump.bytes);
        let mut buffer = vec![0; 1 << 18];
        loop {
            for line in Vec::from_iter(self.lines.try_iter().take(1024)) {
                self.record(&line);
            }
            if self.dump.fill(size)? {
                return Ok(Pause::Size);
            }
            let now = Instant::now();
            if self.dump.bytes >= active_bytes + ACTIVE_BYTES {
                (active_at, active_bytes) = (now, self.dump.bytes);
            }
            if condition(&self.log) {
                return Ok(Pause::Condition);
            } else if now - active_at > limits.patience {
                return Ok(Pause::Idle);
            } else if limits.deadline.has_passed() {
                return Ok(Pause::TimeLimit);
            }
            // The status is read first, so that nothing can be written after an empty read.
            let status = self.child.try_wait()?;
            match (self.pipe.read(&mut buffer), status) {
                (Ok(length @ 1..), _) => self.dump.unread.extend(&buffer[..length]),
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
        if let Some(line) = self.log.add(line)
            && self.echoes
        {
            terminal::aside(format_args!("{line}\n"));
        }
    }
}
