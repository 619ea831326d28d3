//! What messages call the pins of a link.

use crate::finding::Finding;
use crate::measure::wiring::Wiring;
use crate::pins::{PinSet, Pins, PixelBus, members};
use crate::tap::Tap;
use crate::text;

#[derive(Clone, Copy)]
pub(crate) struct Names<'a> {
    pub wiring: &'a Wiring,
    pub pins: Option<&'a Pins>,
}

impl Finding {
    /// Records which `pins` have the fault: their signals, and the lane and the channel that they
    /// all share, if any.
    pub(crate) fn on_pins(self, names: Names, pins: PinSet) -> Finding {
        fn shared<T: PartialEq + Copy>(values: &[Option<T>]) -> Option<T> {
            let first = *values.first()?;
            if values.iter().all(|&value| value == first) { first } else { None }
        }
        if !names.has_lanes() {
            return self;
        }
        let wiring = names.wiring;
        let (mut channels, mut lanes, mut paths) = (Vec::new(), Vec::new(), Vec::new());
        for pin in members(pins) {
            let signal = if let Some(clock) = pin.checked_sub(wiring.routes.len()) {
                let clocks = names.pins.map_or(&[][..], |link| &link.clocks);
                let channel = wiring.channels.name(names.clock_of(clock));
                channels.push(if clocks.len() > 1 { channel } else { None });
                lanes.push(None);
                names.pins.and_then(|link| link.clock_words().get(clock)).or(clocks.get(clock))
            } else {
                let (channel, lane) = wiring.lane(wiring.home_of(pin));
                channels.push(wiring.channels.name(channel));
                lanes.push(Some(lane));
                names.pins.and_then(|link| link.lanes.get(pin))
            };
            paths.extend(signal.map(|signal| &signal.path));
        }
        Finding { channel: shared(&channels), lane: shared(&lanes), ..self.on_signals(paths) }
    }
}

impl Names<'_> {
    pub fn pixel_bus(&self) -> Option<&PixelBus> {
        self.pins?.pixels.as_ref()
    }

    /// Whether the planes are the design's own, and not packed from its pixel bus.
    pub fn has_lanes(&self) -> bool {
        self.pixel_bus().is_none()
    }

    /// What to do about `count` lanes that are inverted.
    pub fn cure_for_inversion(&self, count: usize) -> String {
        let their = if count == 1 { "its" } else { "their" };
        match self.pins.map(|pins| pins.tap) {
            Some(Tap::Words) => {
                format!("invert {their} bits or, if the board swaps the pair, say so with --invert")
            }
            _ => format!("swap {their} P and N"),
        }
    }

    /// The lane at `index`: `even lane 1`.
    pub fn lane(&self, index: usize) -> String {
        let (channel, lane) = self.wiring.lane(index);
        self.wiring.channels.lane_name(channel, lane)
    }

    /// The lane that `plane` should carry, and its signal: `even lane 1 (tb.tx[4])`.
    pub fn plane(&self, plane: usize) -> String {
        let lane = self.lane(self.wiring.home_of(plane));
        match self.pins {
            Some(pins) if !self.has_lanes() => format!("the pixel bus ({})", pins.place()),
            Some(pins) => format!("{lane} ({})", pins.lanes[plane].path),
            None => lane,
        }
    }

    /// Several planes, and `is` or `are`.
    pub fn planes(&self, planes: impl IntoIterator<Item = usize>) -> (String, &'static str) {
        let mut planes: Vec<usize> = planes.into_iter().collect();
        planes.sort_by_key(|&plane| self.wiring.home_of(plane));
        match planes.len() {
            1.. if !self.has_lanes() => (self.plane(0), "is"),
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
        let clocks = self.pins.map_or(1, |pins| pins.clocks.len().max(1));
        (channel ^ usize::from(self.wiring.is_exchanged())) % clocks
    }

    /// A clock and its signal: `the odd clock (tb.clk)`.
    pub fn clock(&self, clock: usize) -> String {
        let (clocks, words) =
            self.pins.map_or((&[][..], &[][..]), |pins| (&pins.clocks, pins.clock_words()));
        if let Some(word) = words.get(clock) {
            let with =
                clocks.first().map(|clock| format!("{} with ", clock.path)).unwrap_or_default();
            return format!("the clock ({with}the word {})", word.path);
        }
        let channel = self.wiring.channels.name(self.clock_of(clock)).filter(|_| clocks.len() > 1);
        let name = channel.map_or("the clock".into(), |channel| format!("the {channel} clock"));
        clocks.get(clock).map_or(name.clone(), |pin| format!("{name} ({})", pin.path))
    }
}
