//! Finds the settings under which a design compiles, and explains the failure if there are none.

use std::fs;

use anyhow::{Result, anyhow, bail, ensure};

use super::port::Top;
use super::project::{Project, VENDORS, models};
use super::simulator::{Rejection, Simulator};
use super::sources::read_text;
use crate::context::Context;

const MAX_ERROR_LINES: usize = 16;
const MAX_STUBS: usize = 3;

type Inspection = Result<Vec<Top>, Rejection>;

/// Selects the language, the vendor and the top module in `project`, and returns that module.
pub fn top(simulator: &dyn Simulator, project: &mut Project, context: &Context) -> Result<Top> {
    let mut result = with_language(simulator, project, context)?;
    if let Err(rejection) = &result
        && let Some(with_cells) = with_vendor(simulator, project, rejection)?
    {
        result = with_cells;
    }
    let tops = match result {
        Ok(tops) => tops,
        Err(rejection) if rejection.missing_modules.is_empty() => {
            let error = compile_error(&rejection);
            let Some(path) = project.sources.with_byte_order_mark() else { return Err(error) };
            bail!(
                "{error}\n  {} starts with a byte-order mark; save it as UTF-8 without one",
                path.display()
            );
        }
        Err(rejection) => bail!(missing_modules(simulator, project, rejection)?),
    };
    let top = match &tops[..] {
        [top] => top.clone(),
        [] => bail!("the sources have no module"),
        _ => {
            let names = Vec::from_iter(tops.iter().map(|top| top.name.as_str())).join(", ");
            bail!("several modules could be the top; give --top with one of: {names}")
        }
    };
    if project.top.is_none() && !project.parameters.is_empty() {
        // The widths of the ports may depend on the parameters, which need the top module's name.
        project.top = Some(top.name);
        return self::top(simulator, project, context);
    }
    let has_output = top.ports.iter().any(|port| !port.is_input);
    ensure!(
        top.is_bench() || has_output,
        "{} has no outputs; name the top module with --top",
        top.name
    );
    Ok(top)
}

pub fn compile_error(rejection: &Rejection) -> anyhow::Error {
    let lines = &rejection.errors[..rejection.errors.len().min(MAX_ERROR_LINES)];
    anyhow!("the design does not compile:\n  {}", lines.join("\n  "))
}

fn inspect(simulator: &dyn Simulator, project: &Project) -> Result<Inspection> {
    project.write(&project.library())?;
    simulator.inspect(project, None)
}

/// Inspects the design as it is given, then with its packages first, and then in the older language.
/// An older file may use names that have since become keywords.
fn with_language(
    simulator: &dyn Simulator,
    project: &mut Project,
    context: &Context,
) -> Result<Inspection> {
    let is_parsed = |result: &Inspection| {
        result.as_ref().err().is_none_or(|why| !why.missing_modules.is_empty())
    };
    let mut result = inspect(simulator, project)?;
    while let Err(Rejection { missing_include: Some(name), .. }) = &result
        && rename_include(project, name, context)?
    {
        result = inspect(simulator, project)?;
    }
    let mut reordered = project.clone();
    reordered.sources.put_packages_first();
    for other in [reordered, Project { is_old_language: true, ..project.clone() }] {
        if !is_parsed(&result) {
            let other_result = inspect(simulator, &other)?;
            if is_parsed(&other_result) {
                (*project, result) = (other, other_result);
            }
        }
    }
    Ok(result)
}

/// Windows finds an included file in any letter case. This adds a copy of such a file under `name`,
/// and returns true if there is one.
fn rename_include(project: &mut Project, name: &str, context: &Context) -> Result<bool> {
    let copy = format!("include/{name}");
    if project.renamed_includes.iter().any(|(known, _)| *known == copy) {
        return Ok(false);
    }
    let entries = project.sources.includes.iter().flat_map(fs::read_dir).flatten().flatten();
    let found = entries
        .map(|entry| entry.path())
        .find(|path| path.file_name().is_some_and(|file| file.eq_ignore_ascii_case(name)));
    let Some(path) = found else { return Ok(false) };
    context.note(format_args!("there is no file {name}, so {} is included", path.display()));
    project.renamed_includes.push((copy, read_text(&path)?));
    Ok(true)
}

/// Inspects the design with the models of the vendor that has most of its missing modules. `None`
/// if no vendor has any.
fn with_vendor(
    simulator: &dyn Simulator,
    project: &mut Project,
    rejection: &Rejection,
) -> Result<Option<Inspection>> {
    let is_missing = |cell: &str| rejection.missing_modules.iter().any(|(name, _)| name == cell);
    let count = |vendor| models(vendor).filter(|(cell, _)| is_missing(cell)).count();
    let most = VENDORS.into_iter().map(count).max().unwrap_or(0);
    project.has_internal_oscillator =
        rejection.missing_modules.iter().any(|(name, _)| name.contains("OSC"));
    let mut first = None;
    for vendor in VENDORS.into_iter().filter(|vendor| most > 0 && count(vendor) == most) {
        project.vendor = vendor;
        match inspect(simulator, project)? {
            Ok(tops) => return Ok(Some(Ok(tops))),
            Err(rejection) => first = first.or(Some((vendor, rejection))),
        }
    }
    Ok(first.map(|(vendor, rejection)| {
        project.vendor = vendor;
        Err(rejection)
    }))
}

/// The message for a design with undefined modules, which has a stub for each.
fn missing_modules(
    simulator: &dyn Simulator,
    project: &Project,
    rejection: Rejection,
) -> Result<String> {
    let mut missing = rejection.missing_modules;
    missing.sort_by(|(name, _), (other, _)| name.cmp(other));
    missing.dedup_by(|(name, _), (other, _)| name == other);
    let places =
        Vec::from_iter(missing.iter().map(|(name, place)| format!("{name} (used at {place})")));
    let mut message = format!(
        "no source defines {}, and there is no model of that name; add the file that defines it. \
         For generated IP, that is the Verilog that the vendor's tool writes. Or fill in a stub, \
         and correct the directions and widths of its ports:",
        places.join(", ")
    );
    // The simulator names the ports that an empty module lacks, but not the module. So the other
    // modules get every port that any of them lacks.
    let lacking = |empty: Option<&str>, all: &Rejection| -> Result<Rejection> {
        let nothing = Rejection::default();
        let stubs = missing
            .iter()
            .map(|(name, _)| stub(name, if Some(&**name) == empty { &nothing } else { all }));
        project.write(&vec![("stubs.sv".into(), stubs.collect::<Vec<_>>().join("\n"))])?;
        Ok(simulator.inspect(project, Some(&project.path("stubs.sv")))?.err().unwrap_or_default())
    };
    let all = lacking(None, &Rejection::default())?;
    for (name, _) in missing.iter().take(MAX_STUBS) {
        message += &format!("\n{}", stub(name, &lacking(Some(name), &all)?)).replace('\n', "\n  ");
    }
    Ok(message)
}

/// An empty module with the ports and parameters that `lacking` names.
fn stub(name: &str, lacking: &Rejection) -> String {
    let list = |names: &[String], declare: &dyn Fn(&str) -> String| {
        let distinct =
            names.iter().enumerate().filter(|&(index, name)| !names[..index].contains(name));
        Vec::from_iter(distinct.map(|(_, name)| format!("\n    {}", declare(name)))).join(",")
    };
    let ports = list(&lacking.unknown_ports, &|port| {
        let lower = port.to_lowercase();
        let is_output =
            ["out", "lock"].iter().any(|part| lower.replace("clock", "").contains(part))
                || lower.starts_with('q')
                || ["o", "do", "c0", "c1", "c2"].contains(&lower.as_str());
        format!("{} {port}", if is_output { "output" } else { "input " })
    });
    let parameters =
        match list(&lacking.unknown_parameters, &|name| format!("parameter {name} = 0")) {
            none if none.is_empty() => none,
            some => format!("#({some}\n) "),
        };
    format!("module {name} {parameters}({ports}\n);\nendmodule")
}
