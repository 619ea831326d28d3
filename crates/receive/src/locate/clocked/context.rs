//! All that is known of the lines of one cadence, and of the buses during those.

use std::cell::RefCell;
use std::collections::HashMap;
use std::ops::Range;
use std::rc::Rc;

use lvdssim_wave::{Analyzer, Wire};

use super::edges::RecordedClock;
use super::field::Field;
use super::inventory::Inventory;
use super::picture::{PictureMatcher, PictureSamples};
use super::raster::{Line, Raster};
use crate::locate::bus::Bus;
use crate::locate::given::Given;
use crate::locate::survey::Survey;
use crate::options::Options;

/// What the search has to go by, whatever the cadence.
pub(super) struct SearchInputs<'a, 'b> {
    pub options: &'a Options,
    pub given: &'a Given,
    pub inventory: &'a Inventory,
    pub survey: &'a Survey,
    /// The wires that are named as DE is.
    pub enables: Vec<&'a Bus>,
    /// By their scopes, the wires that may be syncs.
    pub syncs: HashMap<&'a str, Vec<&'a Bus>>,
    pub analyzer: Option<Analyzer>,
    /// The file's unit of time.
    pub tick: u64,
    pub matcher: RefCell<&'a mut PictureMatcher<'b>>,
}

impl SearchInputs<'_, '_> {
    /// Whether the link's lines are judged even if they make no complete frame.
    pub fn accepts_few_lines(&self) -> bool {
        self.options.partial || self.analyzer.is_some()
    }
}

pub(super) struct SearchContext<'a, 'b> {
    pub inputs: &'a SearchInputs<'a, 'b>,
    /// The likeliest DE first. There are none if nothing pulses so.
    pub rasters: &'a [Raster],
    /// The DE from which delays are counted. It may be that of another frame's context.
    pub leading: Option<Raster>,
    pub windows: Vec<Range<u64>>,
    pub buses: Vec<Field>,
    /// The wires that have one of the rasters, under each of their names.
    pub wires: Vec<Field>,
    pub clocks: Vec<RecordedClock<'a>>,
    /// What has been worked out already.
    pub views: RefCell<HashMap<ViewKey, Option<Rc<PictureSamples>>>>,
    pub known_syncs: RefCell<KnownSyncs>,
}

/// A raster's wire and level, and the width, the pixels of a word and the bits of a color.
type ViewKey = (Wire, bool, u32, usize, u8);

/// A wire that is taken for a sync.
#[derive(Clone)]
pub(super) struct Sync {
    pub bus: Bus,
    /// Whether it pulses as it should. One that is named so is taken even if not, to be judged.
    pub behaves: bool,
    /// Whether it goes on through vertical blanking.
    pub goes_on: bool,
}

/// HS and VS by the path of a DE, its raster's wire and level, and the bits of a word's time.
type KnownSyncs = HashMap<(String, Option<(Wire, bool)>, u64), [Option<Sync>; 2]>;

/// A raster, taken for DE.
#[derive(Clone)]
pub(super) struct Lines {
    pub raster: Raster,
    pub all: Vec<Line>,
}

impl SearchContext<'_, '_> {
    /// The lines of `raster`, whose wire is a bit of `field`.
    pub fn lines(&self, raster: &Raster, field: &Field) -> Option<Lines> {
        let bit = field.bus.wires.iter().position(|&wire| wire == raster.wire)?;
        let all = raster.lines(field.pulses(bit, raster.is_high), &self.windows);
        (!all.is_empty()).then_some(Lines { raster: *raster, all })
    }

    /// What was recorded of `bus`.
    pub fn field(&self, bus: &Bus) -> Option<Field> {
        self.buses
            .iter()
            .find(|field| field.bus.wires == bus.wires && field.bus.path() == bus.path())
            .cloned()
    }

    /// The lines of the likeliest DE.
    pub fn leading_lines(&self) -> Option<Lines> {
        let raster = self.rasters.first()?;
        self.wires.iter().chain(&self.buses).find_map(|field| self.lines(raster, field))
    }

    /// The expected picture in `lines`, if there is one. `words` tells a line's, should nothing
    /// give the picture's size.
    pub fn view(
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
        let view = || {
            self.inputs
                .matcher
                .borrow_mut()
                .view(raster, all, size, channels as u32, depth)
                .map(Rc::new)
        };
        self.views
            .borrow_mut()
            .entry((raster.wire, raster.is_high, size.0, channels, depth))
            .or_insert_with(view)
            .clone()
    }
}
