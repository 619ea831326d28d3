//! | Code | The screen | The cause | The fix |
//! |---|---|---|---|
//! | `pixel-shift` | The picture is shifted, and the part that leaves one edge comes back at the other | The whole pixel stream is late or early, as when a FIFO holds stale pixels | Empty the FIFO and restart the source in every vertical blanking |

use lvdssim_link::SLOTS;

use super::causes::geometry::Geometry;
use super::causes::pattern::Pattern;
use super::table::planes::Planes;
use super::table::source::{INSIDE, Placement, Source};
use crate::finding::{Code, Finding};
use crate::measure::lanes::FrameLanes;
use crate::text;

/// The columns that a shift uncovers have the end of the previous line, or the start of the next.
#[derive(Debug, Clone, Copy)]
pub(super) struct Wrap {
    /// The number of pixels by which the stream is late.
    late: i64,
    /// False if a pipeline delay could give the same columns.
    pub is_certain: bool,
}

impl Wrap {
    /// `planes` must have been read with the wiring of `pattern`, which has a horizontal shift.
    pub fn of(pattern: &Pattern, planes: Planes, lanes: &FrameLanes) -> Option<Wrap> {
        let geometry: Geometry = pattern.encoding.geometry;
        let width = planes.wanted.size.0;
        let direction = geometry.right.signum();
        let mut same_line_differs = false;
        let mut varies_along_line = false;
        let mut varies = false;
        for (channel, lanes) in pattern.sources.chunks(pattern.wiring.lanes).enumerate() {
            let placement = geometry.placements[channel];
            let same_line = Placement { x: placement.x + direction * width, ..placement };
            let neighbor = Placement { y: placement.y - direction, ..same_line };
            let first_slot = channel * pattern.wiring.lanes * SLOTS;
            // Bits with a further delay have blanking in some of these columns.
            let slots: Vec<(usize, Source)> = (first_slot..)
                .zip(lanes.as_flattened())
                .filter_map(|(slot, source)| Some((slot, (*source)?)))
                .filter(|(_, source)| source.placement == placement)
                .collect();
            // For each slot, whether it was ever low and ever high.
            let mut seen = vec![[false; 2]; slots.len()];
            for run in 0..planes.sent.clocks.len() {
                let bits = planes.wanted_in(run, neighbor);
                if bits[INSIDE] == 0 {
                    continue;
                }
                let same_line_bits = planes.wanted_in(run, same_line);
                for (&(slot, source), seen) in slots.iter().zip(&mut seen) {
                    let levels = planes.sent.slots[slot][run];
                    if source.differing(levels, &bits) != 0 {
                        return None;
                    }
                    same_line_differs |= source.differing(levels, &same_line_bits) != 0;
                    let here = [!levels, levels].map(|clocks| clocks & bits[INSIDE] != 0);
                    *seen = [seen[0] | here[0], seen[1] | here[1]];
                    varies_along_line |= here == [true; 2];
                    varies |= *seen == [true; 2];
                }
            }
        }
        // A design that holds its last color in blanking starts a late line with that color too.
        let holds_color = lanes.black == 0;
        let is_certain = varies && same_line_differs && (varies_along_line || !holds_color);
        Some(Wrap { late: geometry.right + geometry.down() * width, is_certain })
    }

    /// The finding for this fault, given the finding for a plain `shift`.
    pub fn finding(self, shift: Finding) -> Finding {
        let pixels = text::count(self.late.unsigned_abs(), "pixel");
        if !self.is_certain {
            return shift.with_detail(format!(
                "With this picture, a pixel stream that is {pixels} {} and wraps from line to \
                 line, as from a FIFO, would look the same",
                text::lateness(self.late > 0)
            ));
        }
        let (summary, fix) = if self.late > 0 {
            (
                format!(
                    "the pixel stream is {pixels} late, so each line starts with the end of the \
                     line before, as when a FIFO holds stale pixels"
                ),
                "empty the FIFO and restart the source in every vertical blanking, and fill the \
                 FIFO before the first line; delaying DE does not help",
            )
        } else {
            (
                format!(
                    "the pixel stream is {pixels} early, so each line ends with the start of the \
                     next line, as when a FIFO loses the first pixels of a frame"
                ),
                "restart the source in every vertical blanking, and read the FIFO only while DE is \
                 asserted; delaying the color does not help",
            )
        };
        let finding = Finding::error(Code::PixelShift, summary).with_fix(fix);
        finding.with_values(self.late as f64, 0.0, "pixels")
    }
}
