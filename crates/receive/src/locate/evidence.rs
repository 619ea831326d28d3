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

/// The `points` of some signals, each with the stem of its name. In a family of up to `most` with
/// one stem, all get the best's, so that a dead lane goes with the others of its name.
pub(super) fn by_family(points: Vec<(String, f64)>, most: usize) -> Vec<f64> {
    let mut families: HashMap<&str, (f64, usize)> = HashMap::new();
    for (stem, own) in &points {
        let (best, count) = families.entry(stem).or_default();
        (*best, *count) = (best.max(*own), *count + 1);
    }
    let shared = |(stem, own): &(String, f64)| match families[&**stem] {
        (best, count) if count <= most => best,
        _ => *own,
    };
    points.iter().map(shared).collect()
}
