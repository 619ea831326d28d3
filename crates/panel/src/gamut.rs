//! Triangles in the CIE 1931 chromaticity diagram.

/// A color's x and y.
pub(crate) type Chromaticity = [f64; 2];

/// The colors that can be mixed from three primaries. The corners may be in clockwise or
/// counterclockwise order.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Triangle(pub(crate) [Chromaticity; 3]);

impl Triangle {
    pub(crate) fn area(self) -> f64 {
        signed_area(&self.0).abs()
    }

    /// The amount of each primary, measured as X + Y + Z, in one unit of `color`. These are
    /// barycentric coordinates, so an amount is negative if `color` is outside the triangle.
    pub(crate) fn mix(self, color: Chromaticity) -> [f64; 3] {
        [0, 1, 2].map(|corner| {
            let mut part = self.0;
            part[corner] = color;
            signed_area(&part) / signed_area(&self.0)
        })
    }

    /// True if `color` is inside the triangle and not on an edge.
    pub(crate) fn surrounds(self, color: Chromaticity) -> bool {
        self.mix(color).iter().all(|&amount| amount > 1e-9)
    }

    /// The area of the intersection of both triangles. It clips `other` at each edge of `self` in
    /// turn.
    pub(crate) fn shared_area(self, other: Triangle) -> f64 {
        let mut outline = other.0.to_vec();
        for corner in 0..3 {
            let mut kept = Vec::new();
            for (from, to) in edges(&outline) {
                let [before, after] = [from, to].map(|point| self.mix(point)[corner]);
                if before >= 0.0 {
                    kept.push(from);
                }
                if (before >= 0.0) != (after >= 0.0) {
                    let fraction = before / (before - after);
                    kept.push([0, 1].map(|axis| from[axis] + fraction * (to[axis] - from[axis])));
                }
            }
            outline = kept;
        }
        signed_area(&outline).abs()
    }
}

fn edges(outline: &[Chromaticity]) -> impl Iterator<Item = (Chromaticity, Chromaticity)> {
    outline.iter().copied().zip(outline.iter().copied().cycle().skip(1))
}

/// Positive if `outline` runs counterclockwise.
fn signed_area(outline: &[Chromaticity]) -> f64 {
    edges(outline).map(|([x0, y0], [x1, y1])| x0 * y1 - x1 * y0).sum::<f64>() / 2.0
}
