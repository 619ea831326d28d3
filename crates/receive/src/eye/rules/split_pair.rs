//! | Code | The screen | The cause | The fix |
//! |---|---|---|---|
//! | `incomplete` | | One wire of an analog pair is judged alone, and another trace seems to be its other wire but is late, early or stuck: a warning | Judge both with `--pair P,N`; check the wire and the probes' deskew |

use lvdssim_link::OptionSyntax;

use crate::eye::locate::partners::SplitPair;
use crate::finding::{Code, Finding};

pub(in crate::eye) fn check(
    SplitPair { wire, partner }: SplitPair,
    syntax: OptionSyntax,
) -> Finding {
    let summary = format!(
        "{wire} is judged as one wire, but {partner} seems to be the other wire of its pair and \
         does not mirror it, so the pair may have no eye"
    );
    let option = syntax.with_value("pair", format_args!("{wire},{partner}"));
    Finding::warning(Code::Incomplete, summary)
        .with_fix(format!("judge both with {option} (P first)"))
        .on_signals([wire, partner])
}
