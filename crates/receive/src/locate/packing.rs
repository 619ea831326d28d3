//! The words that a pixel bus is packed into. It has no mapping of its own, so any will do that
//! keeps the bits that the panel gets.

use lvdssim_link::{Channels, Mapping};

use crate::options::Options;
use crate::pins::{Packing, Pin};

/// The mapping for colors of `width` bits: the wanted one, unless that has more.
pub(super) fn mapping(width: usize, options: &Options) -> Mapping {
    let fitting = Mapping::all()
        .find(|fitting| usize::from(fitting.depth()) >= width)
        .unwrap_or(Mapping::VESA_30);
    options
        .wanted_mapping()
        .filter(|wanted| wanted.depth() <= fitting.depth())
        .unwrap_or(fitting.with_mirror(options.wants_mirror()))
}

/// The packing of a bus that is judged by itself.
pub(super) fn of_bus(rgb: &[Pin], options: &Options) -> Packing {
    let channels = if rgb.len() > 3 { Channels::Two } else { Channels::One };
    let width = rgb.iter().map(Pin::width).max().unwrap_or(0);
    Packing { mapping: mapping(width, options), channels, de_low: options.wants_de_low() }
}
