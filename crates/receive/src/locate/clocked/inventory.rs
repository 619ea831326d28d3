//! The signals of a file that have a suitable width for words or for a pixel bus.

use std::collections::HashMap;

use lvdssim_link::SLOTS;
use lvdssim_wave::{Kind, Signal, Wire};

use crate::locate::bus::Bus;
use crate::locate::given::{Given, MAX_PACKED};
use crate::pins::LANE_COUNTS;
use crate::tap::Tap;

/// In a bus of up to this width, each bit may be a DE, a sync or a clock.
const MAX_CONTROL_WIDTH: usize = 4;
/// The widths of a bus that carries one color, for one or two pixels.
const COLOR_WIDTHS: [usize; 10] = [4, 5, 6, 7, 8, 9, 10, 12, 16, 20];
/// The widths of a bus that carries all three colors, for one or two pixels.
const PIXEL_WIDTHS: [usize; 10] = [12, 15, 16, 18, 24, 30, 32, 36, 48, 60];

pub(crate) struct Inventory {
    /// The single wires in the searched scope.
    pub wires: Vec<Bus>,
    pub buses: Vec<Bus>,
    /// The single wires of the whole file, if only a part of it is searched. The clock may be
    /// outside the searched scope.
    pub other_wires: Vec<Bus>,
    /// For each wire, the indexes in `wires` of all its names.
    names: HashMap<Wire, Vec<usize>>,
}

pub(super) fn may_be_words(width: usize) -> bool {
    width == SLOTS
        || width.is_multiple_of(SLOTS) && (LANE_COUNTS[0]..=MAX_PACKED).contains(&(width / SLOTS))
}

fn may_be_colors(width: usize) -> bool {
    COLOR_WIDTHS.contains(&width) || PIXEL_WIDTHS.contains(&width)
}

/// True if `buses` are enough for a link: one for each lane or color, or one packed bus.
pub(super) fn are_enough<'a>(buses: impl Iterator<Item = &'a Bus>) -> bool {
    (1..).zip(buses).any(|(count, bus)| count >= LANE_COUNTS[0] || bus.width() >= PIXEL_WIDTHS[0])
}

impl Inventory {
    /// `None` if neither tap has enough buses. Buses that contain a wire in `taken` are left out.
    pub fn of(signals: &[Signal], given: &Given, taken: &[Wire]) -> Option<Inventory> {
        let words = given.allows(Tap::Words);
        let pixels = given.allows(Tap::Pixels);
        if !words && !pixels {
            return None;
        }
        let fits = |width: usize| {
            words && given.lanes.is_empty() && may_be_words(width)
                || words && width == SLOTS
                || pixels && given.rgb.is_empty() && may_be_colors(width)
        };
        let is_bits = |signal: &&Signal| signal.kind() == Kind::Bits;
        let inside = given.in_scope(signals).filter(is_bits);
        let mut buses: Vec<Bus> =
            inside.clone().filter(|signal| fits(signal.width() as usize)).map(Bus::of).collect();
        buses.extend(
            Bus::of_single_bits(inside.clone()).into_iter().filter(|bus| fits(bus.width())),
        );
        buses.retain(|bus| !bus.wires.iter().any(|wire| taken.contains(wire)));
        buses.extend(given.lanes.iter().chain(&given.clock_words).chain(&given.rgb).cloned());

        let is_named = !given.rgb.is_empty() || given.de.is_some();
        if !are_enough(buses.iter()) && !is_named {
            return None;
        }

        let bits = |signals: &mut dyn Iterator<Item = &Signal>| -> Vec<Bus> {
            let narrow = signals.filter(|signal| signal.width() as usize <= MAX_CONTROL_WIDTH);
            narrow.flat_map(|signal| Bus::of(signal).each_bit().collect::<Vec<_>>()).collect()
        };
        let mut wires = bits(&mut inside.clone());
        wires.extend(
            [&given.de, &given.hs, &given.vs].into_iter().flatten().chain(&given.clocks).cloned(),
        );
        let is_all = inside.count() == signals.iter().filter(is_bits).count();
        let other_wires =
            if is_all { Vec::new() } else { bits(&mut signals.iter().filter(is_bits)) };
        let mut names: HashMap<Wire, Vec<usize>> = HashMap::new();
        for (at, wire) in wires.iter().enumerate() {
            names.entry(wire.wires[0]).or_default().push(at);
        }
        Some(Inventory { wires, buses, other_wires, names })
    }

    /// The wires whose trains the survey must follow.
    pub fn followed(&self) -> impl Iterator<Item = Wire> {
        let buses = self.wires.iter().chain(&self.other_wires).chain(self.words());
        buses.flat_map(|bus| bus.wires.iter().copied())
    }

    /// The names of `wire` as a single wire, or as a bit of a narrow bus.
    pub fn names(&self, wire: Wire) -> impl Iterator<Item = &Bus> + Clone {
        self.names.get(&wire).into_iter().flatten().map(|&at| &self.wires[at])
    }

    /// The buses that may be words.
    pub fn words(&self) -> impl Iterator<Item = &Bus> + Clone {
        self.buses.iter().filter(|bus| bus.width().is_multiple_of(SLOTS))
    }
}
