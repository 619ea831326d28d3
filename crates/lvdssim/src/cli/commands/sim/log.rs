//! What a running simulation prints. The bench and the cell models print lines that start with
//! `lvdssim:`, then a kind, then the path of the model if a model prints it.

use std::collections::BTreeMap;

use super::bench;

/// The lines that the simulators print for every run.
const ROUTINE: [&str; 6] =
    ["VCD info:", "VCD warning:", "using existing file", "%Warning: $dumpvar", "- ", "Aborting..."];

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum State {
    PllInReset,
    PllWithoutInput,
    PllWithoutFeedback,
    /// A serializer, a divider or a clock gate is in reset.
    InReset,
}

#[derive(Debug, Default)]
pub struct Log {
    /// A recent time of the simulation.
    pub time_ps: u64,
    /// The models that are not running, by their paths.
    stopped: BTreeMap<String, State>,
    /// The input frequency that the first PLL's parameters state, divided by the measured one.
    pub stated_over_measured: Option<f64>,
    /// True if the design has called `$error`. Only Icarus continues after that.
    pub has_error: bool,
    /// The first feature that a design uses but a model lacks.
    pub unmodeled: Option<String>,
    /// The vendors' rules that the design breaks, each with the first cell that breaks it.
    pub warnings: Vec<(String, String)>,
}

impl Log {
    /// Records a line. Returns it if it is the design's own output, which the user should see.
    pub fn add<'a>(&mut self, line: &'a str) -> Option<&'a str> {
        let Some(record) = line.strip_prefix("lvdssim:") else {
            self.has_error |= line.starts_with("ERROR: ");
            let is_routine = ROUTINE.iter().any(|start| line.trim_start().starts_with(start));
            return (!is_routine && self.unmodeled.is_none()).then_some(line);
        };
        let mut fields = record.splitn(3, ' ');
        let (kind, path, text) =
            (fields.next()?, fields.next()?, fields.next().unwrap_or_default().trim());
        match kind {
            "time" => self.time_ps = path.parse().ok()?,
            "stated" if self.stated_over_measured.is_none() => {
                let (stated, measured) = text.split_once(' ')?;
                self.stated_over_measured =
                    Some(stated.parse::<f64>().ok()? / measured.parse::<f64>().ok()?);
            }
            "unmodeled" if self.unmodeled.is_none() => {
                self.unmodeled = Some(format!("{}: {text}", cell(path)));
            }
            "warning" if self.warnings.iter().all(|(_, known)| known != text) => {
                self.warnings.push((cell(path), text.into()));
            }
            "state" => {
                let state = match text {
                    "pll-reset" => State::PllInReset,
                    "no-input" => State::PllWithoutInput,
                    "no-feedback" => State::PllWithoutFeedback,
                    "reset" => State::InReset,
                    _ => {
                        self.stopped.remove(path);
                        return None;
                    }
                };
                self.stopped.insert(path.into(), state);
            }
            _ => {}
        }
        None
    }

    /// The stopped cell that is most likely to have stopped the others.
    pub fn first_stopped(&self) -> Option<(String, State)> {
        let (path, &state) = self.stopped.iter().min_by_key(|&(_, state)| state)?;
        Some((cell(path), state))
    }
}

/// The error for a design that uses a `feature` that a model lacks.
pub fn unmodeled_error(feature: &str) -> String {
    format!(
        "{feature} is not modeled, so the design cannot be simulated; avoid that feature, or add a \
         file with another model of the cell"
    )
}

/// The path of a cell within the design, from a path that goes on into the cell's model.
pub fn cell(path: &str) -> String {
    let inside =
        path.split_once(&format!("{}.dut.", bench::MODULE)).map_or(path, |(_, inside)| inside);
    inside.split_once(".model_").map_or(inside, |(cell, _)| cell).into()
}
