//! What is known of a link besides its table.

use lvdssim_link::Mapping;

use crate::measure::lanes::FrameLanes;
use crate::measure::wiring::Wiring;
use crate::pins::{Order, PinSet};

pub(crate) struct Evidence<'a> {
    /// Where DE and blanking show the lanes to be.
    pub wiring: &'a Wiring,
    /// The mapping that the frame was read with.
    pub mapping: Mapping,
    /// Whether the panel wants its words mirrored.
    pub mirrored: bool,
    /// Whether another mapping would be a fault, and not just a better guess.
    pub mapping_is_firm: bool,
    /// How much of the order of the lanes is certain.
    pub order: Order,
    /// Whether the frame shows enough for a fault to be named. Some fault would fit any few lines.
    pub is_telling: bool,
    /// Whether the lanes and their mapping are the design's, and so can be at fault.
    pub has_lanes: bool,
    /// What the planes do as they are on the wire.
    pub lanes: &'a FrameLanes,
    /// Those whose levels are unknown.
    pub unknown: PinSet,
}
