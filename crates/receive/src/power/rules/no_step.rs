//! | `incomplete` | | The capture shows no step of the sequence | Capture from before VDD rises until after it falls |

use crate::finding::{Code, Finding};
use crate::power::measure::facts::Facts;
use crate::power::report::{Row, Status};

pub(super) fn judge(facts: &Facts, rows: &[Row]) -> Option<Finding> {
    let message = "the capture shows no step of the power sequence; start it before VDD rises, \
                   and end it after VDD falls";
    // If signals are `x`, a longer capture would not help.
    let is_empty =
        facts.unreadable.is_empty() && rows.iter().all(|row| row.status == Status::NotMeasured);
    is_empty.then(|| Finding::error(Code::Incomplete, message.into()))
}
