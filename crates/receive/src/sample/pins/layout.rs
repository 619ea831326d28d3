//! Which bit of a [`Step`] holds which wire.

use lvdssim_wave::{Probe, Step};

use crate::pins::{Pin, PinSet, Pins};

/// The bits of a step, from bit 0: the data lanes; the clocks; if any pin is a pair, an N for each
/// lane and clock; for each clock, a bit that is set while it floats; and a bit that is set while
/// the dump is off.
#[derive(Debug, Clone, Copy)]
pub(super) struct Layout {
    /// The number of data lanes.
    pub lanes: usize,
    /// The number of data lanes and clocks.
    pub pins: usize,
    /// The mask of the pins that have an N.
    pub paired: u32,
    /// The mask of every P and every N.
    pub wires: u32,
    /// The mask of the wires that are read inverted, because the board swaps P and N on purpose.
    pub inverted: u32,
}

impl Layout {
    /// The layout for `pins`, and the probes that give the bits of a step.
    pub fn of(pins: &Pins) -> (Layout, Vec<Probe>) {
        let mut probes: Vec<Probe> = pins.all().map(|pin| Probe::Level(pin.wire)).collect();
        let count = probes.len();
        let mask = |has: fn(&Pin) -> bool| {
            pins.all().rev().fold(0, |mask, pin| mask << 1 | u32::from(has(pin)))
        };
        let (paired, inverted) = (mask(|pin| pin.n_wire.is_some()), mask(|pin| pin.inverted));
        if paired != 0 {
            probes.extend(pins.all().map(|pin| Probe::Level(pin.n_wire.unwrap_or(pin.wire))));
        }
        let wires = (1 << probes.len()) - 1;
        probes.extend(pins.clocks.iter().map(|clock| Probe::Floating(clock.wire)));
        probes.push(Probe::DumpOff);
        (
            Layout {
                lanes: pins.lanes.len(),
                pins: count,
                paired,
                wires,
                inverted: (inverted | inverted << count) & wires,
            },
            probes,
        )
    }

    pub fn data(self) -> u32 {
        (1 << self.lanes) - 1
    }

    pub fn clocks(self) -> u32 {
        ((1 << self.pins) - 1) & !self.data()
    }

    /// The pins whose P or N is in `wires`.
    pub fn pins_of(self, wires: u32) -> PinSet {
        ((wires | (wires & self.wires) >> self.pins) & ((1 << self.pins) - 1)) as PinSet
    }

    /// The pins whose P is known, and whose N is not its opposite.
    #[inline(always)]
    pub fn unpaired(self, step: &Step) -> u32 {
        let equal = !(step.high ^ step.high >> self.pins) | step.unknown >> self.pins;
        equal & !step.unknown & self.paired
    }

    /// The clocks that are `x`, and not `z`.
    pub fn undefined_clocks(self, step: &Step) -> PinSet {
        let floating = step.high >> self.wires.count_ones() << self.lanes;
        (step.unknown & self.clocks() & !floating) as PinSet
    }

    pub fn is_dump_off(self, step: &Step) -> bool {
        step.high >> (self.wires.count_ones() + self.clocks().count_ones()) & 1 != 0
    }
}
