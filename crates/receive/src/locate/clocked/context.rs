//! The data for the search in one cadence: its lines, and the buses recorded during those lines.

use std::cell::RefCell;
use std::collections::HashMap;
use std::ops::Range;
use std::rc::Rc;

use lvdssim_wave::{Analyzer, Wire};

use super::bus_trace::BusTrace;
use super::edges::RecordedClock;
use super::inventory::Inventory;
use super::picture::{PictureMatcher, PictureSamples};
use super::raster::{Line, Raster};
use crate::locate::bus::Bus;
use crate::locate::given::Given;
use crate::locate::survey::Survey;
use crate::options::Options;

/// The inputs of the search that are the same for every cadence.
pub(super) struct SearchInputs<'a, 'b> {
    pub options: &'a Options,
    pub given: &'a Given,
    pub inventory: &'a Inventory,
    pub survey: &'a Survey,
    /// The wires that are named as DE.
    pub enables: Vec<&'a Bus>,
    /// The wires that may be syncs, by the path of their scope.
    pub syncs: HashMap<&'a str, Vec<&'a Bus>>,
    pub analyzer: Option<Analyzer>,
    /// The file's unit of time, in picoseconds.
    pub tick: u64,
    pub matcher: RefCell<&'a mut PictureMatcher<'b>>,
}

impl SearchInputs<'_, '_> {
    /// True if lines are judged even if they do not form a complete frame.
    pub fn accepts_few_lines(&self) -> bool {
        self.options.partial || self.analyzer.is_some()
    }
}

pub(super) struct SearchContext<'a, 'b> {
    pub inputs: &'a SearchInputs<'a, 'b>,
    /// The rasters of the cadence, the likeliest DE first. Empty when searching for a link whose DE
    /// has no lines.
    pub rasters: &'a [Raster],
    /// The DE from which delays are measured. It may belong to the context of another frame.
    pub leading: Option<Raster>,
    /// The time ranges that were recorded.
    pub windows: Vec<Range<u64>>,
    pub buses: Vec<BusTrace>,
    /// The single wires that have one of the `rasters`. A wire is listed once for each of its
    /// names.
    pub wires: Vec<BusTrace>,
    pub clocks: Vec<RecordedClock<'a>>,
    /// Cached results of [`Self::picture_samples`] and [`Self::syncs`].
    pub known_samples: RefCell<HashMap<SamplesKey, Option<Rc<PictureSamples>>>>,
    pub known_syncs: RefCell<KnownSyncs>,
}

/// The raster's wire and active level, the picture's width, the pixels per word, and the color
/// depth.
type SamplesKey = (Wire, bool, u32, usize, u8);

/// A wire that is treated as HS or VS.
#[derive(Clone)]
pub(super) struct Sync {
    pub bus: Bus,
    /// True if the wire pulses like a sync. A wire that is named as the sync is used even if it
    /// does not, so that its fault is reported.
    pub behaves: bool,
    /// True if the pulses continue through vertical blanking.
    pub runs_in_v_blanking: bool,
}

/// HS and VS. The key is the path of DE, the wire and active level of its raster, and the word
/// period as the bits of an `f64`.
type KnownSyncs = HashMap<(String, Option<(Wire, bool)>, u64), [Option<Sync>; 2]>;

/// A raster that is treated as DE, with its recorded lines.
#[derive(Clone)]
pub(super) struct Lines {
    pub raster: Raster,
    pub all: Vec<Line>,
}

impl SearchContext<'_, '_> {
    /// The recorded lines of `raster`. `None` if its wire is not a bit of `trace`, or if no line
    /// was recorded.
    pub fn lines(&self, raster: &Raster, trace: &BusTrace) -> Option<Lines> {
        let bit = trace.bus.wires.iter().position(|&wire| wire == raster.wire)?;
        let all = raster.lines(trace.pulses(bit, raster.is_high), &self.windows);
        (!all.is_empty()).then_some(Lines { raster: *raster, all })
    }

    /// The recorded trace of `bus`.
    pub fn trace(&self, bus: &Bus) -> Option<BusTrace> {
        self.buses
            .iter()
            .find(|trace| trace.bus.wires == bus.wires && trace.bus.path() == bus.path())
            .cloned()
    }

    /// The lines of the likeliest DE.
    pub fn leading_lines(&self) -> Option<Lines> {
        let raster = self.rasters.first()?;
        self.wires.iter().chain(&self.buses).find_map(|trace| self.lines(raster, trace))
    }

    /// Samples of the expected picture in `lines`, if a picture is expected. If the options do not
    /// give the picture's size, `words` is called for the number of active words in a line.
    pub fn picture_samples(
        &self,
        lines: &Lines,
        channels: usize,
        depth: u8,
        words: impl FnOnce() -> Option<u64>,
    ) -> Option<Rc<PictureSamples>> {
        let Lines { raster, all } = lines;
        let size = match self.inputs.options.wanted_size() {
            Some(size) => size,
            None if !raster.starts_frame() || !raster.is_significant() => return None,
            None => (u32::try_from(words()?).ok()? * channels as u32, raster.run.count),
        };
        let (width, _) = size;
        let sample = || {
            self.inputs
                .matcher
                .borrow_mut()
                .sample(raster, all, size, channels as u32, depth)
                .map(Rc::new)
        };
        self.known_samples
            .borrow_mut()
            .entry((raster.wire, raster.is_high, width, channels, depth))
            .or_insert_with(sample)
            .clone()
    }
}
