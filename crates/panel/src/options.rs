//! What a reader of panel files can be told beside the file's bytes.

use std::path::PathBuf;

use lvdssim_link::{Mapping, OptionSyntax};

/// What [`Panel::import_with`](crate::Panel::import_with) needs to read a device tree whole, and to
/// settle what it leaves open.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct ImportOptions {
    /// The folder that the file is in. Without one, no include is looked for.
    pub folder: Option<PathBuf>,
    /// More folders to look for includes in. Those of a kernel tree around the file need no naming.
    pub include_folders: Vec<PathBuf>,
    /// The display to take, by the name of its node or of one of its timings, a label or a `compatible`.
    pub display: Option<String>,
    /// The mapping to take for a display that is not known to be LVDS, or to have any mapping.
    pub mapping: Option<Mapping>,
    /// How messages name the options that would solve a problem.
    pub syntax: OptionSyntax,
}
