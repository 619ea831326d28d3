//! What a check has settled about a link, so that its view guesses nothing anew.

use std::sync::Arc;

use lvdssim_link::{Channels, Hertz, Mapping, Picture};

use crate::explain::explained_link::ExplainedLink;
use crate::measure::wiring::Wiring;
use crate::pins::{Pins, Timebase};
use crate::sample::sampler::SampleOffset;
use crate::spec::{LinkSpec, Requirements};
use crate::tap::Tap;

/// The time that a sample gets where it has none, so that the time axis reads as its number.
pub(super) const SAMPLE_PS: u64 = 1_000_000;

pub(super) struct Basis {
    /// It samples where a panel does, but finds the lines wherever a fault has put DE. Its signals
    /// have a time for each sample.
    pub spec: LinkSpec,
    pub requirements: Requirements,
    /// Whether the capture has times of its own.
    pub has_times: bool,
    /// Its homes say which plane a panel takes for each lane.
    pub wiring: Wiring,
    /// What a panel takes each slot for, in the order sent.
    pub mapping: Mapping,
    /// The first active word of the frame that the report is about, and what it was held against.
    pub first_word: Option<u64>,
    pub expected: Option<Arc<Picture>>,
}

impl Basis {
    pub fn of(ExplainedLink { link, wiring, .. }: &ExplainedLink) -> Basis {
        let mut spec = link.spec.clone();
        spec.signals.sample_offset = SampleOffset::default();
        let has_times = link.pins().is_some_and(|pins| !pins.time.is_nominal());
        if let Some(pins) = &mut spec.signals.pins
            && let Timebase::Nominal { sample } = pins.time
        {
            pins.time = Timebase::of(sample, Some(Hertz(1_000_000_000_000 / SAMPLE_PS)), false);
        }
        let first = link.pictures.first.as_ref();
        Basis {
            mapping: spec.mapping.with_mirror(link.requirements.options.wants_mirror()),
            spec,
            requirements: Requirements { fails_fast: false, ..link.requirements.clone() },
            has_times,
            wiring: wiring.clone(),
            first_word: first.map(|first| first.excerpt.word),
            expected: first.and_then(|first| first.expected.clone()),
        }
    }

    /// The link's signals in the order in which a panel takes them. A word file has none.
    pub fn arranged_pins(&self) -> Option<Pins> {
        self.spec.signals.pins.as_ref().map(|pins| self.wiring.arrange(pins))
    }

    pub fn tap(&self) -> Tap {
        self.spec.signals.tap()
    }

    pub fn timebase(&self) -> Timebase {
        self.spec.signals.pins.as_ref().map_or(Timebase::True, |pins| pins.time)
    }

    pub fn channels(&self) -> Channels {
        self.wiring.channels
    }
}
