//! The message for a design with undefined modules, which has a stub for each.

use anyhow::Result;

use super::project::Project;
use super::simulator::{Rejection, Simulator};

const MAX_STUBS: usize = 3;

/// `missing` has the name of each undefined module, and a place that uses it.
pub fn message(
    simulator: &dyn Simulator,
    project: &Project,
    mut missing: Vec<(String, String)>,
) -> Result<String> {
    missing.sort_by(|(name, _), (other, _)| name.cmp(other));
    missing.dedup_by(|(name, _), (other, _)| name == other);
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
    // Newer versions of Verilator first report only those modules that have a `defparam`.
    let more = lacking(None, &all)?.missing_modules;
    if more.iter().any(|(name, _)| missing.iter().all(|(known, _)| known != name)) {
        return message(simulator, project, [missing, more].concat());
    }
    let places =
        Vec::from_iter(missing.iter().map(|(name, place)| format!("{name} (used at {place})")));
    let mut message = format!(
        "no source defines {}, and there is no model of that name; add the file that defines it. \
         For generated IP, that is the Verilog that the vendor's tool writes. Or fill in a stub, \
         and correct the directions and widths of its ports:",
        places.join(", ")
    );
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
