//! Sorts the candidates of one tap, and finds those that may be further links.

use std::collections::HashSet;

use lvdssim_wave::Wire;

use super::candidate::Candidate;
use crate::locate::bus::SEPARATORS;
use crate::locate::other::{MatchBasis, Other};
use crate::names::{self, Word};
use crate::tap::Tap;

fn wires(candidate: &Candidate) -> impl Iterator<Item = Wire> {
    candidate.pins.data().iter().flat_map(|pin| pin.wires())
}

/// Sorts `candidates`, the best first.
pub(super) fn sort(candidates: &mut [Candidate]) {
    candidates.sort_by(|a, b| b.rank.cmp(&a.rank).then(b.agreement.total_cmp(&a.agreement)));
}

/// The `candidates` after the first that may be separate links.
pub(crate) fn of(candidates: &[Candidate]) -> Vec<Other> {
    let Some((best, others)) = candidates.split_first() else { return Vec::new() };
    let mut taken: HashSet<Wire> = wires(best).collect();
    let mut rivals = Vec::new();
    for other in others.iter().filter(|other| other.may_rival) {
        let [name, other_name] =
            [best, other].map(|each| each.pins.place().rsplit(SEPARATORS).next());
        let [scope, other_scope] = [best, other].map(|each| each.pins.scope());
        let is_nested = scope.starts_with(other_scope) || other_scope.starts_with(scope);
        // A test bench may delay the design's input, to compare it with the output.
        let is_design_output = other.rank.is_named_as_output
            && !best.rank.is_named_as_output
            && other_scope.strip_prefix(scope).is_some_and(is_design);
        // An earlier stage of a pipeline may have a different picture. It has a lower rank, so it
        // does not count here.
        let is_likely = names::says_model(other.pins.place())
            || name == other_name && !is_nested
            || is_design_output
            || best.rank == other.rank;
        if (best.pins.tap == Tap::Words || is_likely)
            && !wires(other).any(|wire| taken.contains(&wire))
        {
            taken.extend(wires(other));
            let basis = if is_likely { MatchBasis::NamedClock } else { MatchBasis::Loose };
            rivals.push(Other { pins: other.pins.clone(), basis, is_spare: false });
        }
    }
    rivals
}

/// True if `inner`, the end of a path, is a single scope that is named as the design under test.
fn is_design(inner: &str) -> bool {
    inner.matches(SEPARATORS).count() == 1 && names::says(inner, &[Word::Design])
}
