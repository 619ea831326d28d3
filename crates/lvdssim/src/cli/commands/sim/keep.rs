//! `--keep`: writes the bench, the models and a Makefile for the user.

use std::ffi::OsString;
use std::path::{Path, PathBuf, absolute};

use anyhow::Result;
use clap::parser::ValueSource;
use clap::{ArgMatches, Args, Command, FromArgMatches};

use super::bench::Job;
use super::project::Project;
use super::simulator::{Simulator, Tool};
use crate::cli::check_args::CheckArgs;
use crate::cli::folder;

const DUMP: &str = "sim.vcd";

/// Writes a folder in which `make` simulates `job` up to `stop_ps`, and then runs `check`.
pub fn write(
    path: &Path,
    force: bool,
    simulator: &dyn Simulator,
    job: &Job,
    flags: &CheckFlags,
    stop_ps: Option<u64>,
) -> Result<()> {
    let project = Project {
        sources: job.project.sources.absolute()?,
        folder: ".".into(),
        ..job.project.clone()
    };
    let job = Job { project: &project, ..*job };
    let mut steps = simulator.build(&job);
    steps.push(simulator.run(&job, Path::new(DUMP), stop_ps));
    let steps = steps.iter().map(Tool::recipe).collect::<Result<Vec<_>>>()?.join("\n\t");
    let has_tap = flags.0.iter().any(|flag| flag.to_string_lossy().starts_with("--tap="));
    let tap = (!has_tap && !project.dumps_inputs).then_some("--tap=pins");
    let check = Tool::new("lvdssim").args(["check", DUMP]).args(tap).args(&flags.0);
    let makefile = format!(
        "# Written by `lvdssim sim`. The design's sources stay where they are.\n\n\
         .PHONY: check {DUMP}\n\n\
         # Add flags with CHECK, as in `make CHECK='--report sim.html'`.\n\
         check: {DUMP}\n\t{} $(CHECK)\n\n\
         {DUMP}:\n\t{steps}\n",
        check.recipe()?
    );
    let files =
        [project.library(), simulator.files(&job)?, vec![("Makefile".into(), makefile)]].concat();
    let files = Vec::from_iter(files.iter().map(|(path, text)| (path.as_str(), text.as_bytes())));
    let inputs = Vec::from_iter(project.sources.files().map(PathBuf::as_path));
    folder::write(path, &files, force, &inputs)
}

/// The flags of the command line that the Makefile passes on to `check`: all that affect its verdict.
pub struct CheckFlags(Vec<OsString>);

/// The flags that only select what is written or printed.
const OUTPUT_FLAGS: [&str; 7] = ["report", "view", "diff", "junit", "json", "quiet", "fail_fast"];
/// The flags that may name a file or a folder.
const PATH_FLAGS: [&str; 3] = ["panel", "expect", "include_folders"];

impl FromArgMatches for CheckFlags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut flags = Vec::new();
        for argument in CheckArgs::augment_args(Command::new("check")).get_arguments() {
            let id = argument.get_id().as_str();
            if matches.value_source(id) != Some(ValueSource::CommandLine)
                || OUTPUT_FLAGS.contains(&id)
            {
                continue;
            }
            for value in matches.get_raw(id).into_iter().flatten() {
                let mut flag = OsString::from(format!("--{}", argument.get_long().unwrap_or(id)));
                if argument.get_action().takes_values() {
                    let is_path = PATH_FLAGS.contains(&id) && Path::new(value).exists();
                    flag.push("=");
                    flag.push(if is_path { absolute(value)?.into() } else { value.to_owned() });
                }
                flags.push(flag);
            }
        }
        Ok(CheckFlags(flags))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        CheckFlags::from_arg_matches(matches).map(|flags| *self = flags)
    }
}

/// The flags themselves belong to [`CheckArgs`].
impl Args for CheckFlags {
    fn augment_args(command: Command) -> Command {
        command
    }

    fn augment_args_for_update(command: Command) -> Command {
        command
    }
}
