//! The reference transmitter: the specification that everything else is tested against. It is
//! written for readability, and is never optimized.

use bitvec::prelude::*;

use crate::{Bit, CLOCK_WORD, Error, Link, MAX_LANES, Picture, Region, SLOTS};

/// A 7:1 shift register. Index 0 is on the pin.
type ShiftRegister = BitArr!(for SLOTS, in u8);

/// The levels of a link's pins during one slot.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Pins {
    clock: bool,
    data: [[bool; MAX_LANES]; 2],
}

impl Pins {
    /// The clock lane, which is the same on both channels.
    pub fn clock(&self) -> bool {
        self.clock
    }

    /// The level of a data lane. Channel 0 is the odd channel. A lane that the link does not have
    /// is low.
    pub fn lane(&self, channel: usize, lane: usize) -> bool {
        self.data.get(channel).and_then(|lanes| lanes.get(lane)) == Some(&true)
    }
}

/// A cycle-accurate transmitter that sends one picture, frame after frame.
#[derive(Debug, Clone)]
pub struct Transmitter<'a> {
    link: Link,
    picture: &'a Picture,
    /// The next slot of the word.
    slot: usize,
    /// The next word's link clock, from the start of horizontal sync.
    column: u32,
    /// The next word's line, from the start of vertical sync.
    line: u32,
    clock: ShiftRegister,
    data: [[ShiftRegister; MAX_LANES]; 2],
}

impl<'a> Transmitter<'a> {
    /// A transmitter at the start of vertical sync.
    ///
    /// # Errors
    ///
    /// If the picture is not the size of the mode.
    pub fn new(link: &Link, picture: &'a Picture) -> Result<Self, Error> {
        if picture.size() != link.mode().size() {
            return Err(Error::PictureSize { got: picture.size(), wanted: link.mode().size() });
        }
        let empty = ShiftRegister::ZERO;
        Ok(Self {
            link: *link,
            picture,
            slot: 0,
            column: 0,
            line: 0,
            clock: empty,
            data: [[empty; MAX_LANES]; 2],
        })
    }

    /// Sends one slot. Call number `n`, counted from 0, returns the levels that start at
    /// [`Link::time`] of slot `n`.
    pub fn step(&mut self) -> Pins {
        if self.slot == 0 {
            self.load();
            self.advance_counters();
        }
        self.slot = (self.slot + 1) % SLOTS;
        Pins {
            clock: shift(&mut self.clock),
            data: self.data.each_mut().map(|lanes| lanes.each_mut().map(shift)),
        }
    }

    /// Loads the shift registers with the word that the counters point to.
    fn load(&mut self) {
        let (horizontal, vertical) = (self.link.line(), self.link.mode().vertical());
        let (h_region, v_region) = (horizontal.region(self.column), vertical.region(self.line));
        let hs = horizontal.polarity.level(h_region == Region::Sync);
        let vs = vertical.polarity.level(v_region == Region::Sync);
        let mapping = self.link.mapping();
        let channels = self.link.channels().count();

        for slot in 0..SLOTS {
            self.clock.set(slot, CLOCK_WORD.view_bits::<Lsb0>()[SLOTS - 1 - slot]);
        }
        for (channel, lanes) in self.data.iter_mut().enumerate().take(channels) {
            let (de, color) = match (h_region, v_region) {
                (Region::Active(clock), Region::Active(y)) => {
                    let x = clock * channels as u32 + channel as u32;
                    (true, self.picture.pixel(x, y, mapping.depth()))
                }
                _ => (false, [0; 3]),
            };
            for (lane, register) in lanes.iter_mut().enumerate() {
                for (slot, bit) in mapping.slots(lane).into_iter().enumerate() {
                    let level = match bit {
                        Bit::Color(component, bit) => {
                            color[component as usize].view_bits::<Lsb0>()[usize::from(bit)]
                        }
                        Bit::De => self.link.de().level(de),
                        Bit::Vs => vs,
                        Bit::Hs => hs,
                        Bit::Reserved => false,
                    };
                    register.set(slot, level);
                }
            }
        }
    }

    /// Advances the timing counters by one link clock.
    fn advance_counters(&mut self) {
        self.column = (self.column + 1) % self.link.line().total().0;
        if self.column == 0 {
            self.line = (self.line + 1) % self.link.mode().vertical().total().0;
        }
    }
}

fn shift(register: &mut ShiftRegister) -> bool {
    let pin = register[0];
    register.copy_within(1..SLOTS, 0);
    pin
}
