//! The fix that the rules about a pair's levels share.

use crate::eye::measure::facts::Facts;
use crate::eye::measure::wires::Mismatch;

/// The `usual` fix, unless the wires of the pair clearly do not mirror each other.
pub(super) fn on_levels(facts: &Facts, usual: &str) -> String {
    match &facts.wires.mismatch {
        Some(Mismatch::Constant(wire)) => {
            format!("{wire} does not toggle, so check its pad, its wire and its probe")
        }
        Some(Mismatch::Together) => {
            "P and N change together, so look for an open wire or a short between them".into()
        }
        None => usual.into(),
    }
}
