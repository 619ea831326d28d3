//! Statistical bounds on Gaussian noise.

/// Bounds on the noise are this many standard errors from their estimates. Chance exceeds that
/// about once in three million times.
pub(super) const STANDARD_ERRORS: f64 = 5.0;
/// Any set of samples counts as at least this many independent samples. Otherwise a slow drift,
/// such as the end of a discharge, would leave the noise unbounded.
pub(super) const MIN_INDEPENDENT: f64 = 16.0;

/// How many standard deviations the largest of this many samples of Gaussian noise can reach.
/// The square root is a little above the expected largest value, and the rest is a margin.
pub(super) fn peak_factor(samples: f64) -> f64 {
    (2.0 * samples.ln()).sqrt() + 1.5
}

/// The minimum and the maximum measured variance of this many independent samples, as a multiple of
/// the true variance. This is the Wilson-Hilferty approximation of the chi-squared quantiles.
pub(super) fn variance_ratios(independent: f64) -> [f64; 2] {
    let spread = 2.0 / (9.0 * independent.max(MIN_INDEPENDENT));
    [-STANDARD_ERRORS, STANDARD_ERRORS]
        .map(|errors| (1.0 - spread + errors * spread.sqrt()).powi(3))
}
