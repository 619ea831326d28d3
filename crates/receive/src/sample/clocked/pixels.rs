//! The pixels tap: one or two pixels per clock, packed into the words of one or two channels.

use lvdssim_link::{Bit, Channels};

use super::gather::{Layout, Word, place};
use crate::pins::{Packing, PixelBus};

pub(super) fn layout(bus: &PixelBus) -> Layout {
    let mut layout = Layout::default();
    let Packing { mapping, de_low, .. } = bus.packing;
    for plane in 0..bus.channels().count() * mapping.lanes() {
        for (slot, bit) in mapping.slots(plane % mapping.lanes()).into_iter().enumerate() {
            if let Some((pin, wire)) = bus.source(plane / mapping.lanes(), bit) {
                layout.add(wire, place(plane, slot), pin.inverted != (bit == Bit::De && de_low));
            }
        }
    }
    layout
}

/// Converts between one and two pixels per clock, so that the words have as many channels as the
/// link that the bus is compared with.
pub(super) struct Gearbox {
    /// The channels of the output.
    channels: Channels,
    /// The number of bits that one channel takes in a [`Word`].
    width: usize,
    /// The slot of DE.
    de: u128,
    /// The value of the DE slot in blanking.
    blank: u128,
    /// The slots of DE, HS and VS.
    control: u128,
    /// The first pixel of a pair, with its start time, until the second pixel arrives.
    waiting: Option<(Word, u64)>,
}

impl Gearbox {
    /// Returns `None` if the bus already has as many pixels per clock as the link has channels.
    pub fn new(bus: &PixelBus) -> Option<Gearbox> {
        let Packing { mapping, channels, de_low } = bus.packing;
        let slots = |wanted: &[Bit]| {
            let of_lane =
                |lane| u128::from(mapping.mask(lane, |bit| wanted.contains(&bit))) << (8 * lane);
            (0..mapping.lanes()).map(of_lane).sum::<u128>()
        };
        let de = slots(&[Bit::De]);
        let control = slots(&[Bit::De, Bit::Hs, Bit::Vs]);
        let width = 8 * mapping.lanes();
        let blank = if de_low { de } else { 0 };
        (bus.channels().count() != channels.count()).then_some(Gearbox {
            channels,
            width,
            de,
            blank,
            control,
            waiting: None,
        })
    }

    /// Takes a `word` that lasts from `start` to `end`. Calls `out` for each completed output word.
    pub fn push(
        &mut self,
        word: Word,
        [start, end]: [u64; 2],
        mut out: impl FnMut(Word, [u64; 2]),
    ) {
        if self.channels == Channels::One {
            let middle = start.midpoint(end);
            out(word.map(|both| both & ((1 << self.width) - 1)), [start, middle]);
            return out(word.map(|both| both >> self.width), [middle, end]);
        }
        let is_active = |word: Word| word.high & self.de != self.blank;
        // The first pixel of a line always starts a new pair.
        match self.waiting.take().filter(|(first, _)| is_active(*first) || !is_active(word)) {
            Some((first, start)) => {
                let second =
                    word.map(|bits| bits & !self.control).or(first.map(|bits| bits & self.control));
                out(first.or(second.map(|bits| bits << self.width)), [start, end]);
            }
            None => self.waiting = Some((word, start)),
        }
    }

    pub fn restart(&mut self) {
        self.waiting = None;
    }
}
