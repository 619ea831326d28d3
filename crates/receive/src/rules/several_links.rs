//! | `several-links` | | The file has another link that sends other words, such as a model beside the design: a warning | Name the one that goes to the panel with `--lanes` or `--rgb`, or give its `--scope` |
//! | `several-links` | | Two more channels repeat the two that are judged, and no width is stated, so the link may have four: a warning | State the width with `--panel` or `--modeline`, or name the channels with `--lanes` |

use super::inputs::{Inputs, Rival};
use super::verdict::Verdict;
use crate::finding::{Code, Finding};
use crate::pins::Pins;
use crate::text;

pub(super) fn check(inputs: &Inputs, verdict: &mut Verdict) {
    if let Some([third, fourth]) = inputs.names.pins.and_then(|pins| pins.repeated_at.as_ref()) {
        let message = format!(
            "{third} and {fourth} repeat the two channels that are judged; if this is one link of \
             four channels, its picture is twice as wide: state the width with --panel or --modeline, \
             or name the channels with --lanes"
        );
        verdict.find(Finding::warning(Code::SeveralLinks, message));
    }
    let rivals = inputs.rivals;
    let Some(judged) = inputs.names.pins.filter(|_| !rivals.is_empty()) else { return };
    let fares = |Rival { pins, fault }: &Rival| match fault {
        Some(Finding { severity, code, message, .. }) => {
            let what = message.split(": ").next().unwrap_or_default();
            format!("the one at {} has the {severity} {code} ({what})", place(pins))
        }
        None => format!("the one at {} has no fault", place(pins)),
    };
    let message = format!(
        "the file has {} that send different words; the one at {} is judged here, and {}: name the \
         one that goes to the panel with {}, or give its --scope",
        text::count(rivals.len() as u64 + 1, "link"),
        place(judged),
        text::list(rivals.iter().map(fares)),
        judged.data_option()
    );
    verdict.find(Finding::warning(Code::SeveralLinks, message));
}

fn place(pins: &Pins) -> &str {
    &pins.data()[0].path
}
