//! The output of the rules.

use crate::finding::Finding;
use crate::power::report::Row;

#[derive(Default)]
pub(in crate::power) struct Verdict {
    /// One row for each limit of the panel.
    pub rows: Vec<Row>,
    pub findings: Vec<Finding>,
}
