//! The names that messages use for the lanes and clocks of a link.

use lvdssim_link::OptionSyntax;

use crate::finding::Finding;
use crate::measure::wiring::Wiring;
use crate::pins::{PinSet, Pins, PixelBus, members, pin_set};
use crate::tap::Tap;
use crate::text;

#[derive(Clone, Copy)]
pub(crate) struct Names<'a> {
    pub wiring: &'a Wiring,
    pub pins: Option<&'a Pins>,
}

impl Finding {
    /// Records which `pins` have the fault: their signals, and their lane and channel if all share
    /// one. On a pixel bus, which has no lanes, only the clock is recorded.
    pub(crate) fn on_pins(self, names: Names, pins: PinSet) -> Finding {
        fn shared<T: PartialEq + Copy>(values: &[Option<T>]) -> Option<T> {
            let first = *values.first()?;
            if values.iter().all(|&value| value == first) { first } else { None }
        }
        let wiring = names.wiring;
        let mut channels = Vec::new();
        let mut lanes = Vec::new();
        let mut paths = Vec::new();
        for pin in members(pins) {
            let signal = if let Some(clock) = pin.checked_sub(wiring.routes.len()) {
                let clocks = names.pins.map_or(&[][..], |link| &link.clocks);
                let channel = wiring.channels.name(names.clock_of(clock));
                channels.push(if clocks.len() > 1 { channel } else { None });
                lanes.push(None);
                names.pins.and_then(|link| link.clock_words().get(clock)).or(clocks.get(clock))
            } else if names.has_lanes() {
                let (channel, lane) = wiring.lane(wiring.home_of(pin));
                channels.push(wiring.channels.name(channel));
                lanes.push(Some(lane));
                names.pins.and_then(|link| link.lanes.get(pin))
            } else {
                None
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

    /// True if the planes are lanes of the design, and false if they were packed from a pixel bus.
    pub fn has_lanes(&self) -> bool {
        self.pixel_bus().is_none()
    }

    /// The fix for `count` inverted lanes.
    pub fn fix_for_inversion(&self, count: usize, syntax: OptionSyntax) -> String {
        let their = if count == 1 { "its" } else { "their" };
        match self.pins.map(|pins| pins.tap) {
            Some(Tap::Words) => {
                let invert = syntax.option("invert");
                format!(
                    "invert {their} bits or, if the board swaps P and N, state that with {invert}"
                )
            }
            _ => format!("swap {their} P and N"),
        }
    }

    /// The name of the lane at `index` of the wiring, such as `even lane 1`.
    pub fn lane(&self, index: usize) -> String {
        let (channel, lane) = self.wiring.lane(index);
        self.wiring.channels.lane_name(channel, lane)
    }

    /// Names the sampled wire with the index `plane`, by its lane in correct wiring and by its
    /// signal: `even lane 1 (tb.tx[4])`.
    pub fn plane(&self, plane: usize) -> String {
        let lane = self.lane(self.wiring.home_of(plane));
        match self.pins {
            Some(pins) if !self.has_lanes() => format!("the pixel bus ({})", pins.place()),
            Some(pins) => format!("{lane} ({})", pins.lanes[plane].path),
            None => lane,
        }
    }

    /// The names of `planes` as a list, and the verb that agrees with it: `is` or `are`.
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

    /// The names of the lanes and clocks in `pins`, and the verb that agrees: `is` or `are`.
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

    /// The planes that carry DE, HS and VS: one for each channel.
    pub fn control_planes(&self) -> PinSet {
        pin_set((0..self.wiring.channels.count()).map(|channel| self.wiring.control(channel).plane))
    }

    /// The pin set that contains only the lead clock.
    pub fn lead_clock_pin(&self) -> PinSet {
        pin_set([self.wiring.routes.len() + self.pins.map_or(0, |pins| pins.lead)])
    }

    /// The name of the lead clock, by which words are counted.
    pub fn lead_clock(&self) -> String {
        self.clock(self.pins.map_or(0, |pins| pins.lead))
    }

    /// The index in [`Pins::clocks`] of the clock of `channel`.
    pub fn clock_of(&self, channel: usize) -> usize {
        let clocks = self.pins.map_or(1, |pins| pins.clocks.len().max(1));
        (channel ^ usize::from(self.wiring.is_exchanged())) % clocks
    }

    /// The name and the signal of the clock with this index, such as `the odd clock (tb.clk)`.
    pub fn clock(&self, clock: usize) -> String {
        let clocks = self.pins.map_or(&[][..], |pins| &pins.clocks);
        if let Some(word) = self.pins.and_then(|pins| pins.clock_words().get(clock)) {
            let with =
                clocks.first().map(|clock| format!("{} with ", clock.path)).unwrap_or_default();
            return format!("the clock ({with}the word {})", word.path);
        }
        let name = match self.wiring.channels.name(self.clock_of(clock)) {
            Some(channel) if clocks.len() > 1 => format!("the {channel} clock"),
            _ => "the clock".into(),
        };
        clocks.get(clock).map_or(name.clone(), |pin| format!("{name} ({})", pin.path))
    }
}
