//! How the lanes of a link are read from the tape. For a verdict, every lane is read as a panel
//! reads it. Other wirings serve to explain a link that has failed.

use std::ops::Range;

use lvdssim_link::{Channels, MAX_LANES, SLOTS, Words};

use crate::pins::{PinSet, Pins, channels_of, pin_set};
use crate::sample::slots::ALL_SLOTS;
use crate::sample::tape::Tape;

/// The lane that carries DE, VS and HS in every mapping.
pub(crate) const CONTROL_LANE: usize = 2;
/// The slot of DE in a word of the control lane, as a mask. [`VS`] and [`HS`] are masks too.
pub(crate) const DE: u8 = 0x40;
pub(crate) const VS: u8 = 0x20;
pub(crate) const HS: u8 = 0x10;
pub(crate) const CONTROL: u8 = DE | VS | HS;
/// For each lane, the mask of the slots that carry color in every mapping that has the lane.
pub(crate) const COLOR: [u8; MAX_LANES] = [ALL_SLOTS, ALL_SLOTS, 0x0f, 0x3f, 0x3f];

/// How one lane is read from the tape.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Route {
    pub plane: usize,
    /// The number of slots by which the lane is late relative to its clock. It is negative if
    /// early.
    pub delay: i64,
    /// True if the slots of each word are in reverse order.
    pub mirrored: bool,
    pub inverted: bool,
}

impl Route {
    /// The seven slots that start `delay` slots into `word`, without mirroring or inversion.
    pub fn raw(&self, tape: &Tape, word: i64) -> u8 {
        let (words, slots) = self.split_delay();
        join(tape.word(self.plane, word + words), tape.word(self.plane, word + words + 1), slots)
    }

    /// Fills `out` with the lane's words from `start` on.
    pub fn read(&self, tape: &Tape, start: u64, out: &mut [u8]) {
        let (words, slots) = self.split_delay();
        let held = start.checked_add_signed(words).filter(|&first| first >= tape.start);
        let held = held.map_or(&[][..], |first| tape.words(self.plane, first..tape.end()));
        let whole = held.len().saturating_sub(1).min(out.len());
        for ((out, &first), &second) in out.iter_mut().zip(held).zip(held.iter().skip(1)) {
            *out = join(first, second, slots);
        }
        for (at, out) in out.iter_mut().enumerate().skip(whole) {
            *out = self.raw(tape, start as i64 + at as i64);
        }
        if self.mirrored {
            for word in out.iter_mut() {
                *word = word.reverse_bits() >> 1;
            }
        }
        if self.inverted {
            for word in out.iter_mut() {
                *word ^= ALL_SLOTS;
            }
        }
    }

    /// The mask of the lane's unknown slots, in the order in which [`Route::read`] gives them.
    /// `unknown` has the unknown slots of one word for each plane.
    pub fn unknown(&self, unknown: &[u8]) -> u8 {
        let unknown_slots = unknown[self.plane];
        let slots = join(unknown_slots, unknown_slots, self.split_delay().1);
        if self.mirrored { slots.reverse_bits() >> 1 } else { slots }
    }

    fn split_delay(&self) -> (i64, u32) {
        (self.delay.div_euclid(SLOTS as i64), self.delay.rem_euclid(SLOTS as i64) as u32)
    }
}

fn join(first: u8, second: u8, slots: u32) -> u8 {
    (first << slots | second >> (SLOTS as u32 - slots)) & ALL_SLOTS
}

/// Where each lane is on the tape, and where it should be. Lane `k` of channel `c` has the index
/// `c * lanes + k` in `routes` and `homes`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Wiring {
    pub channels: Channels,
    /// The number of data lanes in one channel.
    pub lanes: usize,
    pub routes: Vec<Route>,
    /// For each lane, the plane that should carry it.
    pub homes: Vec<usize>,
    /// For each channel, true if DE is low during active pixels.
    pub de_low: [bool; 2],
}

impl Wiring {
    /// The wiring in which each lane is read from the plane of the same index, with no delay or
    /// inversion.
    pub fn straight(planes: usize, mirrored: bool, de_low: bool) -> Wiring {
        let channels = channels_of(planes);
        Wiring {
            channels,
            lanes: planes / channels.count(),
            routes: (0..planes)
                .map(|plane| Route { plane, mirrored, ..Route::default() })
                .collect(),
            homes: (0..planes).collect(),
            de_low: [de_low; 2],
        }
    }

    pub fn control(&self, channel: usize) -> Route {
        self.routes[channel * self.lanes + CONTROL_LANE]
    }

    /// The planes that should carry a channel's lanes.
    pub fn homes_of(&self, channel: usize) -> &[usize] {
        &self.homes[channel * self.lanes..][..self.lanes]
    }

    /// Fills `out` with a channel's DE, VS and HS in `words`. DE is 1 in active words, whatever its
    /// polarity on the wire.
    pub fn read_control(&self, tape: &Tape, channel: usize, words: Range<u64>, out: &mut Vec<u8>) {
        out.resize((words.end - words.start) as usize, 0);
        self.control(channel).read(tape, words.start, out);
        let flip = if self.de_low[channel] { DE } else { 0 };
        for word in out.iter_mut() {
            *word = (*word ^ flip) & CONTROL;
        }
    }

    /// The planes that carry the first `lanes` lanes of each channel.
    pub fn first_lanes(&self, lanes: usize) -> PinSet {
        let used = self.routes.chunks(self.lanes).flat_map(|routes| routes.iter().take(lanes));
        pin_set(used.map(|route| route.plane))
    }

    /// A copy of `pins`, with the lanes and channels in the order of `homes`.
    pub fn arrange(&self, pins: &Pins) -> Pins {
        let mut arranged = pins.clone();
        arranged.lanes =
            self.homes.iter().filter_map(|&plane| pins.lanes.get(plane).cloned()).collect();
        if self.is_exchanged() {
            arranged.clocks.reverse();
            arranged.lead = pins.clocks.len().saturating_sub(1 + pins.lead);
            if let Some(bus) = &mut arranged.words {
                bus.clock_words.reverse();
            }
            if let Some(bus) = &mut arranged.pixels {
                bus.rgb.rotate_left(3);
            }
        }
        arranged
    }

    /// Splits an index into `routes` into the channel, and the lane within that channel.
    pub fn lane(&self, index: usize) -> (usize, usize) {
        (index / self.lanes, index % self.lanes)
    }

    /// The index of the lane that `plane` should carry.
    pub fn home_of(&self, plane: usize) -> usize {
        self.homes.iter().position(|&home| home == plane).unwrap_or(plane)
    }

    /// True if the channel that comes second among the pins is treated as the odd channel.
    pub fn is_exchanged(&self) -> bool {
        self.homes.get(self.lanes).is_some_and(|&even| even < self.homes[0])
    }

    /// True if every lane is on the plane that should carry it, with no delay or inversion, and
    /// either all lanes or none are mirrored.
    pub fn is_straight(&self) -> bool {
        let mirrored = self.routes[0].mirrored;
        self.routes
            .iter()
            .zip(&self.homes)
            .all(|(route, &plane)| *route == Route { plane, mirrored, ..Route::default() })
    }

    /// Swaps the odd and the even channel.
    pub fn exchange_channels(&mut self) {
        if self.channels == Channels::Two {
            self.routes.rotate_left(self.lanes);
            self.homes.rotate_left(self.lanes);
            self.de_low.reverse();
        }
    }

    /// The number of extra words to keep on each side of a range that is read. It covers the lanes'
    /// delays, and leaves room to try delays of one more word.
    pub fn margin(&self) -> u64 {
        self.routes.iter().map(|route| route.delay.unsigned_abs()).max().unwrap_or(0) / SLOTS as u64
            + 4
    }

    /// Fills `out` with the `words` of all lanes, with each route's delay, mirroring and inversion
    /// undone.
    pub fn read(&self, tape: &Tape, words: Range<u64>, out: &mut Words) {
        out.resize((words.end - words.start) as usize);
        for (out, route) in out.planes_mut().zip(&self.routes) {
            route.read(tape, words.start, out);
        }
    }

    /// An empty buffer for the words of this link.
    pub fn words(&self) -> Words {
        Words::new(self.channels, self.lanes)
    }
}
