//! What messages call the pins of a link.

use crate::measure::wiring::Wiring;
use crate::pins::{PinSet, Pins, members};
use crate::text;

#[derive(Clone, Copy)]
pub(crate) struct Names<'a> {
    pub wiring: &'a Wiring,
    pub pins: Option<&'a Pins>,
}

impl Names<'_> {
    /// The lane at `index`: `even lane 1`.
    pub fn lane(&self, index: usize) -> String {
        let (channel, lane) = self.wiring.lane(index);
        self.wiring.channels.lane_name(channel, lane)
    }

    /// The lane that `plane` should carry, and its signal: `even lane 1 (tb.tx[4])`.
    pub fn plane(&self, plane: usize) -> String {
        let lane = self.lane(self.wiring.home_of(plane));
        self.pins.map_or(lane.clone(), |pins| format!("{lane} ({})", pins.lanes[plane].path))
    }

    /// Several planes, and `is` or `are`.
    pub fn planes(&self, planes: impl IntoIterator<Item = usize>) -> (String, &'static str) {
        let mut planes: Vec<usize> = planes.into_iter().collect();
        planes.sort_by_key(|&plane| self.wiring.home_of(plane));
        match planes.len() {
            all if all == self.wiring.routes.len() => ("every data lane".into(), "is"),
            count => (
                text::list(planes.iter().map(|&plane| self.plane(plane))),
                if count == 1 { "is" } else { "are" },
            ),
        }
    }

    /// Lanes and clocks, and `is` or `are`.
    pub fn pins(&self, pins: PinSet) -> (String, &'static str) {
        let planes = self.wiring.routes.len();
        let (lanes, verb) = self.planes(members(pins).filter(|&pin| pin < planes));
        let clocks = members(pins >> planes).map(|clock| self.clock(clock));
        let verb = match (lanes.is_empty(), clocks.clone().count()) {
            (false, 0) => verb,
            (true, 1) => "is",
            _ => "are",
        };
        (text::list(Some(lanes).filter(|lanes| !lanes.is_empty()).into_iter().chain(clocks)), verb)
    }

    /// The clock that words are counted by.
    pub fn lead_clock(&self) -> String {
        self.clock(self.pins.map_or(0, |pins| pins.lead))
    }

    /// The number among the pins of the clock that goes with `channel`.
    pub fn clock_of(&self, channel: usize) -> usize {
        let clocks = self.pins.map_or(1, |pins| pins.clocks.len());
        (channel ^ usize::from(self.wiring.is_exchanged())) % clocks
    }

    /// A clock and its signal: `the odd clock (tb.clk)`.
    pub fn clock(&self, clock: usize) -> String {
        let clocks = self.pins.map_or(&[][..], |pins| &pins.clocks);
        let channel = self.wiring.channels.name(self.clock_of(clock)).filter(|_| clocks.len() > 1);
        let name = channel.map_or("the clock".into(), |channel| format!("the {channel} clock"));
        clocks.get(clock).map_or(name.clone(), |pin| format!("{name} ({})", pin.path))
    }
}
