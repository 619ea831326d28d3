//! One reading of a link, from its first word to its last.

use super::viewer::{FirstFrame, Viewer};
use super::watcher::{Watch, Watcher};
use crate::error::Error;
use crate::locate::link::Link;
use crate::locate::reading::Chooser;
use crate::measure::facts::Facts;
use crate::measure::meter::{Plan, measure};
use crate::measure::pixels::Pixels;
use crate::measure::wiring::DE;
use crate::options::{Expected, Options};
use crate::pins::{Order, Pins};
use crate::rules::inputs::{Guesses, Inputs};
use crate::rules::names::Names;
use crate::rules::verdict::Verdict;
use crate::rules::{Scope, judge};

/// What a link is held to.
#[derive(Clone, Copy)]
pub(crate) struct Demands<'a> {
    pub options: &'a Options,
    pub scope: Scope,
}

pub(crate) struct Trial<'a> {
    pub demands: Demands<'a>,
    pub plan: Plan,
    pub pins: Option<Pins>,
    pub facts: Facts,
    pub first: Option<FirstFrame>,
    /// Unless no picture is expected, or there is no frame to hold against it.
    pub pixels: Option<Pixels>,
    pub guesses: Guesses,
    /// Why the expected picture could not be had.
    pub failure: Option<Error>,
}

impl<'a> Trial<'a> {
    pub fn run(
        link: &mut Link,
        plan: Plan,
        demands: Demands<'a>,
        expect: Option<Expected>,
        watch: Watch,
    ) -> Result<Trial<'a>, Error> {
        let (options, order) = (demands.options, link.source.order());
        let chooser = Chooser { wiring: &plan.wiring, options, order };
        // Where the picture is not this examination's to judge, it is a comparison's.
        let mut viewer = Viewer::new(chooser, expect, demands.scope != Scope::Picture);
        let bus = link.source.pixel_bus();
        viewer.widths = bus.map(|bus| [0, 1, 2].map(|color| bus.rgb[color].width()));
        let pins = link.source.pins().cloned();
        let mut watcher = Watcher {
            viewer,
            watch,
            options,
            scope: demands.scope,
            pins: pins.as_ref(),
            failure: None,
        };
        let facts = measure(&mut link.source, &plan, options, &mut watcher)?;
        let Watcher { viewer, failure, .. } = watcher;
        failure.map_or(Ok(()), Err)?;

        let (guesses, has_pixels) = (viewer.guesses(pins.as_ref()), viewer.has_pixels());
        let Viewer { first, pixels, failure, .. } = viewer;
        let pixels = has_pixels.then_some(pixels);
        Ok(Trial { demands, plan, pins, facts, first, pixels, guesses, failure })
    }

    /// One whose frames went to another screen.
    pub fn of_facts(link: &Link, plan: Plan, demands: Demands<'a>, facts: Facts) -> Trial<'a> {
        let (pins, guesses) = (link.source.pins().cloned(), Guesses::default());
        Trial { demands, plan, pins, facts, first: None, pixels: None, guesses, failure: None }
    }

    pub fn inputs(&self) -> Inputs<'_> {
        let wiring =
            self.first.as_ref().map_or(&self.plan.wiring, |first| &first.choice.reading.wiring);
        Inputs {
            facts: &self.facts,
            options: self.demands.options,
            names: Names { wiring, pins: self.pins.as_ref() },
            pixels: self.pixels.as_ref(),
            guesses: &self.guesses,
        }
    }

    pub fn chooser(&self) -> Chooser<'_> {
        let order = self.pins.as_ref().map_or(Order::Full, |pins| pins.order);
        Chooser { wiring: &self.plan.wiring, options: self.demands.options, order }
    }

    pub fn verdict(&self) -> Verdict {
        judge(&self.inputs(), self.demands.scope)
    }

    /// Whether this begins with a regular frame, and `other` does not make all frames so. What that
    /// takes for DE is then some other bit, and the link breaks later.
    pub fn has_better_lines_than(&self, other: &Trial) -> bool {
        let raster = &other.facts.raster;
        let is_regular = raster.lines().are_alike()
            && raster.heights.variation().is_none()
            && raster.gaps.variation().is_none();
        self.facts.raster.starts_regular && !(is_regular && raster.starts_regular)
    }

    /// Whether all is well with its wires and its timing, syncs and all, so that DE is in its place.
    pub fn is_wrong_only_in_color(&self) -> bool {
        let (facts, syncs) = (&self.facts, &self.facts.syncs);
        let has_every_de = facts.other_control.is_none() || syncs.other.high & DE != 0;
        syncs.are_sent() == [true; 2]
            && has_every_de
            && !judge(&self.inputs(), Scope::Timing).has_faults()
    }

    /// Whether it has frames of the size that it should, so that DE was there for some time.
    pub fn shows_the_mode(&self) -> bool {
        let timing = self.inputs().timing();
        let size = timing
            .h_active
            .zip(timing.v_active)
            .map(|(width, height)| (width as u32, height as u32));
        self.facts.frames() > 0 && size == self.demands.options.wanted_size()
    }

    /// Whether the first frame is the expected picture, which shows that DE is in its place.
    pub fn shows_expected(&self) -> bool {
        // A few pixels of flat color are the middle of many a picture.
        let is_whole = self.facts.frames() == 0
            || self.demands.options.wanted_size().is_none()
            || self.shows_the_mode();
        is_whole && self.first.as_ref().is_some_and(|first| first.choice.is_right)
    }
}
