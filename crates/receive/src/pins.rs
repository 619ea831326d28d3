//! Which signals of a waveform are the link, at any tap.

use lvdssim_link::{Bit, Channels, Hertz, MAX_LANES, Mapping};
use lvdssim_wave::Wire;
use serde::Serialize;

use crate::assumption::Assumption;
use crate::tap::{BitOrder, Direction, Tap};

/// The data lanes that a link can have.
pub(crate) const LANE_COUNTS: [usize; 6] = [3, 4, 5, 6, 8, 10];

/// Some of a link's pins, a bit for each: the data lanes in their order, and then the clocks.
pub(crate) type PinSet = u16;

/// The numbers of the pins in `set`, or of the ones in any other.
pub(crate) fn members(set: impl Into<u32>) -> impl Iterator<Item = usize> + Clone {
    let rests = std::iter::successors(Some(set.into()), |rest| Some(rest & rest.wrapping_sub(1)));
    rests.take_while(|&rest| rest != 0).map(|rest| rest.trailing_zeros() as usize)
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
    /// Its full path, such as `tb.dut.tx[2]`. Of a pair, this is P.
    pub path: String,
    /// The path of a pair's N.
    pub n_path: Option<String>,
    /// Whether it is read inverted, since that is meant.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub inverted: bool,
    /// Of a bus, this is the rightmost bit.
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

    /// Its bits, from the right.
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
    /// The stage of the design that they are.
    pub tap: Tap,
    /// The clock lanes, of which two channels may share one. Words and pixels have the clock that
    /// they change on, unless the file has one sample for each.
    pub clocks: Vec<Pin>,
    /// The data lanes, or their words. A pixel bus has none.
    pub lanes: Vec<Pin>,
    /// What else there is to words.
    pub words: Option<WordBus>,
    /// The signals of a pixel bus.
    pub pixels: Option<PixelBus>,
    /// Why these signals were taken for a link.
    pub evidence: Vec<String>,
    /// What else was guessed of them, each with the flag that settles it.
    #[serde(skip)]
    pub(crate) guesses: Vec<String>,
    /// Those of the guesses that were a choice between several candidates.
    #[serde(skip)]
    pub(crate) assumptions: Vec<Assumption>,
    /// Whether its levels were made of volts.
    #[serde(skip)]
    pub(crate) is_sliced: bool,
    /// Whether they come from a simulator that is known to have no `x` and no `z`.
    #[serde(skip)]
    pub(crate) hides_unknown: bool,
    /// Whether their names alone say that they are one stage of a link.
    #[serde(skip)]
    pub(crate) is_plainly_named: bool,
    /// Whether the design sends them, or they are the output of a receiver.
    #[serde(skip)]
    pub(crate) direction: Direction,
    /// What looks like a later stage of the design, and cannot be judged.
    #[serde(skip)]
    pub(crate) later: Vec<LaterStage>,
    /// The first signals of two more channels that repeat these two.
    #[serde(skip)]
    pub(crate) repeated_at: Option<[String; 2]>,
    /// The clock that words are counted by: the first, unless only the second ticks.
    #[serde(skip)]
    pub(crate) lead: usize,
    /// Roughly that clock's period, in the file's picoseconds; or exactly the time of a sample.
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

/// Why such a stage cannot be judged. It `is_sure` if no missing model of a cell explains that.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum LaterFault {
    Stuck {
        is_sure: bool,
    },
    Unknown {
        is_sure: bool,
    },
    /// The signals move, but not as a link does.
    Unclear,
}

/// How the buses of the words tap become words.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
pub struct WordBus {
    /// Which bit is in which slot.
    #[serde(serialize_with = "crate::text::display")]
    pub bit_order: BitOrder,
    /// The words of the clock lanes, if the file has them.
    pub clock_words: Vec<Pin>,
    /// What the first of those usually sends, or else what it should.
    #[serde(skip)]
    pub(crate) clock_word: u8,
    /// Whether the panel wants each word's last slot first, which is then taken to be done.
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
    /// Red, green and blue; and those of the second pixel, if a clock has two. There are none if
    /// only DE was named, and no colors were found.
    pub rgb: Vec<Pin>,
    /// Whether the names or the user say which color is which.
    #[serde(skip)]
    pub(crate) are_colors_named: bool,
    /// The words that it is packed into, so that it can be judged as any link is.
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
    /// Just before every `nth` edge of this kind, which is the one that they change on.
    Edge { is_rising: bool, nth: u32 },
    /// At this time and at each period from it, since no clock is in the file.
    Tick { origin: u64 },
}

/// What the file's times are worth.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Timebase {
    True,
    /// They only count samples, each of which is this long.
    Nominal {
        sample: u64,
    },
    /// The same, and the user has stated the rate.
    Stated {
        sample: u64,
        hertz: u64,
    },
}

impl Strobe {
    /// The edges or ticks of a word.
    pub fn nth(self) -> u32 {
        if let Strobe::Edge { nth, .. } = self { nth } else { 1 }
    }
}

impl Timebase {
    /// That of a file whose samples are this long, and come at `rate` if the user has stated one.
    pub fn of(sample: u64, rate: Option<Hertz>, is_nominal: bool) -> Timebase {
        let sample = sample.max(1);
        match rate {
            Some(rate) => Timebase::Stated { sample, hertz: rate.0.max(1) },
            None if is_nominal => Timebase::Nominal { sample },
            None => Timebase::True,
        }
    }

    /// A time of the file, in picoseconds. A nominal sample gets enough to be cut into bins.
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
    /// The lanes are numbered, but which channel is odd is not said.
    Lanes,
    Full,
}

/// The channels of a link with this many data lanes.
pub(crate) fn channels_of(lanes: usize) -> Channels {
    if lanes > MAX_LANES { Channels::Two } else { Channels::One }
}

impl Pins {
    /// Serial lanes, whose clock has this period. The other taps start from this too.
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
            is_sliced: false,
            hides_unknown: false,
            is_plainly_named: false,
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

    /// One channel or two. On a pixel bus, those are the pixels of a clock.
    pub fn channels(&self) -> Channels {
        self.pixels.as_ref().map_or(channels_of(self.lanes.len()), PixelBus::channels)
    }

    /// The path that stands for all of it: its first lane's or its first color's, without a slice.
    pub fn place(&self) -> &str {
        let path = &self.data()[0].path;
        let bus =
            path.rsplit_once('[').filter(|(_, slice)| slice.contains(':') && slice.ends_with(']'));
        bus.map_or(path, |(bus, _)| bus)
    }

    /// The scope of that.
    pub fn scope(&self) -> &str {
        self.place().rsplit_once(['.', '/', '|']).map_or("", |(scope, _)| scope)
    }

    /// The name of that, without its scope.
    pub(crate) fn name(&self) -> &str {
        &self.place()[self.scope().len()..]
    }

    /// The number of scopes around that scope.
    pub(crate) fn depth(&self) -> usize {
        self.scope().matches('.').count()
    }

    /// The flag that names its lanes, or its colors.
    pub(crate) fn data_option(&self) -> &'static str {
        if self.pixels.is_some() { "rgb" } else { "lanes" }
    }

    /// The lanes, or the colors. A pixel bus that has no colors has its DE.
    pub(crate) fn data(&self) -> &[Pin] {
        match &self.pixels {
            Some(bus) if bus.rgb.is_empty() => std::slice::from_ref(&bus.de),
            Some(bus) => &bus.rgb,
            None => &self.lanes,
        }
    }

    /// The lanes that go on the tape.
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
        let of_pixels = self
            .pixels
            .iter()
            .flat_map(|bus| [&bus.de].into_iter().chain(&bus.hs).chain(&bus.vs).chain(&bus.rgb));
        self.all().chain(self.clock_words()).chain(of_pixels)
    }

    pub(crate) fn clock_words(&self) -> &[Pin] {
        self.words.as_ref().map_or(&[], |words| &words.clock_words)
    }

    /// A clock, and the data lanes that it samples.
    pub(crate) fn clocked_by(&self, clock: usize) -> PinSet {
        let lanes = self.lanes.len() / self.clocks.len();
        pin_set((clock * lanes..(clock + 1) * lanes).chain([self.lanes.len() + clock]))
    }
}

impl PixelBus {
    pub(crate) fn channels(&self) -> Channels {
        if self.rgb.len() > 3 { Channels::Two } else { Channels::One }
    }

    /// The bits of its widest color.
    pub fn depth(&self) -> usize {
        self.rgb.iter().map(Pin::width).max().unwrap_or(0)
    }

    /// The signal, and the wire of it, that has `bit` of a clock's first or second `pixel`.
    pub(crate) fn source(&self, pixel: usize, bit: Bit) -> Option<(&Pin, Wire)> {
        let (pin, at) = match bit {
            Bit::De => (&self.de, 0),
            Bit::Hs => (self.hs.as_ref()?, 0),
            Bit::Vs => (self.vs.as_ref()?, 0),
            Bit::Reserved => return None,
            Bit::Color(color, bit) => {
                let pin = self.rgb.get(3 * pixel + color as usize)?;
                // The top bits line up.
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
