//! Chooses how a pixel bus is packed into words. A pixel bus has no mapping, so any mapping works
//! that keeps the bits which the panel receives.

use lvdssim_link::{Channels, Mapping};

use crate::options::Options;
use crate::pins::{Packing, Pin};

/// The mapping for colors of `width` bits. This is the wanted mapping, unless that is deeper than
/// the colors need.
pub(super) fn mapping(width: usize, options: &Options) -> Mapping {
    let fitting = Mapping::all()
        .find(|fitting| usize::from(fitting.depth()) >= width)
        .unwrap_or(Mapping::VESA_30);
    options
        .wanted_mapping()
        .filter(|wanted| wanted.depth() <= fitting.depth())
        .unwrap_or(fitting.with_mirror(options.wants_mirror()))
}

/// The packing of a pixel bus that is judged alone.
pub(super) fn of_bus(rgb: &[Pin], options: &Options) -> Packing {
    let channels = if rgb.len() > 3 { Channels::Two } else { Channels::One };
    let width = rgb.iter().map(Pin::width).max().unwrap_or(0);
    Packing { mapping: mapping(width, options), channels, de_low: options.wants_de_low() }
}
