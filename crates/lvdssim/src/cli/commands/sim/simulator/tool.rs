//! A command line of an outside program.

use std::ffi::{OsStr, OsString};
use std::io::{self, PipeReader, Read};
use std::process::{Command, Stdio};

use anyhow::{Context as _, Result, bail};

use crate::cli::child::{Child, POLL_INTERVAL};
use crate::cli::commands::sim::deadline::Deadline;
use crate::ui::shell_word;

/// For each program: its package in Debian, and in conda-forge.
const PACKAGES: [(&str, &str, &str); 7] = [
    ("verilator", "verilator g++ make", "verilator"),
    ("make", "make g++", "make cxx-compiler"),
    ("iverilog", "iverilog gcc", "iverilog c-compiler"),
    ("iverilog-vpi", "iverilog gcc", "iverilog c-compiler"),
    ("vvp", "iverilog", "iverilog"),
    ("cc", "gcc", "c-compiler"),
    ("ghdl", "ghdl", "ghdl"),
];

#[derive(Debug, Clone)]
pub struct Tool {
    program: OsString,
    arguments: Vec<OsString>,
}

impl Tool {
    pub fn new(program: impl AsRef<OsStr>) -> Tool {
        Tool { program: program.as_ref().into(), arguments: Vec::new() }
    }

    pub fn arg(self, argument: impl AsRef<OsStr>) -> Tool {
        self.args([argument])
    }

    pub fn args(mut self, arguments: impl IntoIterator<Item: AsRef<OsStr>>) -> Tool {
        self.arguments.extend(arguments.into_iter().map(|argument| argument.as_ref().into()));
        self
    }

    /// Adds one argument that is `flag` followed by `value`.
    pub fn joined(self, flag: &str, value: impl AsRef<OsStr>) -> Tool {
        self.arg(OsString::from_iter([flag.as_ref(), value.as_ref()]))
    }

    /// Starts the program. The reader gets its standard output and its standard error.
    pub fn spawn(&self) -> Result<(Child, PipeReader)> {
        // This installs the signal handlers, which end the program if we are interrupted.
        drop(crate::output::unfinished());
        let (reader, writer) = io::pipe()?;
        let mut command = Command::new(&self.program);
        command
            .args(&self.arguments)
            .stdin(Stdio::null())
            .stderr(writer.try_clone()?)
            .stdout(writer);
        let name = self.program.to_string_lossy();
        match (Child::spawn(&mut command), PACKAGES.iter().find(|(program, ..)| *program == name)) {
            (Err(error), Some((_, debian, conda))) if error.kind() == io::ErrorKind::NotFound => {
                bail!(
                    "{name} is not installed; install it with `sudo apt install {debian}`, or with \
                 `conda install -c conda-forge {conda}`"
                )
            }
            (child, _) => Ok((child.with_context(|| format!("cannot run {name}"))?, reader)),
        }
    }

    /// Runs the program, and returns all that it prints: as `Ok` if it succeeds, or else as `Err`.
    pub fn output(&self, deadline: Deadline) -> Result<Result<String, String>> {
        self.output_with_progress(deadline, &|| {})
    }

    /// Like [`Tool::output`], and calls `tick` while it waits.
    pub fn output_with_progress(
        &self,
        deadline: Deadline,
        tick: &dyn Fn(),
    ) -> Result<Result<String, String>> {
        let (mut child, mut reader) = self.spawn()?;
        let reading = std::thread::spawn(move || {
            let mut bytes = Vec::new();
            reader.read_to_end(&mut bytes).map(|_| String::from_utf8_lossy(&bytes).into_owned())
        });
        loop {
            if reading.is_finished()
                && let Some(status) = child.try_wait()?
            {
                let text = reading.join().ok().context("cannot read a program's output")??;
                return Ok(if status.success() { Ok(text) } else { Err(text) });
            }
            if deadline.has_passed() {
                child.terminate();
                bail!(
                    "compiling the design reached the limit of {} s; give a longer --time-limit",
                    deadline.seconds
                );
            }
            tick();
            std::thread::sleep(POLL_INTERVAL);
        }
    }

    /// The first line that the program prints.
    pub fn first_line(&self) -> Result<String> {
        let (Ok(text) | Err(text)) = self.output(Deadline::default())?;
        Ok(text.lines().next().unwrap_or_default().into())
    }

    /// The command as a line of a Makefile's recipe.
    pub fn recipe(&self) -> Result<String> {
        let words =
            [&self.program].into_iter().chain(&self.arguments).map(|word| match word.to_str() {
                Some(text) if !text.contains(char::is_control) => {
                    Ok(shell_word(text).replace('$', "$$"))
                }
                _ => bail!("{} cannot be written in a Makefile; rename it", word.display()),
            });
        Ok(words.collect::<Result<Vec<_>>>()?.join(" "))
    }
}
