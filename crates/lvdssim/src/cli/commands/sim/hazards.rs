//! Finds the parts of a Verilog design that a simulator may run differently than the chip does.
//!
//! | Code | The screen | The cause | The fix |
//! |---|---|---|---|
//! | `race` | It may differ from the simulation in any way | A clocked block assigns with `=`, and another clocked block reads the result: a warning | Assign with `<=` |

use std::collections::{HashMap, HashSet};

use anyhow::{Result, bail};
use lvdssim_receive::{Code, Report, Severity};

use super::log::{cell, unmodeled_error};
use super::port::Top;
use super::project::Project;
use super::simulator::{Block, netlist};

const MAX_LISTED_RACES: usize = 4;
/// In a model, the instance of `lvdssim_unknown` for an output has this prefix and the output's name.
const UNKNOWN_OUTPUT: &str = ".model_unknown_";

pub enum Hazards {
    NotChecked,
    /// Each variable that has a race, with the place of its assignment.
    Races(Vec<String>),
}

impl Hazards {
    /// Fails if the design uses an output that its cell's model lacks.
    pub fn find(project: &Project, top: &Top) -> Result<Hazards> {
        if project.sources.verilog.is_empty() {
            return Ok(Hazards::Races(Vec::new()));
        }
        let Some(blocks) = netlist(project, top)? else { return Ok(Hazards::NotChecked) };
        let design = Design::new(&blocks);
        design.refuse_unknown_outputs(project, top)?;
        Ok(Hazards::Races(design.races()))
    }

    /// Adds the races to `report` as a warning, or as a note if it `allows_races`.
    pub fn add_to(&self, report: &mut Report, allows_races: bool) {
        let races = match self {
            Hazards::NotChecked => {
                let note = "the design was not checked for races, because that needs a Verilator \
                            that can read it";
                return report.notes.push(note.into());
            }
            Hazards::Races(races) if races.is_empty() => return,
            Hazards::Races(races) => races,
        };
        let (listed, unlisted) = races.split_at(races.len().min(MAX_LISTED_RACES));
        let more = (!unlisted.is_empty()).then(|| format!(", and {} more", unlisted.len()));
        let summary = format!(
            "the chip may differ from this simulation, because a clocked block assigns with `=`, \
             and another clocked block reads the result: {}{}",
            listed.join(", "),
            more.unwrap_or_default()
        );
        let fix = "assign with `<=` there, or give --allow-races if the link does not depend on it";
        let severity = if allows_races { Severity::Note } else { Severity::Warning };
        report.insert_finding(Code::Race, severity, summary, fix.into());
    }
}

struct Design<'a> {
    blocks: &'a [Block],
    /// For each variable, the blocks that read it or wait for it.
    users: HashMap<&'a str, Vec<&'a Block>>,
}

impl<'a> Design<'a> {
    fn new(blocks: &'a [Block]) -> Design<'a> {
        let mut users: HashMap<&str, Vec<&Block>> = HashMap::new();
        for block in blocks {
            for variable in HashSet::<&String>::from_iter(block.reads.iter().chain(&block.triggers))
            {
                users.entry(variable).or_default().push(block);
            }
        }
        Design { blocks, users }
    }

    fn users(&self, variable: &str) -> impl Iterator<Item = &'a Block> {
        self.users.get(variable).into_iter().flatten().copied()
    }

    /// `variable`, and each variable that follows it through the blocks that `passes` selects.
    fn reach(&self, variable: &'a str, passes: impl Fn(&Block, &str) -> bool) -> HashSet<&'a str> {
        let mut reached = HashSet::from([variable]);
        let mut pending = vec![variable];
        while let Some(variable) = pending.pop() {
            let blocks = self.users(variable).filter(|block| passes(block, variable));
            let written = blocks.flat_map(|block| &block.writes).map(|write| &*write.variable);
            pending.extend(written.filter(|variable| reached.insert(variable)));
        }
        reached
    }

    /// A synthesis tool makes a register of a variable that a clocked block assigns with `=`. But a
    /// simulator may give another block the new value at the same edge.
    fn races(&self) -> Vec<String> {
        let is_data = |block: &Block, variable: &str| {
            // A clock that is made with `=` is no race. Neither is a shared loop counter.
            !block.triggers.iter().any(|trigger| trigger == variable)
                && !block.writes.iter().any(|write| write.is_blocking && write.variable == variable)
        };
        let is_logic = |block: &Block, variable: &str| {
            !block.is_clocked && block.reads.iter().any(|read| read == variable)
        };
        let mut races = Vec::new();
        let mut seen = HashSet::new();
        for writer in self.blocks.iter().filter(|block| block.is_clocked) {
            let is_sampled = |variable: &str| {
                self.users(variable).any(|reader| {
                    reader.is_clocked && !std::ptr::eq(reader, writer) && is_data(reader, variable)
                })
            };
            for write in &writer.writes {
                if write.is_blocking
                    && seen.insert(&write.variable)
                    && self.reach(&write.variable, is_logic).into_iter().any(is_sampled)
                {
                    let name = write.variable.rsplit('.').next().unwrap_or_default();
                    races.push(format!("{name} at {}", write.place));
                }
            }
        }
        // Each instance of a module has the same races.
        races.sort();
        races.dedup();
        races
    }

    /// Such an output is `x`, which Verilator would take for 0.
    fn refuse_unknown_outputs(&self, project: &Project, top: &Top) -> Result<()> {
        let is_used = |variable: &str| {
            top.ports.iter().any(|port| port.name == variable)
                || self.users(variable).any(|block| !block.triggers.is_empty())
        };
        for write in self.blocks.iter().flat_map(|block| &block.writes) {
            if let Some((path, rest)) = write.variable.split_once(UNKNOWN_OUTPUT)
                && let Some(output) = rest.strip_suffix(".level")
                && self.reach(&write.variable, |_, _| true).into_iter().any(is_used)
            {
                let setting = if project.strict_cells { ", with --strict-cells," } else { "" };
                bail!(unmodeled_error(&format!("{}: the output {output}{setting}", cell(path))));
            }
        }
        Ok(())
    }
}
