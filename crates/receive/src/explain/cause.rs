//! A cause, with the name by which it is listed beside others that fit.

use crate::finding::{Code, Finding};

pub(super) struct Cause {
    pub name: String,
    pub finding: Finding,
}

impl Cause {
    pub fn new(code: Code, name: String, message: String) -> Cause {
        Cause { name, finding: Finding::error(code, message) }
    }
}
