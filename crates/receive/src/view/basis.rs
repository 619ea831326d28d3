//! What a check has settled about a link, so that its view guesses nothing anew.

use std::sync::Arc;

use lvdssim_link::{Channels, Hertz, Mapping, Picture};

use crate::capture::{Capture, Format};
use crate::examine::outcome::Outcome;
use crate::measure::meter::Plan;
use crate::measure::wiring::Wiring;
use crate::options::Options;
use crate::pins::{Pins, Timebase};
use crate::sample::source::{Nudge, Source};
use crate::tap::Tap;

/// The time that a sample gets where it has none, so that the time axis reads as its number.
pub(super) const SAMPLE_PS: u64 = 1_000_000;

pub(super) struct Basis {
    pub options: Options,
    /// The link's signals in the order of the tape, with a time for each sample.
    pins: Option<Pins>,
    /// Whether the capture has times of its own.
    pub has_times: bool,
    /// It samples where a panel does, and finds the lines wherever a fault has put DE.
    pub plan: Plan,
    /// Its homes say which plane a panel takes for each lane.
    pub wiring: Wiring,
    /// What a panel takes each slot for, in the order sent.
    pub mapping: Mapping,
    /// The first active word of the frame that the report is about, and what it was held against.
    pub first_word: Option<u64>,
    pub expected: Option<Arc<Picture>>,
}

impl Basis {
    pub fn of(Outcome { trial, wiring, .. }: &Outcome) -> Basis {
        let (options, first) = (trial.demands.options, trial.first.as_ref());
        let mapping = (first.map(|first| first.choice.reading.mapping))
            .or(trial.chooser().known_mapping())
            .or(Mapping::all().find(|mapping| mapping.lanes() == wiring.lanes))
            .unwrap_or(Mapping::JEIDA_18);

        let mut pins = trial.pins.clone();
        let has_times = pins.as_ref().is_some_and(|pins| !pins.time.is_nominal());
        if let Some(pins) = &mut pins
            && let Timebase::Nominal { sample } = pins.time
        {
            pins.time = Timebase::of(sample, Some(Hertz(1_000_000_000_000 / SAMPLE_PS)), false);
        }
        Basis {
            options: options.clone(),
            pins,
            has_times,
            plan: Plan { nudge: Nudge::default(), digests: false, ..trial.plan.clone() },
            wiring: wiring.clone(),
            mapping: mapping.with_mirror(options.wants_mirror()),
            first_word: first.map(|first| first.excerpt.word),
            expected: first.and_then(|first| first.expected.clone()),
        }
    }

    /// The link in the `capture` that was checked.
    pub fn source<'a>(&self, capture: &'a mut Capture) -> Option<Source<'a>> {
        match &mut capture.0 {
            Format::Wave(wave) => Some(Source::of(wave, self.pins.clone()?)),
            Format::Words(file) => Some(Source::WordFile(file)),
        }
    }

    /// The link's signals in the order in which a panel takes them. A word file has none.
    pub fn arranged_pins(&self) -> Option<Pins> {
        self.pins.as_ref().map(|pins| self.wiring.arrange(pins))
    }

    pub fn tap(&self) -> Tap {
        self.pins.as_ref().map_or(Tap::Words, |pins| pins.tap)
    }

    pub fn timebase(&self) -> Timebase {
        self.pins.as_ref().map_or(Timebase::True, |pins| pins.time)
    }

    pub fn channels(&self) -> Channels {
        self.wiring.channels
    }
}
