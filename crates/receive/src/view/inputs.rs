//! The results of a check that its view needs, so that the view makes no new guesses.

use std::sync::Arc;

use lvdssim_link::{Channels, Hertz, Mapping, Picture};

use crate::explain::explained_link::ExplainedLink;
use crate::measure::wiring::Wiring;
use crate::pins::{Pins, Timebase};
use crate::sample::sampler::SampleOffset;
use crate::spec::{LinkSpec, Requirements};
use crate::tap::Tap;

/// The duration of a sample in a capture without real times. A time in microseconds is then the
/// number of the sample.
pub(super) const SAMPLE_PS: u64 = 1_000_000;

pub(super) struct ViewInputs {
    /// The spec for the replay. It samples at the same points as a panel, but finds the lines
    /// wherever a fault has moved DE. Its time base is never nominal.
    pub spec: LinkSpec,
    pub requirements: Requirements,
    /// True if the capture has real times.
    pub has_times: bool,
    /// The wiring. Its `homes` give the plane from which a panel reads each lane.
    pub wiring: Wiring,
    /// The meaning of each slot to the panel, in the order in which the slots are sent.
    pub mapping: Mapping,
    /// The number of the first active word of the frame that the report describes.
    pub first_word: Option<u64>,
    /// The picture with which that frame was compared.
    pub expected: Option<Arc<Picture>>,
    /// If a sequence is expected, the first active word of each frame, and the number by which its
    /// picture was requested.
    pub history: Option<Vec<(u64, Option<u64>)>>,
}

impl ViewInputs {
    pub fn of(ExplainedLink { link, wiring, .. }: &ExplainedLink) -> ViewInputs {
        let mut spec = link.spec.clone();
        spec.signals.sample_offset = SampleOffset::default();
        let has_times = link.pins().is_some_and(|pins| !pins.time.is_nominal());
        if let Some(pins) = &mut spec.signals.pins
            && let Timebase::Nominal { sample } = pins.time
        {
            pins.time = Timebase::of(sample, Some(Hertz(1_000_000_000_000 / SAMPLE_PS)), false);
        }
        let first = link.pictures.first.as_ref();
        ViewInputs {
            mapping: spec.mapping.with_mirror(link.requirements.options.wants_mirror()),
            spec,
            requirements: Requirements { fails_fast: false, ..link.requirements.clone() },
            has_times,
            wiring: wiring.clone(),
            first_word: first.map(|first| first.excerpt.word),
            expected: first.and_then(|first| first.expected.clone()),
            history: link.pictures.history().map(Vec::from),
        }
    }

    /// The link's signals in the panel's lane order. `None` for a word file.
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
