//! All that is measured of a capture.

use lvdssim_link::Picoseconds;

use super::clock::Clock;
use super::coverage::Coverage;
use super::digests::Digests;
use super::edges::Edges;
use super::lanes::Lanes;
use super::levels::Levels;
use super::line_timing::LineTiming;
use super::raster::Raster;
use super::syncs::Syncs;

/// Unless a field says otherwise, it is about every word after start-up, and about no other.
#[derive(Clone, Default)]
pub(crate) struct Facts {
    /// The words of the whole capture.
    pub words: u64,
    /// The usual line, unless DE never pulses.
    pub line_timing: Option<LineTiming>,
    /// Of two channels, the plane with the DE slot that does not make the lines.
    pub other_control: Option<usize>,
    pub coverage: Coverage,
    pub clock: Clock,
    pub edges: Edges,
    pub levels: Levels,
    pub lanes: Lanes,
    pub raster: Raster,
    pub syncs: Syncs,
    /// When the reading ended, if that was for a fault and before the capture did.
    pub stopped: Option<Picoseconds>,
    /// Only if they were asked for.
    pub digests: Option<Digests>,
    /// If the link starts again in another mode after a stop: the facts up to each such stop. The
    /// timing in the other fields is then that of the last mode.
    pub earlier_modes: Vec<Facts>,
}

impl Facts {
    /// The facts of the mode that the link starts in.
    pub fn first_mode(&self) -> &Facts {
        self.earlier_modes.first().unwrap_or(self)
    }

    /// Forgets what may differ between two modes of one panel. The size of the picture may not.
    pub(super) fn clear_timing(&mut self) {
        self.clock.clear_timing();
        self.raster.clear_blanking();
        self.edges = Edges::default();
        let other = std::mem::take(&mut self.syncs.other);
        self.syncs = Syncs::default();
        self.syncs.other = other;
    }

    /// The complete frames.
    pub fn frames(&self) -> u64 {
        self.raster.frames
    }

    /// Whether it has a complete frame, and not just one line whose blanking may be a frame's.
    pub fn has_sure_frame(&self) -> bool {
        self.frames() > 0 && self.line_total().is_some()
    }

    /// The words of a line, without blanking.
    pub fn line_active(&self) -> Option<u64> {
        self.raster
            .lines()
            .active
            .usual()
            .or(self.line_timing.map(|line_timing| line_timing.active))
    }

    /// The words of a line, with blanking.
    pub fn line_total(&self) -> Option<u64> {
        self.raster.lines().total.usual().or(self.line_timing?.total)
    }

    /// The words of a frame, with blanking. It shows only once a second frame starts.
    pub fn frame_total(&self) -> Option<u64> {
        Some((self.raster.heights.usual()? - 1) * self.line_total()? + self.raster.usual_gap()?)
    }
}
