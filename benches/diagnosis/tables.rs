//! Prints the results and their targets as Markdown tables.

use std::collections::BTreeSet;
use std::fmt;

use crate::case::MAX_FAULTS;
use crate::faults::Fault;
use crate::pictures::Kind;
use crate::scoring::Outcome;

const FIRST_TRUE: Target = Target::AtLeast { percent: 99 };
const ALL_NAMED: Target = Target::AtLeast { percent: 98 };
const INVENTED: Target = Target::AtMost { percent: 1 };

const COLUMNS: &str = "Faulty cases | First finding true | All faults named | Cause invented \
                       | False passes |";

#[derive(Clone, Copy)]
enum Target {
    AtLeast { percent: usize },
    AtMost { percent: usize },
    Never,
}

impl Target {
    fn is_met(self, share: Share) -> bool {
        match self {
            Target::AtLeast { percent } => 100 * share.count >= percent * share.of,
            Target::AtMost { percent } => 100 * share.count <= percent * share.of,
            Target::Never => share.count == 0,
        }
    }
}

impl fmt::Display for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Target::AtLeast { percent } => write!(f, "{percent}% or more"),
            Target::AtMost { percent } => write!(f, "at most {percent}%"),
            Target::Never => f.write_str("none"),
        }
    }
}

/// `count` out of `of` cases.
#[derive(Clone, Copy)]
struct Share {
    count: usize,
    of: usize,
}

impl Share {
    fn new(outcomes: &[&Outcome], counts: impl Fn(&Outcome) -> bool) -> Share {
        Share {
            count: outcomes.iter().filter(|outcome| counts(outcome)).count(),
            of: outcomes.len(),
        }
    }
}

impl fmt::Display for Share {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.of {
            0 => f.write_str("-"),
            of => write!(f, "{:.1}%", 100.0 * self.count as f64 / of as f64),
        }
    }
}

/// Returns true if all targets are met. Without `expect`, only false alarms have a target.
/// With `credits_twins`, a target that is missed only because of twins counts as met.
pub fn print_totals(outcomes: &[Outcome], expect: bool, credits_twins: bool) -> bool {
    let (clean, faulty): (Vec<_>, Vec<_>) = outcomes.iter().partition(|outcome| outcome.is_clean);
    let share = |counts: fn(&Outcome) -> bool, of_twin: bool| {
        [
            Share::new(&faulty, counts),
            Share::new(
                &faulty,
                |outcome| if outcome.twin.is_some() { of_twin } else { counts(outcome) },
            ),
        ]
    };
    let rows = [
        ("First finding true", share(Outcome::first_is_true, true), FIRST_TRUE, expect),
        ("All faults named", share(Outcome::names_all, true), ALL_NAMED, expect),
        ("Cause invented", share(Outcome::invents, false), INVENTED, expect),
        ("False passes", [Share::new(&faulty, Outcome::is_false_pass); 2], Target::Never, expect),
        ("False alarms", [Share::new(&clean, Outcome::is_false_alarm); 2], Target::Never, true),
    ];
    println!(
        "| Figure | Cases | Share | Target | With twins counted as right |\n|---|--:|--:|---|--:|"
    );
    let mut all_met = true;
    for (name, [share, lenient], target, has_target) in rows {
        let is_missed = has_target && !target.is_met(share);
        let target_with_twins_met = target.is_met(lenient);
        let target = if has_target { target.to_string() } else { String::new() };
        let missed = if is_missed { ", **missed**" } else { "" };
        println!(
            "| {name} | {} of {} | {share} | {target}{missed} | {lenient} |",
            share.count, share.of
        );
        all_met &= !is_missed || credits_twins && target_with_twins_met;
    }
    all_met
}

/// The faulty cases by picture, by the number of faults, and by fault. Twins count as wrong.
pub fn print_breakdowns(outcomes: &[Outcome]) {
    let faulty = |belongs: &dyn Fn(&Outcome) -> bool| -> Vec<&Outcome> {
        outcomes.iter().filter(|outcome| !outcome.is_clean && belongs(outcome)).collect()
    };

    println!("\n| Picture | {COLUMNS}\n|---|--:|--:|--:|--:|--:|");
    for kind in Kind::ALL {
        println!("| {kind:?} | {}", cells(&faulty(&|outcome| outcome.case.kind == kind)));
    }

    println!("\n| Faults injected | {COLUMNS}\n|---|--:|--:|--:|--:|--:|");
    for count in 1..=MAX_FAULTS {
        println!("| {count} | {}", cells(&faulty(&|outcome| outcome.case.faults.len() == count)));
    }

    println!("\n| Fault that shows | {COLUMNS} This fault named |\n|---|--:|--:|--:|--:|--:|--:|");
    let kinds: BTreeSet<_> =
        outcomes.iter().flat_map(|outcome| &outcome.showing).map(Fault::kind).collect();
    for kind @ (code, variant) in kinds {
        let cases = faulty(&|outcome| outcome.showing.iter().any(|fault| fault.kind() == kind));
        let named = Share::new(&cases, |outcome| {
            outcome.showing.iter().any(|fault| fault.kind() == kind && outcome.describes(fault))
        });
        let variant = variant.map(|variant| format!(", {variant}")).unwrap_or_default();
        println!("| `{code}`{variant} | {} {named} |", cells(&cases));
    }
}

/// The cells under [`COLUMNS`].
fn cells(faulty: &[&Outcome]) -> String {
    format!(
        "{} | {} | {} | {} | {} |",
        faulty.len(),
        Share::new(faulty, Outcome::first_is_true),
        Share::new(faulty, Outcome::names_all),
        Share::new(faulty, Outcome::invents),
        Share::new(faulty, Outcome::is_false_pass).count,
    )
}
