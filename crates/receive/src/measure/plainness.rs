//! Regularities of a picture. Each of them hides some faults of a link.

use lvdssim_link::Picture;

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Plainness {
    /// True if every color value has all bits 0 or all bits 1.
    pub is_saturated: bool,
    /// True if every color value is one pair of bits repeated: 0x00, 0x55, 0xaa or 0xff.
    pub repeats_pairs: bool,
    /// True if red, green and blue are equal in every pixel.
    pub is_gray: bool,
    /// True if the pixels of each line are equal in pairs, so that two channels send the same data.
    pub is_doubled: bool,
    /// True if each line has a single color.
    pub is_flat: bool,
}

impl Plainness {
    /// The regularities that both pictures have.
    pub fn shared_with(self, other: Plainness) -> Plainness {
        Plainness {
            is_saturated: self.is_saturated && other.is_saturated,
            repeats_pairs: self.repeats_pairs && other.repeats_pairs,
            is_gray: self.is_gray && other.is_gray,
            is_doubled: self.is_doubled && other.is_doubled,
            is_flat: self.is_flat && other.is_flat,
        }
    }

    /// Each test ends at the first line that fails it. In a detailed picture, that is the first
    /// line.
    pub fn of(picture: &Picture) -> Plainness {
        let row = |y: u32| picture.row(y).rgb;
        let all = |test: &dyn Fn(&[u8]) -> bool| {
            (0..picture.size().1).all(|y| y > 0 && row(y) == row(y - 1) || test(row(y)))
        };
        let repeats = |bits: u32| {
            all(&|row| {
                row.iter().fold(0, |diff, pixel| diff | pixel ^ pixel.rotate_left(bits)) == 0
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
