//! Everything that is measured of a link.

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

/// The measurements that the rules read. Unless its description says otherwise, each one covers all
/// words after start-up, and no others.
#[derive(Clone, Default)]
pub(crate) struct Facts {
    /// The number of words in the whole capture, including start-up.
    pub words: u64,
    /// The usual length of a line, or `None` if DE never pulses.
    pub line_timing: Option<LineTiming>,
    /// With two channels, the plane of the control lane whose DE is not used to find the lines.
    pub other_control: Option<usize>,
    pub coverage: Coverage,
    pub clock: Clock,
    pub edges: Edges,
    pub levels: Levels,
    pub lanes: Lanes,
    pub raster: Raster,
    pub syncs: Syncs,
    /// The time at which reading stopped, if it stopped at a fault before the end of the capture.
    pub stopped: Option<Picoseconds>,
    /// The digests of the frames, if the meter's settings ask for them.
    pub digests: Option<Digests>,
    /// If the link restarts in another mode after a stop, the facts up to each such stop. The
    /// timing in the other fields is then that of the last mode.
    pub earlier_modes: Vec<Facts>,
}

impl Facts {
    /// The facts of the mode that the link starts in.
    pub fn first_mode(&self) -> &Facts {
        self.earlier_modes.first().unwrap_or(self)
    }

    /// Clears the measurements that may differ between two modes of one panel. The size of the
    /// picture must stay the same, so it is kept.
    pub(super) fn clear_timing(&mut self) {
        self.clock.clear_timing();
        self.raster.clear_blanking();
        self.edges = Edges::default();
        let other = std::mem::take(&mut self.syncs.other);
        self.syncs = Syncs::default();
        self.syncs.other = other;
    }

    /// The number of complete frames.
    pub fn frames(&self) -> u64 {
        self.raster.frames
    }

    /// True if there is a complete frame and the line period is known. A single line may look like
    /// a complete frame, because its horizontal blanking could be vertical blanking.
    pub fn has_sure_frame(&self) -> bool {
        self.frames() > 0 && self.line_total().is_some()
    }

    /// The usual length of a line without blanking, in words.
    pub fn line_active(&self) -> Option<u64> {
        self.raster
            .lines()
            .active
            .usual()
            .or(self.line_timing.map(|line_timing| line_timing.active))
    }

    /// The usual length of a line with blanking, in words.
    pub fn line_total(&self) -> Option<u64> {
        self.raster.lines().total.usual().or(self.line_timing?.total)
    }

    /// The usual length of a frame with blanking, in words. It is known only once a second frame
    /// starts.
    pub fn frame_total(&self) -> Option<u64> {
        Some((self.raster.heights.usual()? - 1) * self.line_total()? + self.raster.usual_gap()?)
    }
}
