//! What speaks for some signals being a link.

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
