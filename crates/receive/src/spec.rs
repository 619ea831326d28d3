//! What a link is, and what is required of it. All of this is plain data, and is fixed before the
//! first frame is judged.

use std::sync::Arc;

use lvdssim_link::{Backend, Channels, MAX_LANES, Mapping};

use crate::assumption::Assumption;
use crate::measure::line_timing::LineTiming;
use crate::measure::pixels::Reading;
use crate::measure::wiring::Wiring;
use crate::options::Options;
use crate::pins::{Order, Pins, PixelBus};
use crate::sample::sampler::SampleOffset;
use crate::sample::slots::ALL_SLOTS;
use crate::source::Sampling;
use crate::tap::Tap;

/// The signals of a link, and how to get its words and lines from them.
#[derive(Clone)]
pub(crate) struct LinkSignals {
    /// The signals, or `None` for a word file.
    pub pins: Option<Pins>,
    /// Where each lane is read, with the lanes in the order of `pins`. For a verdict, this is where
    /// a panel reads them, and `sample_offset` has its default value. Other values are used only to
    /// explain a failure.
    pub wiring: Wiring,
    pub sample_offset: SampleOffset,
    /// True if whole lines may be judged when the capture has no complete frame.
    pub may_be_partial: bool,
}

/// A link, with every choice made.
#[derive(Clone)]
pub(crate) struct LinkSpec {
    pub signals: LinkSignals,
    /// The wiring of `signals`, with the lanes and the channels in the chosen order.
    pub wiring: Wiring,
    /// The mapping. It is never mirrored, because the wiring undoes any mirroring.
    pub mapping: Mapping,
    /// True if whole lines are judged, because the capture has no complete frame.
    pub judges_fragments: bool,
    /// The choices that were inferred. All others were stated, or follow from the signal names.
    pub assumptions: Vec<Assumption>,
    pub evidence: ChoiceEvidence,
}

/// The evidence from which the lane order, the channel order and the mapping were chosen.
#[derive(Clone, Default)]
pub(crate) struct ChoiceEvidence {
    /// True if the expected picture was used.
    pub used_picture: bool,
    /// True if the chosen lane order contradicts the signal names.
    pub lanes_against_names: bool,
    /// True if the chosen channel order contradicts the signal names.
    pub channels_against_names: bool,
    /// A mapping that was not chosen but that the design very likely sends, and how many times
    /// smoother the picture is with that mapping.
    pub smoother_mapping: Option<(Mapping, f64)>,
    /// A note about a smoother reading for which the evidence is weaker than for
    /// `smoother_mapping`.
    pub hint: Option<String>,
}

/// What a link is judged against.
#[derive(Clone)]
pub(crate) struct Requirements {
    pub options: Arc<Options>,
    pub rules: RuleSet,
    pub picture: PictureUse,
    /// True if the pass ends as soon as the link has failed.
    pub fails_fast: bool,
}

/// Which rules apply. Each set includes those before it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum RuleSet {
    /// What every panel needs to stay locked.
    Link,
    /// What the panel or the mode requires of the timing.
    Timing,
    /// The mapping and the pixels.
    Picture,
}

/// How the caller's expected picture applies to a link.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum PictureUse {
    /// It is an error if the caller cannot give a picture of the frame's size.
    Required,
    /// If the caller cannot give a picture of the frame's size, the frame is compared with black.
    OrBlack,
    Ignored,
}

impl LinkSignals {
    /// A link of this many data `lanes`, which are read as a panel reads them.
    pub fn new(pins: Option<Pins>, lanes: usize, options: &Options) -> LinkSignals {
        let wiring = Wiring::straight(lanes, options.wants_mirror(), options.wants_de_low());
        LinkSignals {
            pins,
            wiring,
            sample_offset: SampleOffset::default(),
            may_be_partial: options.partial,
        }
    }

    pub fn of_pins(pins: Pins, options: &Options) -> LinkSignals {
        let lanes = pins.planes();
        LinkSignals::new(Some(pins), lanes, options)
    }

    pub fn sampling(&self) -> Sampling<'_> {
        Sampling { pins: self.pins.as_ref(), sample_offset: self.sample_offset }
    }

    /// True if `self` has the same wiring and sampling points as `other`.
    pub fn is_read_like(&self, other: &LinkSignals) -> bool {
        self.wiring == other.wiring && self.sample_offset == other.sample_offset
    }

    pub fn tap(&self) -> Tap {
        self.pins.as_ref().map_or(Tap::Words, |pins| pins.tap)
    }

    pub fn order(&self) -> Order {
        self.pins.as_ref().map_or(Order::Full, |pins| pins.order)
    }

    pub fn pixel_bus(&self) -> Option<&PixelBus> {
        self.pins.as_ref()?.pixels.as_ref()
    }

    /// For each lane, a mask of the slots that have a signal. Only a pixel bus can lack some.
    pub fn present_slots(&self) -> [u8; MAX_LANES] {
        let Some(bus) = self.pixel_bus() else { return [ALL_SLOTS; MAX_LANES] };
        let has_signal = |bit| bus.source(0, bit).is_some();
        std::array::from_fn(|lane| bus.packing.mapping.mask(lane, has_signal))
    }

    /// Exchanges the first and the second pixel of each clock of a pixel bus.
    pub fn exchange_pixels(&mut self) {
        if let Some(bus) = self.pins.as_mut().and_then(|pins| pins.pixels.as_mut()) {
            bus.rgb.rotate_left(3);
        }
    }

    /// Packs a pixel bus into the words of another link, so that the two can be compared.
    pub fn pack_as(&mut self, mapping: Mapping, channels: Channels) {
        if let Some(pins) = &mut self.pins
            && let Some(bus) = &mut pins.pixels
        {
            bus.packing.mapping = mapping;
            bus.packing.channels = channels;
            self.wiring =
                Wiring::straight(pins.planes(), mapping.is_mirrored(), self.wiring.de_low[0]);
        }
    }
}

impl LinkSpec {
    /// The mapping in the order in which the slots are sent.
    pub fn sent_mapping(&self) -> Mapping {
        self.mapping.with_mirror(self.wiring.control(0).mirrored)
    }

    /// How the words of lines with this `line_timing` are decoded into pixels.
    pub fn reading(&self, line_timing: LineTiming, backend: Backend) -> Reading {
        Reading {
            wiring: self.wiring.clone(),
            mapping: self.mapping,
            width: line_timing.active,
            backend,
        }
    }
}

impl Requirements {
    /// What `options` require of `link`. For a pixel bus, the wanted mapping and channels are those
    /// that it is packed into, regardless of the panel's.
    pub fn new(link: &LinkSignals, options: &Options, rules: RuleSet) -> Requirements {
        let mut options = options.clone();
        if let Some(bus) = link.pixel_bus() {
            options.mapping = Some(bus.packing.mapping);
            options.channels = Some(bus.packing.channels);
        }
        Requirements {
            options: Arc::new(options),
            rules,
            picture: PictureUse::Required,
            fails_fast: false,
        }
    }
}
