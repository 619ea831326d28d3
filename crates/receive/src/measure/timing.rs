//! The measured timing in pixels and lines, as a report shows it.

use lvdssim_link::{Channels, Hertz, Polarity};
use lvdssim_panel::Figure;
use serde::Serialize;

use super::facts::Facts;
use super::syncs::SyncSlot;

/// The timing of a capture's raster. Horizontal lengths are in pixels, and vertical lengths are in
/// lines. A field is `None` if the capture does not show its value.
#[derive(Debug, Clone, Copy, Default, Serialize)]
#[non_exhaustive]
#[allow(missing_docs)]
pub struct MeasuredTiming {
    pub h_active: Option<u64>,
    pub h_total: Option<u64>,
    pub v_active: Option<u64>,
    /// Known only once a second frame starts.
    pub v_total: Option<u64>,
    pub frame_rate_hz: Option<f64>,
    pub h_sync: Option<u64>,
    pub h_back_porch: Option<u64>,
    #[serde(serialize_with = "crate::text::serialize")]
    pub h_polarity: Option<Polarity>,
    pub v_sync: Option<u64>,
    pub v_back_porch: Option<u64>,
    #[serde(serialize_with = "crate::text::serialize")]
    pub v_polarity: Option<Polarity>,
}

impl MeasuredTiming {
    pub(crate) fn of(facts: &Facts, channels: Channels) -> MeasuredTiming {
        let line = facts.line_total();
        let frame = facts.frame_total();
        let pixels = |words: u64| words * channels.count() as u64;
        let lines = |words: u64| line.map(|line| (words + line / 2) / line);
        let [vs, hs] = facts.syncs.by_role();
        let [has_vs, has_hs] = facts.syncs.are_sent();
        let polarity = |slot: &SyncSlot| {
            let idles_high = slot.idle.iter().position(Option::is_some)? == 1;
            Some(Polarity::of_pulse(!idles_high))
        };
        let h_pulse = hs.lines.usual().filter(|cycle| hs.overlap == 0 && !cycle.is_cut);
        let h_pulse = h_pulse.and_then(|cycle| match cycle.edges[..] {
            [start, end] => Some((end - start, cycle.length - end)),
            _ => None,
        });
        let ([start, end], first_line) = vs.lead;
        let end = if has_vs && vs.overlap == 0 { end } else { None };
        MeasuredTiming {
            h_active: facts.line_active().map(pixels),
            h_total: line.map(pixels),
            v_active: facts.raster.heights.usual(),
            v_total: frame.and_then(lines),
            frame_rate_hz: frame
                .zip(facts.clock.rate)
                .map(|(words, rate)| rate.0 as f64 / words as f64),
            h_sync: h_pulse.map(|(width, _)| pixels(width)),
            h_back_porch: h_pulse.map(|(_, back)| pixels(back)),
            h_polarity: if has_hs { polarity(hs) } else { None },
            v_sync: start.zip(end).and_then(|(start, end)| lines(end - start)),
            v_back_porch: end.zip(line).map(|(end, line)| (first_line - end) / line),
            v_polarity: if has_vs { polarity(vs) } else { None },
        }
    }

    /// The width and height of a frame, if the capture has a complete one.
    pub(crate) fn size(&self) -> Option<(u32, u32)> {
        Some((self.h_active? as u32, self.v_active? as u32))
    }

    /// The measured value of `figure`, in the unit of a panel's limits. `clock` is the link clock.
    pub(crate) fn figure(
        &self,
        figure: Figure,
        clock: Option<Hertz>,
        channels: Channels,
    ) -> Option<f64> {
        let size = |size: Option<u64>| size.map(|size| size as f64);
        match figure {
            Figure::HActive => size(self.h_active),
            Figure::VActive => size(self.v_active),
            Figure::HTotal => size(self.h_total),
            Figure::VTotal => size(self.v_total),
            Figure::PixelClock => Some(clock?.mhz() * channels.count() as f64),
            Figure::FrameRate => self.frame_rate_hz,
        }
    }
}
