//! Icarus Verilog.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;

use super::interface::{Rejection, Simulator, between};
use super::tool::Tool;
use crate::cli::commands::sim::bench::{self, Job};
use crate::cli::commands::sim::port::{Port, Top};
use crate::cli::commands::sim::project::{Files, Project};
use crate::cli::commands::sim::sources::read_text;

pub struct Icarus;

/// Directives stay in force from one file to the next, so these files set them for the sources.
fn directives() -> Files {
    let files = [
        ("timescale.sv", "`timescale 1ns / 1ps\n"),
        ("begin_2005.sv", "`begin_keywords \"1364-2005\"\n"),
        ("end_2005.sv", "`end_keywords\n"),
    ];
    files.map(|(name, text)| (name.into(), text.into())).into()
}

fn command(project: &Project) -> Tool {
    let mut tool = Tool::new("iverilog")
        .args(["-g2012", "-Y", ".sv", "-Y", ".v"])
        .args(project.verilog_flags())
        .arg("-o")
        .args(["simulation.vvp", "timescale.sv"].map(|name| project.path(name)));
    for source in &project.sources.verilog {
        tool = if project.is_old_language && source.extension().is_some_and(|ending| ending == "v")
        {
            tool.args([&project.path("begin_2005.sv"), source, &project.path("end_2005.sv")])
        } else {
            tool.arg(source)
        };
    }
    tool
}

impl Simulator for Icarus {
    fn version(&self) -> Result<String> {
        let version = Tool::new("iverilog").arg("-V").first_line()?;
        Tool::new("cc").arg("--version").first_line()?;
        Ok(version)
    }

    fn inspect(
        &self,
        project: &Project,
        extra: Option<&Path>,
    ) -> Result<Result<Vec<Top>, Rejection>> {
        project.write(&directives())?;
        let mut tool = command(project).args(extra).joined("-Mall=", project.path("read.txt"));
        if let Some(top) = &project.top {
            let parameters =
                project.parameters.iter().map(|(name, value)| format!("-P{top}.{name}={value}"));
            tool = tool.args(["-s", top]).args(parameters);
        }
        // Icarus only warns about an unknown parameter, and exits with 0 if an include is missing.
        let result = tool.output(project.deadline)?;
        let (Ok(log) | Err(log)) = &result;
        let mut rejection = self.rejection(log);
        if result.is_err()
            || rejection.missing_include.is_some()
            || !rejection.unknown_parameters.is_empty()
        {
            if log.contains("syntax error") && project.sources.has_line_with_start("interface ") {
                let advice =
                    "Icarus cannot read a port that is an interface; use Verilator for that.";
                rejection.errors.insert(0, advice.into());
            }
            return Ok(Err(rejection));
        }
        Ok(Ok(tops(&String::from_utf8_lossy(&fs::read(project.path("simulation.vvp"))?))))
    }

    fn files_read(&self, project: &Project) -> Result<Vec<PathBuf>> {
        Ok(read_text(&project.path("read.txt"))?.lines().map(PathBuf::from).collect())
    }

    fn files(&self, job: &Job) -> Result<Files> {
        let zero = ("zero.c".into(), include_str!("../templates/zero.c").into());
        Ok([directives(), bench::verilog(job)?, vec![zero]].concat())
    }

    fn build(&self, Job { project, .. }: &Job) -> Vec<Tool> {
        // `iverilog-vpi` writes to the current folder.
        let script = r#"cd "$0" && { [ zero.vpi -nt zero.c ] || iverilog-vpi zero.c; }"#;
        vec![
            Tool::new("sh").args(["-c", script]).arg(&project.folder),
            command(project).arg(project.path(bench::VERILOG_FILE)).args(["-s", bench::MODULE]),
        ]
    }

    fn run(&self, job: &Job, dump: &Path, stop_ps: Option<u64>) -> Tool {
        Tool::new("vvp")
            .args(["-N", "-mzero", "-M"])
            .args([&job.project.folder, &job.project.path("simulation.vvp")])
            .joined("+dump=", dump)
            .args(bench::plusargs(job, stop_ps))
    }

    fn rejection(&self, log: &str) -> Rejection {
        let mut rejection = Rejection::default();
        let mut is_warning = false;
        for line in log.lines() {
            // A message may go on in lines that have only a colon after the place.
            is_warning = line.contains(": warning: ") || is_warning && line.contains("  : ");
            let parameter = between(line, "parameter ", " not found");
            rejection.unknown_parameters.extend(parameter.map(String::from));
            let is_summary = line.starts_with(['*', ' ', '\t']) || line.contains("error(s)");
            if is_summary || is_warning && parameter.is_none() {
                continue;
            }
            rejection.errors.push(line.into());
            if let Some((place, name)) = line.split_once(": error: Unknown module type: ") {
                rejection.missing_modules.push((name.into(), place.into()));
            } else if let Some(name) = between(line, "Include file ", " not found") {
                rejection.missing_include = Some(name.into());
            } else if let Some(count) =
                between(line, "Expecting 0, got ", ".").and_then(|count| count.parse().ok())
            {
                rejection
                    .unknown_ports
                    .extend((1..=count).map(|number: u16| format!("port_{number}")));
            }
            rejection
                .unknown_ports
                .extend(between(line, "port ``", "'' is not a port").map(String::from));
        }
        rejection
    }
}

/// The top modules in Icarus's output. The scope of each is followed by its ports, and names no
/// parent scope.
fn tops(compiled: &str) -> Vec<Top> {
    let mut tops: Vec<Top> = Vec::new();
    let mut is_in_top = false;
    for line in compiled.lines() {
        let name = || line.split('"').nth(1).unwrap_or_default().replace("\\134", "\\");
        let words: Vec<&str> = line.split_whitespace().collect();
        match words[..] {
            [_, ".scope", kind, .., last] => {
                is_in_top = kind == "module," && !last.starts_with("S_");
                tops.extend(is_in_top.then(|| Top { name: name(), ports: Vec::new() }));
            }
            [".port_info", _, direction, width, ..] if is_in_top => {
                let is_input = direction == "/INPUT";
                let port = Port {
                    name: name(),
                    is_input,
                    width: width.parse().unwrap_or(1),
                    ..Port::default()
                };
                if let Some(top) = tops.last_mut() {
                    top.ports.push(port);
                }
            }
            _ => {}
        }
    }
    tops
}
