//! How plain a picture is. Each way in which it is hides some faults.

use lvdssim_link::Picture;

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Plainness {
    /// Whether all bits of a color are alike, and whether all pairs of them are.
    pub is_saturated: bool,
    pub repeats_pairs: bool,
    pub is_gray: bool,
    /// Whether the two pixels of each link clock are alike, and whether all of each line are.
    pub is_doubled: bool,
    pub is_flat: bool,
}

impl Plainness {
    /// Each test ends at the first line that is not so, which in a rich picture is the first of all.
    pub fn of(picture: &Picture) -> Plainness {
        let row = |y: u32| picture.row(y).rgb;
        let all = |is_so: &dyn Fn(&[u8]) -> bool| {
            (0..picture.size().1).all(|y| y > 0 && row(y) == row(y - 1) || is_so(row(y)))
        };
        let repeats = |bits: u32| {
            all(&|row| {
                row.iter().fold(0, |unlike, pixel| unlike | pixel ^ pixel.rotate_left(bits)) == 0
            })
        };
        Plainness {
            is_saturated: repeats(1),
            repeats_pairs: repeats(2),
            is_gray: all(&|row| row.as_chunks().0.iter().all(|[r, g, b]| r == g && g == b)),
            is_doubled: all(&|row| {
                row.as_chunks::<6>().0.iter().all(|pair| pair[..3] == pair[3..])
            }),
            is_flat: all(&|row| row.iter().zip(row.iter().skip(3)).all(|(one, next)| one == next)),
        }
    }
}
