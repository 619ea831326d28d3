//! | `incomplete` | | One wire of an analog pair is judged alone, and another trace seems to be its other wire but is late, early or stuck: a warning | Judge both with `--pair P,N`; check the wire and the probes' deskew |

use crate::eye::locate::partners::SplitPair;
use crate::finding::{Code, Finding};
use crate::text;

pub(in crate::eye) fn check(SplitPair { wire, partner }: SplitPair) -> Finding {
    let pair = text::shell_word(&format!("{wire},{partner}"));
    let message = format!(
        "{wire} is judged as one wire, but {partner} seems to be the other wire of its pair and does \
         not mirror it, so the pair may have no eye: judge both with --pair {pair} (P first)"
    );
    Finding::warning(Code::Incomplete, message)
}
