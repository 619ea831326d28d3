//! The pixels tap: one or two pixels a clock, packed into the words of one or two channels.

use lvdssim_link::{Bit, Channels};

use super::gather::{Layout, Word, place};
use crate::pins::{Packing, PixelBus};

pub(super) fn layout(bus: &PixelBus) -> Layout {
    let (mut layout, Packing { mapping, de_low, .. }) = (Layout::default(), bus.packing);
    for plane in 0..bus.channels().count() * mapping.lanes() {
        for (slot, bit) in mapping.slots(plane % mapping.lanes()).into_iter().enumerate() {
            if let Some((pin, wire)) = bus.source(plane / mapping.lanes(), bit) {
                layout.add(wire, place(plane, slot), pin.inverted != (bit == Bit::De && de_low));
            }
        }
    }
    layout
}

/// Changes the pixels of a clock to the channels of the link that the bus is compared with.
pub(super) struct Gearbox {
    /// The channels that go out.
    channels: Channels,
    /// The bits of one channel.
    width: usize,
    /// DE's slot, its level in blanking, and the slots of DE and the syncs.
    de: u128,
    blank: u128,
    control: u128,
    /// A first pixel that waits for the second, and when it began.
    waiting: Option<(Word, u64)>,
}

impl Gearbox {
    /// None if the bus has the link's channels.
    pub fn new(bus: &PixelBus) -> Option<Gearbox> {
        let Packing { mapping, channels, de_low } = bus.packing;
        let slots = |wanted: &[Bit]| {
            let of_lane =
                |lane| u128::from(mapping.mask(lane, |bit| wanted.contains(&bit))) << (8 * lane);
            (0..mapping.lanes()).map(of_lane).sum::<u128>()
        };
        let (de, control) = (slots(&[Bit::De]), slots(&[Bit::De, Bit::Hs, Bit::Vs]));
        let (width, blank) = (8 * mapping.lanes(), if de_low { de } else { 0 });
        (bus.channels().count() != channels.count()).then_some(Gearbox {
            channels,
            width,
            de,
            blank,
            control,
            waiting: None,
        })
    }

    /// Takes a `word` from `start` to `end`, and gives `out` those that it completes.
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
        // A line starts with a first pixel.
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
