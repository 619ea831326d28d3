//! GHDL.

use std::fs;
use std::path::Path;
use std::sync::LazyLock;

use anyhow::{Context as _, Result, ensure};

use super::interface::{Rejection, Simulator, between};
use super::tool::Tool;
use crate::cli::commands::sim::bench::{self, Job};
use crate::cli::commands::sim::deadline::Deadline;
use crate::cli::commands::sim::port::{Port, Top};
use crate::cli::commands::sim::project::{Files, Project};

pub struct Ghdl;

/// A component with no entity would otherwise be left out in silence.
fn command(project: &Project, action: &str) -> Tool {
    let standard = if project.is_old_language { "--std=93c" } else { "--std=08" };
    Tool::new("ghdl")
        .args([action, standard, "-fsynopsys", "-frelaxed", "-Werror=binding"])
        .joined("--workdir=", &project.folder)
}

/// A command that builds (`-m`) or runs (`-r`) `entity`.
fn with_entity(project: &Project, action: &str, entity: &str) -> Tool {
    // The other back ends write a program, by default to the current folder. mcode refuses `-o`.
    static IS_MCODE: LazyLock<bool> = LazyLock::new(|| {
        let version = Tool::new("ghdl").arg("--version").output(Deadline::default());
        matches!(version, Ok(Ok(text)) if text.contains("mcode"))
    });
    let tool = command(project, action);
    if *IS_MCODE { tool } else { tool.arg("-o").arg(project.path("simulation")) }.arg(entity)
}

fn generics(project: &Project) -> impl Iterator<Item = String> {
    project.parameters.iter().map(|(name, value)| format!("-g{name}={}", value.trim_matches('"')))
}

fn simulated(top: &Top) -> &str {
    if top.is_bench() { &top.name } else { bench::MODULE }
}

impl Ghdl {
    /// Like [`Simulator::inspect`], with the output of the command that failed.
    fn tops(project: &Project) -> Result<Result<Vec<Top>, String>> {
        // The library would otherwise keep the bench, and the entities of an earlier run.
        for library in ["work-obj08.cf", "work-obj93.cf"] {
            let _ = fs::remove_file(project.path(library));
        }
        let sources = &project.sources.vhdl;
        macro_rules! output {
            ($tool:expr) => {
                match $tool.output(project.deadline)? {
                    Ok(text) => text,
                    Err(log) => return Ok(Err(log)),
                }
            };
        }
        output!(command(project, "-i").args(sources));
        let name = if let Some(top) = &project.top {
            top.to_lowercase()
        } else {
            let units = output!(command(project, "-f").args(sources));
            let entities =
                units.lines().filter_map(|line| line.strip_prefix("entity ")?.split(' ').next());
            let entities: Vec<&str> = entities.collect();
            for entity in &entities {
                output!(with_entity(project, "-m", entity));
            }
            let Ok(top) = command(project, "find-top").output(project.deadline)? else {
                return Ok(Ok(entities
                    .iter()
                    .map(|&name| Top { name: name.into(), ports: Vec::new() })
                    .collect()));
            };
            top.lines().last().unwrap_or_default().trim().to_owned()
        };
        output!(with_entity(project, "-m", &name));
        let listing = output!(with_entity(project, "-r", &name).args(generics(project)).args([
            "--stop-time=0ns",
            "--disp-tree=port",
            "--dump-rti"
        ]));
        let ports =
            listing.lines().filter_map(|line| port(line, &listing)).collect::<Result<_>>()?;
        Ok(Ok(vec![Top { name, ports }]))
    }
}

/// The top-level port on a `line` of the design's tree, as in `+-clk [port in]`. Its type is on a
/// line of `listing` such as `ghdl_rtik_port, D=1, sloc=7:5; sw: unsigned (3 downto 0) := "UUUU"`.
fn port(line: &str, listing: &str) -> Option<Result<Port>> {
    let (name, direction) = line.strip_prefix("+-")?.split_once(" [port ")?;
    let is_input = direction == "in]";
    let declaration = listing.lines().find_map(|line| {
        line.trim_start().strip_prefix("ghdl_rtik_port,")?.split_once(&format!("; {name}: "))
    });
    let (kind, value) = declaration?.1.split_once(" := ")?;
    let range = between(kind, "(", ")").unwrap_or_default();
    let bounds: Vec<i64> = range.split(' ').filter_map(|word| word.parse().ok()).collect();
    let indices: Vec<i64> = match bounds[..] {
        [left, right] if left >= right => (right..=left).collect(),
        [left, right] => (left..=right).rev().collect(),
        _ => Vec::new(),
    };
    let is_logic =
        value.trim_start_matches('(').starts_with(['\'', '"']) && !kind.starts_with("bit");
    let port = || {
        ensure!(
            !is_input || is_logic,
            "the input {name} is of type {kind}, which cannot be driven; add a bench"
        );
        let width = u32::try_from(indices.len().max(1)).context("a port is too wide")?;
        Ok(Port { name: name.into(), is_input, width, indices })
    };
    Some(port())
}

impl Simulator for Ghdl {
    fn version(&self) -> Result<String> {
        Tool::new("ghdl").arg("--version").first_line()
    }

    fn inspect(&self, project: &Project, _: Option<&Path>) -> Result<Result<Vec<Top>, Rejection>> {
        Ok(Ghdl::tops(project)?.map_err(|log| self.rejection(&log)))
    }

    fn files(&self, job: &Job) -> Result<Files> {
        let mut files = if job.top.is_bench() { Files::new() } else { bench::vhdl(job)? };
        files.push(("zero.sed".into(), include_str!("../templates/zero.sed").into()));
        Ok(files)
    }

    /// GHDL has no setting for initial values, and a value that is put through VPI stays forced. So
    /// it gets copies of the sources, in which a script has added the values.
    fn build(&self, Job { project, top, .. }: &Job) -> Vec<Tool> {
        let bench = (!top.is_bench()).then(|| project.path(bench::VHDL_FILE));
        let mut steps = Vec::new();
        let mut copies = Vec::new();
        for (index, source) in project.sources.vhdl.iter().enumerate() {
            let name = source.file_name().unwrap_or_default().display();
            let copy = project.path(&format!("copy{index}_{name}"));
            let shell = Tool::new("sh").args(["-c", r#"LC_ALL=C sed -E -f "$0" < "$1" > "$2""#]);
            steps.push(shell.args([&project.path("zero.sed"), source, &copy]));
            copies.push(copy);
        }
        steps.extend([
            command(project, "--remove"),
            command(project, "-i").args(copies).args(bench),
            with_entity(project, "-m", simulated(top)),
        ]);
        steps
    }

    fn run(&self, Job { project, top, .. }: &Job, dump: &Path, stop_ps: Option<u64>) -> Tool {
        let tool = with_entity(project, "-r", simulated(top))
            .joined("--vcd=", dump)
            .args(["--unbuffered", "--ieee-asserts=disable", "--assert-level=error"])
            .args(stop_ps.map(|time| format!("--stop-time={}ns", time.div_ceil(1000))));
        if top.is_bench() {
            tool.args(generics(project))
        } else {
            tool.joined("--read-wave-opt=", project.path(bench::VHDL_SIGNALS))
        }
    }

    fn rejection(&self, log: &str) -> Rejection {
        let mut errors = Vec::from_iter(
            log.lines().filter(|line| !line.contains(":warning:")).map(String::from),
        );
        if log.contains("is not bound") || log.contains("cannot find resource library") {
            let advice = "Add the file that has each missing unit. The vendors' cells are modeled \
                          only for Verilog.";
            errors.insert(0, advice.into());
        }
        Rejection { errors, ..Rejection::default() }
    }
}
