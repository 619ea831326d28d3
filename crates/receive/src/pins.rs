//! Which signals of a waveform are the link, at any tap.

use lvdssim_link::{Bit, Channels, Hertz, MAX_LANES, Mapping};
use lvdssim_wave::Wire;
use serde::Serialize;

use crate::assumption::Assumption;
use crate::tap::{BitOrder, Direction, Tap};

/// The possible numbers of data lanes in a link.
pub(crate) const LANE_COUNTS: [usize; 6] = [3, 4, 5, 6, 8, 10];

/// A set of a link's pins, with one bit for each: first the data lanes in order, then the clocks.
pub(crate) type PinSet = u16;

/// The positions of the bits that are 1 in `set`, in ascending order.
pub(crate) fn members(set: impl Into<u32>) -> impl Iterator<Item = usize> + Clone {
    let remainders =
        std::iter::successors(Some(set.into()), |rest| Some(rest & rest.wrapping_sub(1)));
    remainders.take_while(|&rest| rest != 0).map(|rest| rest.trailing_zeros() as usize)
}

pub(crate) fn has(set: PinSet, pin: usize) -> bool {
    set >> pin & 1 != 0
}

/// The set of the pins with these numbers.
pub(crate) fn pin_set(pins: impl IntoIterator<Item = usize>) -> PinSet {
    pins.into_iter().fold(0, |set, pin| set | 1 << pin)
}

/// One signal of a link: a wire, a pair, or a bus or a slice of one.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
pub struct Pin {
    /// The full path, such as `tb.dut.tx[2]`. For a pair, this is the path of P.
    pub path: String,
    /// The path of a pair's N.
    pub n_path: Option<String>,
    /// True if the signal is inverted on purpose, and so is inverted again when it is read.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub inverted: bool,
    /// The signal's wire. For a bus, this is the rightmost bit.
    #[serde(skip)]
    pub(crate) wire: Wire,
    #[serde(skip)]
    pub(crate) n_wire: Option<Wire>,
    /// The other bits of a bus, from the right.
    #[serde(skip)]
    pub(crate) upper: Vec<Wire>,
}

impl Pin {
    pub(crate) fn new(path: String, wire: Wire) -> Pin {
        Pin { path, n_path: None, inverted: false, wire, n_wire: None, upper: Vec::new() }
    }

    /// The wires of the signal's bits, from the right.
    pub fn wires(&self) -> impl Iterator<Item = Wire> + Clone + '_ {
        [self.wire].into_iter().chain(self.upper.iter().copied())
    }

    pub(crate) fn width(&self) -> usize {
        self.upper.len() + 1
    }
}

/// The signals of a link, the odd channel's first.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
pub struct Pins {
    /// The stage of the design that the signals belong to.
    pub tap: Tap,
    /// The clock lanes. Two channels may share one. For words and pixels, this is the clock on
    /// which they change, and it is absent if the file has one sample per clock.
    pub clocks: Vec<Pin>,
    /// The data lanes, or their words. A pixel bus has none.
    pub lanes: Vec<Pin>,
    /// The bit order and the clock words, at the words tap.
    pub words: Option<WordBus>,
    /// The signals of a pixel bus.
    pub pixels: Option<PixelBus>,
    /// The reasons why these signals were recognized as a link.
    pub evidence: Vec<String>,
    /// Notes on what else was guessed about the signals. Each names the option that states it.
    #[serde(skip)]
    pub(crate) guesses: Vec<String>,
    /// The guesses that were a choice between several candidates.
    #[serde(skip)]
    pub(crate) assumptions: Vec<Assumption>,
    /// True if the logic levels were derived from an analog capture.
    #[serde(skip)]
    pub(crate) is_analog: bool,
    /// True if the signals come from a simulator that is known to have no `x` and no `z`.
    #[serde(skip)]
    pub(crate) hides_unknown: bool,
    /// True if the names alone show that the signals are one stage of a link.
    #[serde(skip)]
    pub(crate) is_clearly_named: bool,
    /// Whether the signals belong to a transmitter or are the output of a receiver.
    #[serde(skip)]
    pub(crate) direction: Direction,
    /// Signals that look like a later stage of the design, but cannot be judged.
    #[serde(skip)]
    pub(crate) later: Vec<LaterStage>,
    /// If two more channels repeat these two channels, the first signal of each.
    #[serde(skip)]
    pub(crate) repeated_at: Option<[String; 2]>,
    /// The index of the lead clock, by which words are counted. It is the first clock, unless only
    /// the second toggles.
    #[serde(skip)]
    pub(crate) lead: usize,
    /// The approximate period of the lead clock, in the file's picoseconds. Without a clock, this
    /// is the exact duration of a sample.
    #[serde(skip)]
    pub(crate) period: u64,
    #[serde(skip)]
    pub(crate) order: Order,
    #[serde(skip)]
    pub(crate) strobe: Strobe,
    #[serde(skip)]
    pub(crate) time: Timebase,
}

/// Signals that look like a stage after the one that is judged.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct LaterStage {
    pub tap: Tap,
    pub paths: Vec<String>,
    pub fault: LaterFault,
}

/// Why a [`LaterStage`] cannot be judged. `is_sure` is true if the cause must be a fault, and
/// cannot be something harmless such as a cell without a simulation model.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum LaterFault {
    Stuck {
        is_sure: bool,
    },
    Unknown {
        is_sure: bool,
    },
    /// The signals do not behave like a link, and may be something else.
    Unclear,
    /// The signals are `z`, which is no fault if their cells have no simulation model.
    Floating,
}

/// How the buses of the words tap become words.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
pub struct WordBus {
    /// Which bit of a bus is sent in which slot.
    #[serde(serialize_with = "crate::text::display")]
    pub bit_order: BitOrder,
    /// The words of the clock lanes, if the file has them.
    pub clock_words: Vec<Pin>,
    /// The usual value of the first clock word or, if there is none, the correct clock word.
    #[serde(skip)]
    pub(crate) clock_word: u8,
    /// True if the panel needs each word's last slot first. The serializers are then assumed to
    /// send the words in that order.
    #[serde(skip)]
    pub(crate) is_mirrored: bool,
}

/// The signals of the pixels tap.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
pub struct PixelBus {
    /// Data enable.
    pub de: Pin,
    /// Horizontal sync.
    pub hs: Option<Pin>,
    /// Vertical sync.
    pub vs: Option<Pin>,
    /// Red, green and blue, followed by those of the second pixel if a clock has two pixels. This
    /// is empty if only DE was named and no colors were found.
    pub rgb: Vec<Pin>,
    /// True if the signal names or the options say which color is which.
    #[serde(skip)]
    pub(crate) are_colors_named: bool,
    /// How the bus is packed into words, so that it can be judged like any other link.
    #[serde(skip)]
    pub(crate) packing: Packing,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Packing {
    pub mapping: Mapping,
    pub channels: Channels,
    pub de_low: bool,
}

/// When words and pixels are sampled.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Strobe {
    /// Just before every `nth` rising or falling clock edge. The signals change on that edge.
    Edge { is_rising: bool, nth: u32 },
    /// At `origin` and once per period after it, because the file has no clock.
    Tick { origin: u64 },
}

/// How the file's timestamps relate to real time.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Timebase {
    /// The timestamps are real times.
    True,
    /// The timestamps only count samples. `sample` is the length of one sample in the file's time.
    Nominal { sample: u64 },
    /// Like `Nominal`, but the user has stated the sample rate.
    Stated { sample: u64, hertz: u64 },
}

impl Strobe {
    /// The number of clock edges or ticks per word.
    pub fn nth(self) -> u32 {
        if let Strobe::Edge { nth, .. } = self { nth } else { 1 }
    }
}

impl Timebase {
    /// The timebase of a file whose samples are `sample` long. `rate` is the sample rate, if the
    /// user has stated one.
    pub fn of(sample: u64, rate: Option<Hertz>, is_nominal: bool) -> Timebase {
        let sample = sample.max(1);
        match rate {
            Some(rate) => Timebase::Stated { sample, hertz: rate.0.max(1) },
            None if is_nominal => Timebase::Nominal { sample },
            None => Timebase::True,
        }
    }

    /// Converts a timestamp of the file to picoseconds. A nominal sample is given a duration that
    /// is long enough to be divided into bins.
    #[inline]
    pub fn picoseconds(self, time: u64) -> u64 {
        const NOMINAL_PS: f64 = 2000.0;
        let (sample, ps) = match self {
            Timebase::True => return time,
            Timebase::Nominal { sample } => (sample, NOMINAL_PS),
            Timebase::Stated { sample, hertz } => (sample, 1e12 / hertz as f64),
        };
        ((time as f64 / sample as f64 * ps).round() as u64).min(i64::MAX as u64)
    }

    pub fn is_nominal(self) -> bool {
        matches!(self, Timebase::Nominal { .. })
    }
}

/// How much of the order of the lanes is certain, from their names or from the user.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Order {
    Unknown,
    /// The lanes are numbered, but it is not known which channel is the odd one.
    Lanes,
    Full,
}

/// The channels of a link with this many data lanes.
pub(crate) fn channels_of(lanes: usize) -> Channels {
    if lanes > MAX_LANES { Channels::Two } else { Channels::One }
}

impl Pins {
    /// Serial lanes whose clock has this `period`. The values for other taps are also built from
    /// this.
    pub(crate) fn new(clocks: Vec<Pin>, lanes: Vec<Pin>, period: u64, order: Order) -> Pins {
        Pins {
            tap: Tap::Pins,
            clocks,
            lanes,
            words: None,
            pixels: None,
            evidence: Vec::new(),
            guesses: Vec::new(),
            assumptions: Vec::new(),
            is_analog: false,
            hides_unknown: false,
            is_clearly_named: false,
            direction: Direction::Transmit,
            later: Vec::new(),
            repeated_at: None,
            lead: 0,
            period,
            order,
            strobe: Strobe::Edge { is_rising: true, nth: 1 },
            time: Timebase::True,
        }
    }

    /// Records a choice that the search has made, with the `note` that tells the user about it.
    pub(crate) fn assume(&mut self, assumption: Assumption, note: String) {
        self.assumptions.push(assumption);
        self.guesses.push(note);
    }

    /// The number of channels. For a pixel bus, this is the number of pixels per clock.
    pub fn channels(&self) -> Channels {
        self.pixels.as_ref().map_or(channels_of(self.lanes.len()), PixelBus::channels)
    }

    /// The path that identifies the link: that of its first lane or first color, without a slice.
    pub fn place(&self) -> &str {
        let path = &self.data()[0].path;
        let bus =
            path.rsplit_once('[').filter(|(_, slice)| slice.contains(':') && slice.ends_with(']'));
        bus.map_or(path, |(bus, _)| bus)
    }

    /// The scope that contains [`place`](Pins::place).
    pub fn scope(&self) -> &str {
        self.place().rsplit_once(['.', '/', '|']).map_or("", |(scope, _)| scope)
    }

    /// The part of [`place`](Pins::place) that follows its scope, including the separator.
    pub(crate) fn name(&self) -> &str {
        &self.place()[self.scope().len()..]
    }

    /// The number of scopes that enclose [`scope`](Pins::scope).
    pub(crate) fn depth(&self) -> usize {
        self.scope().matches('.').count()
    }

    /// The name of the option that selects the data signals: `rgb` for a pixel bus, or else
    /// `lanes`.
    pub(crate) fn data_option(&self) -> &'static str {
        if self.pixels.is_some() { "rgb" } else { "lanes" }
    }

    /// The lanes, or the colors of a pixel bus. For a pixel bus without colors, this is its DE.
    pub(crate) fn data(&self) -> &[Pin] {
        match &self.pixels {
            Some(bus) if bus.rgb.is_empty() => std::slice::from_ref(&bus.de),
            Some(bus) => &bus.rgb,
            None => &self.lanes,
        }
    }

    /// The number of planes on the tape.
    pub(crate) fn planes(&self) -> usize {
        let packed = |bus: &PixelBus| bus.packing.mapping.lanes() * bus.packing.channels.count();
        self.pixels.as_ref().map_or(self.lanes.len(), packed)
    }

    /// The data lanes, and then the clocks.
    pub(crate) fn all(&self) -> impl DoubleEndedIterator<Item = &Pin> + Clone {
        self.lanes.iter().chain(&self.clocks)
    }

    /// Every signal, at any tap.
    pub fn signals(&self) -> impl Iterator<Item = &Pin> {
        let pixel_signals = self
            .pixels
            .iter()
            .flat_map(|bus| [&bus.de].into_iter().chain(&bus.hs).chain(&bus.vs).chain(&bus.rgb));
        self.all().chain(self.clock_words()).chain(pixel_signals)
    }

    pub(crate) fn clock_words(&self) -> &[Pin] {
        self.words.as_ref().map_or(&[], |words| &words.clock_words)
    }

    /// The set of the clock with this index and the data lanes that it samples.
    pub(crate) fn clocked_by(&self, clock: usize) -> PinSet {
        let lanes = self.lanes.len() / self.clocks.len();
        pin_set((clock * lanes..(clock + 1) * lanes).chain([self.lanes.len() + clock]))
    }
}

impl PixelBus {
    pub(crate) fn channels(&self) -> Channels {
        if self.rgb.len() > 3 { Channels::Two } else { Channels::One }
    }

    /// The number of bits of the widest color.
    pub fn depth(&self) -> usize {
        self.rgb.iter().map(Pin::width).max().unwrap_or(0)
    }

    /// The signal and the wire that carry `bit` of a clock's first (0) or second (1) `pixel`.
    pub(crate) fn source(&self, pixel: usize, bit: Bit) -> Option<(&Pin, Wire)> {
        let (pin, at) = match bit {
            Bit::De => (&self.de, 0),
            Bit::Hs => (self.hs.as_ref()?, 0),
            Bit::Vs => (self.vs.as_ref()?, 0),
            Bit::Reserved => return None,
            Bit::Color(color, bit) => {
                let pin = self.rgb.get(3 * pixel + color as usize)?;
                // A color that is narrower than the mapping supplies the top bits.
                (
                    pin,
                    (usize::from(bit) + pin.width())
                        .checked_sub(self.packing.mapping.depth().into())?,
                )
            }
        };
        Some((pin, pin.wires().nth(at)?))
    }
}
