//! A possible cause of a wrong picture.

use crate::finding::Finding;

pub(super) struct Cause {
    /// A short noun phrase, which names this cause when it is listed as an alternative to another.
    pub name: String,
    pub finding: Finding,
}

impl Cause {
    pub fn new(name: impl Into<String>, finding: Finding) -> Cause {
        Cause { name: name.into(), finding }
    }
}
