//! What the rules of a pair's levels share.

use crate::eye::measure::facts::Facts;
use crate::eye::measure::wires::Mismatch;

/// The `usual` advice, unless one wire is plainly at fault.
pub(super) fn on_levels(facts: &Facts, usual: &str) -> String {
    match &facts.wires.mismatch {
        Some(Mismatch::Still(wire)) => {
            format!("{wire} does not move, so check its pad, its wire and its probe")
        }
        Some(Mismatch::Together) => {
            "P and N move together, so look for an open wire or a short between them".into()
        }
        None => usual.into(),
    }
}
