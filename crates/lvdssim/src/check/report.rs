//! The result of a check.

use std::fmt;
use std::ops::Deref;

use lvdssim_receive::Options;
use serde::{Serialize, Serializer};

use crate::context::Remark;
use crate::summary;
use crate::terminal_text::without_styles;
use crate::ui::{self, Verbosity};
use crate::verdict::Verdict;

/// The result of a [`Check`](crate::Check).
///
/// It dereferences to the receiver's [report](lvdssim_receive::Report), which has `passes()`, the
/// `findings` and all that was measured. It displays as the text of `lvdssim check`, and serializes
/// as the JSON of that command.
#[derive(Debug, Clone)]
#[must_use = "the check may have failed; see `passes()`"]
#[non_exhaustive]
pub struct Report {
    /// The notes and warnings about the inputs and the settings.
    pub remarks: Vec<Remark>,
    pub(crate) checked: lvdssim_receive::Report,
    /// What the text calls the waveform.
    pub(crate) name: String,
    pub(crate) options: Options,
    /// The command that opens the view in GTKWave, if a view was written.
    pub(crate) view_command: Option<String>,
}

impl Report {
    pub(crate) fn styled_text(&self, verbosity: Verbosity) -> String {
        let mut text = summary::text(&self.name, &self.checked, &self.options, verbosity);
        if let Some(command) = &self.view_command
            && verbosity == Verbosity::Full
        {
            text += &format!("{}  {command}\n", ui::styled(ui::BOLD, "view"));
        }
        text
    }
}

impl Deref for Report {
    type Target = lvdssim_receive::Report;

    fn deref(&self) -> &Self::Target {
        &self.checked
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&without_styles(&self.styled_text(Verbosity::Full)))
    }
}

impl Serialize for Report {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        ui::Document::new(Some(Verdict::pass_if(self.passes())), &self.checked)
            .serialize(serializer)
    }
}
