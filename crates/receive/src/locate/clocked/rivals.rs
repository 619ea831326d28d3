//! Putting the candidates of one tap in order, and which of them may be links beside the best.

use std::cmp::Ordering;
use std::collections::HashSet;

use lvdssim_wave::Wire;

use super::candidate::Candidate;
use crate::locate::bus::SEPARATORS;
use crate::locate::other::{Kinship, Other};
use crate::names;
use crate::tap::Tap;

fn wires(candidate: &Candidate) -> impl Iterator<Item = Wire> {
    candidate.pins.data().iter().flat_map(|pin| pin.wires())
}

/// The best first. Of two ways to read the same words, only the likelier is left.
pub(super) fn sort(candidates: &mut Vec<Candidate>) {
    let by_standing = |a: &Candidate, b: &Candidate| {
        b.standing.partial_cmp(&a.standing).unwrap_or(Ordering::Equal)
    };
    candidates.sort_by(|a, b| b.likelihood.total_cmp(&a.likelihood).then(by_standing(a, b)));
    let mut taken = HashSet::new();
    candidates.retain(|own| {
        let is_free = own.pins.tap != Tap::Words || !wires(own).any(|wire| taken.contains(&wire));
        taken.extend(wires(own).filter(|_| is_free));
        is_free
    });
    candidates.sort_by(by_standing);
}

/// Those after the first that may be links of their own.
pub(crate) fn of(candidates: &[Candidate]) -> Vec<Other> {
    let Some((best, others)) = candidates.split_first() else { return Vec::new() };
    let (mut taken, mut rivals): (HashSet<Wire>, _) = (wires(best).collect(), Vec::new());
    for other in others.iter().filter(|other| other.may_rival) {
        let [own, theirs] = [best, other].map(|each| each.pins.place().rsplit(SEPARATORS).next());
        let is_nested = [(best, other), (other, best)]
            .iter()
            .any(|(a, b)| b.pins.scope().starts_with(a.pins.scope()));
        // An earlier stage of a pipeline may well have another picture, but it stands lower.
        let stands_alike = best.standing.split_last().map(|own| own.1)
            == other.standing.split_last().map(|own| own.1);
        let is_likely =
            names::says_model(other.pins.place()) || own == theirs && !is_nested || stands_alike;
        if (best.pins.tap == Tap::Words || is_likely)
            && !wires(other).any(|wire| taken.contains(&wire))
        {
            taken.extend(wires(other));
            let kinship = if is_likely { Kinship::OwnClock } else { Kinship::Loose };
            rivals.push(Other { pins: other.pins.clone(), kinship, is_spare: false });
        }
    }
    rivals
}
