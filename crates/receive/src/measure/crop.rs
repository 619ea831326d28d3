//! Which part of the expected picture a frame of the wrong size carries.

use lvdssim_link::Picture;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Crop {
    /// The position in the picture of the frame's first pixel. It is negative if the frame is
    /// larger than the picture, and starts before it.
    left: i32,
    top: i32,
    /// True if the frame has only every second column.
    pub skips_columns: bool,
}

impl Crop {
    /// The usual ways in which a frame of `size` is taken from a picture of the size `whole`, the
    /// most usual first. `has_half_total` is true if the blanking is halved like the width.
    pub fn candidates(size: (u32, u32), whole: (u32, u32), has_half_total: bool) -> Vec<Crop> {
        let ends = |part: u32, all: u32| [0, all as i32 - part as i32];
        let mut crops = Vec::new();
        for top in ends(size.1, whole.1) {
            crops.extend(ends(size.0, whole.0).map(|left| Crop {
                left,
                top,
                skips_columns: false,
            }));
            if 2 * size.0 == whole.0 {
                crops.extend([0, 1].map(|left| Crop { left, top, skips_columns: true }));
            }
        }
        if has_half_total {
            crops.sort_by_key(|crop| !crop.skips_columns);
        }
        crops
    }

    /// The pixel of `whole` that the frame has at (x, y).
    pub fn pixel(self, whole: &Picture, (x, y): (u32, u32), depth: u8) -> [u16; 3] {
        let x = if self.skips_columns { x.saturating_mul(2) } else { x };
        whole.pixel(x.wrapping_add_signed(self.left), y.wrapping_add_signed(self.top), depth)
    }
}
