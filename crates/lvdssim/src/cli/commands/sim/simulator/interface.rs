//! What every simulator must do.

use std::path::{Path, PathBuf};

use anyhow::Result;

use super::tool::Tool;
use crate::cli::commands::sim::bench::Job;
use crate::cli::commands::sim::port::Top;
use crate::cli::commands::sim::project::{Files, Project};

/// Why a design does not compile.
#[derive(Debug, Default)]
pub struct Rejection {
    /// The lines of the simulator's errors.
    pub errors: Vec<String>,
    /// The modules that are not defined, each with the file and line that uses it.
    pub missing_modules: Vec<(String, String)>,
    pub missing_include: Option<String>,
    /// The ports and the parameters that instances name, but their modules do not have.
    pub unknown_ports: Vec<String>,
    pub unknown_parameters: Vec<String>,
}

pub trait Simulator: Sync {
    /// The simulator's version. It is an error if the simulator is missing or too old.
    fn version(&self) -> Result<String>;

    /// Compiles the sources and any `extra` Verilog file, and returns the top modules. If there are
    /// several, their ports may be left out.
    fn inspect(
        &self,
        project: &Project,
        extra: Option<&Path>,
    ) -> Result<Result<Vec<Top>, Rejection>>;

    /// The files that the last successful [`Simulator::inspect`] read, apart from the sources.
    fn files_read(&self, _: &Project) -> Result<Vec<PathBuf>> {
        Ok(Vec::new())
    }

    /// The bench, and any other files that the build needs.
    fn files(&self, job: &Job) -> Result<Files>;

    /// The commands that build the simulation.
    fn build(&self, job: &Job) -> Vec<Tool>;

    /// The command that simulates, writes a VCD to `dump`, and stops at `stop_ps` if that is given.
    fn run(&self, job: &Job, dump: &Path, stop_ps: Option<u64>) -> Tool;

    /// Finds the errors in the output of a failed command.
    fn rejection(&self, log: &str) -> Rejection;
}

/// The text of `line` between `before` and the next `after`.
pub fn between<'a>(line: &'a str, before: &str, after: &str) -> Option<&'a str> {
    Some(line.split_once(before)?.1.split_once(after)?.0)
}
