//! | Code | The screen | The cause | The fix |
//! |---|---|---|---|
//! | `assumption` | | A choice had to be inferred, but `--no-guess` was given | State the choice with the flag that the message names |

use super::inputs::Inputs;
use super::verdict::Verdict;
use crate::assumption::Assumption;
use crate::finding::{Code, Finding};
use crate::options::Options;

/// A rule that depends on an inferred choice cannot fail, so it does not count as checked.
pub(super) fn check(inputs: &Inputs, verdict: &mut Verdict) {
    for code in inputs.assumptions().filter_map(|assumption| assumption.rule()) {
        verdict.assume(code);
    }
}

/// Adds an error to `findings` for each of `assumptions`, if `options` forbid guessing.
pub(crate) fn forbid(assumptions: &[Assumption], options: &Options, findings: &mut Vec<Finding>) {
    if !options.no_guess {
        return;
    }
    let error = |assumption: &Assumption| {
        let [no_guess, option] =
            ["no_guess", assumption.option].map(|name| options.syntax.option(name));
        Finding::error(Code::Assumption, format!("{assumption}, but {no_guess} forbids guessing"))
            .with_fix(format!("state {} with {option}", assumption.subject()))
    };
    let after_errors = findings.partition_point(|finding| finding.fails(false));
    findings.splice(after_errors..after_errors, assumptions.iter().map(error));
}
