//! Finds the settings under which a design compiles, and explains the failure if there are none.

use std::fs;

use anyhow::{Result, bail, ensure};

use super::compile_error::compile_error;
use super::port::Top;
use super::project::{Project, VENDORS, models};
use super::simulator::{Rejection, Simulator};
use super::sources::read_text;
use super::stubs;
use crate::context::Context;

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
            return Err(compile_error(&rejection, &project.sources));
        }
        Err(rejection) => bail!(stubs::message(simulator, project, rejection.missing_modules)?),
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
    project.sources.other_inputs.extend(simulator.files_read(project)?);
    Ok(top)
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
    project.sources.other_inputs.push(path);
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
