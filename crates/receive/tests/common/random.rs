//! Random designs, for property tests.

use std::ops::Range;

use proptest::prelude::*;

use super::{Design, MAPPINGS, Pixel};

/// Designs with any mapping and number of channels. `axes` has the ranges for the four parts of a
/// line, in words, and for the four parts of a frame, in lines.
pub fn designs_within(
    axes: ([Range<u32>; 4], [Range<u32>; 4]),
    pixels: Vec<Pixel>,
    frames: Range<u32>,
) -> impl Strategy<Value = Design> {
    let link = (1..=2u32, 0..MAPPINGS.len(), 20.0..135.0);
    (axes, any::<Option<[bool; 2]>>(), link, 0..pixels.len(), frames, any::<bool>()).prop_map(
        move |(
            (across, down),
            syncs,
            (channels, mapping, link_mhz),
            pixel,
            frames,
            color_in_blanking,
        )| {
            let (across, mapping) = (across.map(|part| part * channels), MAPPINGS[mapping]);
            let pixel = pixels[pixel];
            Design {
                across,
                down,
                syncs,
                channels,
                mapping,
                pixel,
                frames,
                color_in_blanking,
                link_mhz,
            }
        },
    )
}
