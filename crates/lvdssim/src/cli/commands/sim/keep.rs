//! `--keep`: writes the bench, the models and a Makefile for the user.

use std::path::{Path, PathBuf, absolute};

use anyhow::Result;

use super::bench::Job;
use super::project::Project;
use super::simulator::{Simulator, Tool};
use crate::Check;
use crate::cli::folder;

const DUMP: &str = "sim.vcd";

/// Writes a folder in which `make` simulates `job` up to `stop_ps`, and then runs `check`.
pub fn write(
    path: &Path,
    force: bool,
    simulator: &dyn Simulator,
    job: &Job,
    check: &Check,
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
    let makefile = format!(
        "# Written by `lvdssim sim`. The design's sources stay where they are.\n\n\
         .PHONY: check {DUMP}\n\n\
         # Add flags with CHECK, as in `make CHECK='--report sim.html'`.\n\
         check: {DUMP}\n\t{} $(CHECK)\n\n\
         {DUMP}:\n\t{steps}\n",
        check_command(check)?.recipe()?
    );
    let files =
        [project.library(), simulator.files(&job)?, vec![("Makefile".into(), makefile)]].concat();
    let files = Vec::from_iter(files.iter().map(|(path, text)| (path.as_str(), text.as_bytes())));
    let inputs = Vec::from_iter(project.sources.files().map(PathBuf::as_path));
    folder::write(path, &files, force, &inputs)
}

/// The command that checks the dump against the same link and picture.
fn check_command(check: &Check) -> Result<Tool> {
    // A name that is not a file is that of a built-in panel or pattern.
    let from_anywhere = |name: &Path| -> Result<String> {
        let path = if name.exists() { absolute(name)? } else { name.to_owned() };
        Ok(path.to_string_lossy().into_owned())
    };
    let link = &check.link;
    let flags = [
        ("--panel=", link.panel.as_deref().map(from_anywhere).transpose()?),
        ("--mode=", link.mode.clone()),
        ("--modeline=", link.modeline.map(|mode| mode.to_string())),
        ("--channels=", link.channels.map(|channels| channels.count().to_string())),
        ("--mapping=", link.mapping.map(|mapping| mapping.to_string())),
        (
            "--expect=",
            check.expect.as_ref().and_then(|image| image.path()).map(from_anywhere).transpose()?,
        ),
        ("--tap=", check.signals.tap.map(|tap| tap.to_string())),
    ];
    let flags = flags.into_iter().filter_map(|(flag, value)| Some(flag.to_owned() + &value?));
    Ok(Tool::new("lvdssim")
        .args(["check", DUMP])
        .args(flags)
        .args(check.strict.then_some("--strict")))
}
