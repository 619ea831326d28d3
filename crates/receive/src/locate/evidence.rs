//! What speaks for some signals being a link.

use std::collections::HashMap;

// What syncs weigh. Words and pixels are held against each other, so it is the same for both.
pub(super) const HS_POINTS: f64 = 1.0;
pub(super) const STEADY_HS_POINTS: f64 = 2.0;
pub(super) const VS_POINTS: f64 = 1.0;

/// Observations, each with how much it weighs.
#[derive(Debug, Clone, Default)]
pub(super) struct Evidence {
    pub points: f64,
    pub said: Vec<String>,
    pub has_syncs: bool,
}

impl Evidence {
    /// Adds what `says` says, if it `holds`.
    pub fn add(&mut self, holds: bool, points: f64, says: impl FnOnce() -> String) {
        if holds {
            self.points += points;
            self.said.push(says());
        }
    }
}

pub(super) fn bonus(applies: bool, points: f64) -> f64 {
    if applies { points } else { 0.0 }
}

/// The grid that two times are both on.
pub(super) fn gcd(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { gcd(b, a % b) }
}

/// The `ranks` of some signals, each with the stem of its name. In a family of up to `most` with
/// one stem, all get the best rank, so that a dead lane goes with the others of its name.
pub(super) fn best_of_family<R: Copy + PartialOrd>(ranks: Vec<(String, R)>, most: usize) -> Vec<R> {
    let mut families: HashMap<&str, (R, usize)> = HashMap::new();
    for (stem, rank) in &ranks {
        let (best, count) = families.entry(stem).or_insert((*rank, 0));
        *best = if *rank > *best { *rank } else { *best };
        *count += 1;
    }
    let shared = |(stem, rank): &(String, R)| match families[&**stem] {
        (best, count) if count <= most => best,
        _ => *rank,
    };
    ranks.iter().map(shared).collect()
}
