//! | Code | The screen | The cause | The fix |
//! |---|---|---|---|
//! | `incomplete` | | The name of a signal that was not judged suits a role, and the signal would break a rule in that role: a warning | Name the right signal with the flag for that role |

use lvdssim_link::OptionSyntax;

use crate::finding::{Code, Finding, Severity};
use crate::power::probe::Probe;

/// A signal that was not chosen for a role, though it may be the right one.
pub(in crate::power) struct Doubt<'a> {
    /// The signal that was not judged.
    pub rival: &'a Probe,
    /// The signal that was judged in its place, if any.
    pub judged: Option<&'a Probe>,
    /// The summary of a finding that the rival would cause in the role. `None` if the rival had too
    /// many pulses to be judged.
    pub fault: Option<String>,
}

pub(in crate::power) fn check(doubt: &Doubt, syntax: OptionSyntax) -> Finding {
    let rival = doubt.rival;
    let option = rival.role.option();
    let (instead, or_none) = match doubt.judged {
        Some(judged) => (format!("{} was judged in its place", judged.path), String::new()),
        None => (
            "it was not judged".to_owned(),
            format!(", or give {}", syntax.with_value(&option, "none")),
        ),
    };
    let why = match &doubt.fault {
        Some(fault) => format!("If {} is the right signal, {fault}", rival.argument()),
        None => format!("The signal {} has too many pulses to be stored", rival.path),
    };
    let summary = format!("{} may be the {} signal, but {instead}", rival.argument(), rival.name);
    // Next to a pin with the documented name, a name like `backlight_on` is usually only the
    // request to the sequencer.
    let is_settled = doubt.judged.is_some_and(|pin| !pin.is_guess() && !rival.is_nearer_than(pin));
    let severity = if is_settled { Severity::Note } else { Severity::Warning };
    Finding::new(Code::Incomplete, severity, summary)
        .with_fix(format!("name the right signal with {}{or_none}", syntax.option(&option)))
        .with_detail(why)
        .on_signals([&rival.path])
}
