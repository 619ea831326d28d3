//! | `incomplete` | | A signal that was not judged has a name that suits a role, and would break a rule in it: a warning | Say which signal has the role, with its flag |

use crate::finding::{Code, Finding, Severity};
use crate::power::probe::Probe;

pub(in crate::power) struct Doubt<'a> {
    /// The signal that was not judged.
    pub rival: &'a Probe,
    /// The signal that was judged in its place, if any.
    pub judged: Option<&'a Probe>,
    /// What would be wrong with the rival in the role. `None` if it had too many pulses to tell.
    pub fault: Option<String>,
}

pub(in crate::power) fn judge(doubt: &Doubt) -> Finding {
    let (rival, flag) = (doubt.rival, doubt.rival.role.flag());
    let (instead, or_none) = match doubt.judged {
        Some(judged) => (format!("{} was judged in its place", judged.path), String::new()),
        None => ("it was not judged".to_owned(), format!(", or give {flag} none")),
    };
    let why = match &doubt.fault {
        Some(fault) => format!("If it is, {fault}"),
        None => "It has too many pulses to keep".to_owned(),
    };
    let message = format!(
        "{} may be the {} signal, but {instead}; say which is with {flag}{or_none}. {why}",
        rival.argument(),
        rival.name
    );
    // Beside a pin with the documented name, a `backlight_on` is most often the request to light it.
    let is_settled = doubt.judged.is_some_and(|pin| !pin.is_guess() && !rival.is_nearer_than(pin));
    let severity = if is_settled { Severity::Note } else { Severity::Warning };
    Finding::new(Code::Incomplete, severity, message)
}
