//! Signs that an EDID is not from an LVDS panel. Each is only a warning, since the modes are still
//! useful.

use lvdssim_link::Hertz;

use super::{BLOCK, VIDEO_INPUT};
use crate::NamedMode;

/// The offset of the version. The revision is the next byte.
const VERSION: usize = 0x12;

/// The fastest link clock that any known receiver accepts. It is the limit of THine's THC63LVD1024,
/// according to its Linux driver, `drivers/gpu/drm/bridge/thc63lvd1024.c`.
const FASTEST_CHANNEL: Hertz = Hertz(135_000_000);

/// A warning if the EDID names an interface. LVDS has no interface code, so an LVDS panel names
/// none.
pub(super) fn other_interface(base: &[u8; BLOCK]) -> Option<String> {
    // Before 1.4, and for an analog input, these bits mean other things.
    if base[VERSION] != 1 || base[VERSION + 1] < 4 || base[VIDEO_INPUT] & 0x80 == 0 {
        return None;
    }
    let (interface, display) = match base[VIDEO_INPUT] & 0x0f {
        1 => ("DVI", "a display"),
        2 | 3 => ("HDMI", "a display"),
        4 => ("MDDI", "a display"),
        5 => ("DisplayPort", "an eDP panel or a monitor"),
        _ => return None,
    };
    Some(format!(
        "byte 0x14 of the EDID says {interface}, so this is {display} that cannot take LVDS; \
         check its datasheet before you wire it"
    ))
}

/// A warning if any mode is too fast even on the maximum number of channels that it allows.
pub(super) fn too_fast(modes: &[NamedMode]) -> Option<String> {
    // Two channels send pixels in pairs.
    let is_odd = |named: &NamedMode| named.mode.size().0 % 2 == 1;
    let link_clock =
        |named: &NamedMode| Hertz(named.mode.pixel_clock().0 / if is_odd(named) { 1 } else { 2 });
    let mut too_fast = modes.iter().filter(|named| link_clock(named) > FASTEST_CHANNEL);
    let first = too_fast.next()?;
    let channels =
        if is_odd(first) { "the one channel that its odd width allows" } else { "two channels" };
    let others = match too_fast.count() {
        0 => String::new(),
        1 => "; one more mode is also too fast".into(),
        count => format!("; {count} more modes are also too fast"),
    };
    Some(format!(
        "mode {} is beyond what LVDS can carry: its link clock is {} on {channels}, and the \
         fastest receivers take about {FASTEST_CHANNEL}{others}",
        first.name,
        link_clock(first)
    ))
}
