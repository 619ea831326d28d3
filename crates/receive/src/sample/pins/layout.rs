//! Which bit of a step is which wire.

use lvdssim_wave::{Probe, Step};

use crate::pins::{Pin, PinSet, Pins};

/// A step has the data lanes and the clocks; if any is a pair, an N for each of those; for each
/// clock, whether it floats; and whether the dump is switched off.
#[derive(Debug, Clone, Copy)]
pub(super) struct Layout {
    pub lanes: usize,
    /// Data lanes and clocks.
    pub pins: usize,
    /// The pins that have an N.
    pub paired: u32,
    /// Every P and every N.
    pub wires: u32,
    /// Those of the pins that the board swaps on purpose.
    pub inverted: u32,
}

impl Layout {
    /// The layout, and what to read of the waveform for it.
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

    /// The pins that `wires` are the P or the N of.
    pub fn pins_of(self, wires: u32) -> PinSet {
        ((wires | (wires & self.wires) >> self.pins) & ((1 << self.pins) - 1)) as PinSet
    }

    /// The pins whose N is not the opposite of their P, which is known.
    #[inline(always)]
    pub fn unpaired(self, step: &Step) -> u32 {
        let alike = !(step.high ^ step.high >> self.pins) | step.unknown >> self.pins;
        alike & !step.unknown & self.paired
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
