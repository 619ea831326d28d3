//! The signals of a rendered waveform, and their initial view in GTKWave.

use lvdssim_link::{Bit, Clocks, Link, MAX_LANES, Place, SLOTS, Slot};
use lvdssim_wave::write::{Color, Header, Lane, Radix, Signal, Timescale, View};

use crate::picture::named;

/// Which signals a waveform has.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Signals {
    /// The pins in scope `lvds`, and the word being sent in scope `pixel`.
    #[default]
    All,
    /// Only the pins.
    Pins,
}

named!(Signals, "set of signals", ["all" => All, "pins" => Pins]);

/// The number of signals in scope `pixel` that come before the colors: DE, HS, VS, x and y.
pub(crate) const RASTER_BUSES: usize = 5;

#[derive(Debug)]
pub(crate) struct Pins {
    pub header: Header,
    /// For each channel, its clock lane and then its data lanes.
    pub lanes: Vec<Lane>,
    /// Scope `pixel`: the raster, then red, green and blue for each channel.
    pub buses: Vec<Signal>,
}

impl Pins {
    pub fn new(link: &Link, signals: Signals, pairs: bool) -> Pins {
        let mut header = Header::new(Timescale::Picosecond);
        let prefixes = (0..link.channels().count()).map(|channel| {
            link.channels().name(channel).map_or(String::new(), |n| format!("{n}_"))
        });

        let mut lanes = Vec::new();
        for prefix in prefixes.clone() {
            let data = (0..link.mapping().lanes()).map(|lane| format!("d{lane}"));
            for name in ["clk".to_owned()].into_iter().chain(data) {
                let mut wire = |suffix| header.bits("lvds", &format!("{prefix}{name}{suffix}"), 1);
                let first = wire(if pairs { "_p" } else { "" });
                lanes.push(Lane { wire: first, complement: pairs.then(|| wire("_n")) });
            }
        }

        let mut buses = Vec::new();
        if signals == Signals::All {
            let (width, height) = link.mode().size();
            let bits = |count: u32| count.next_power_of_two().ilog2().max(2);
            let raster = [("de", 1), ("hs", 1), ("vs", 1), ("x", bits(width)), ("y", bits(height))];
            buses.extend(raster.map(|(name, width)| header.bits("pixel", name, width)));
            for prefix in prefixes {
                let depth = link.mapping().depth().into();
                let color = |name| header.bits("pixel", &format!("{prefix}{name}"), depth);
                buses.extend(["r", "g", "b"].map(color));
            }
        }
        Pins { header, lanes, buses }
    }

    /// Every signal, in the order declared.
    pub fn signals(&self) -> impl Iterator<Item = Signal> {
        let wires = self.lanes.iter().flat_map(|lane| [Some(lane.wire), lane.complement]);
        wires.flatten().chain(self.buses.iter().copied())
    }

    /// A view of the first pixels of active line `y`. A marker in the middle of each slot names the
    /// bits that the lanes carry there. Below each lane, a caption names the bits of its slots.
    pub fn view(&self, link: &Link, y: u32) -> View<'_> {
        let mapping = link.mapping();
        let line = link.mode().vertical().active_range().start + y;
        let clock = Clocks(link.line().active_range().start);
        let first = link.slot(Place { frame: 0, line, clock }).0;
        // The names of five lanes need wider slots.
        let words = if mapping.lanes() < MAX_LANES { 2 } else { 1 };
        let end = first + words * SLOTS as u64;
        let time = |slot: u64| link.time(Slot(slot)).0;
        let mut view = View::new(&self.header, time(first.saturating_sub(1))..time(end + 1));
        view.cursor(time(first));
        for (slot, in_word) in (first..end).zip((0..SLOTS).cycle()) {
            let bits = (0..mapping.lanes()).map(|lane| mapping.slots(lane)[in_word]);
            view.named_marker(time(slot).midpoint(time(slot + 1)), &names(bits));
        }

        let (raster, colors) = self.buses.split_at(RASTER_BUSES.min(self.buses.len()));
        if !raster.is_empty() {
            view.group("raster", raster.iter().map(|&bus| (bus, Color::Violet, Radix::Decimal)));
        }
        for (channel, lanes) in self.lanes.chunks(1 + mapping.lanes()).enumerate() {
            for (number, lane) in lanes[1..].iter().enumerate() {
                view.caption(lane.complement.unwrap_or(lane.wire), &names(mapping.slots(number)));
            }
            // Lanes 0, 1 and 2 carry mostly red, green and blue, but GTKWave's blue is too dark.
            const RGB: [Color; 3] = [Color::Red, Color::Green, Color::Orange];
            let lane_colors = [Color::Yellow].into_iter().chain(RGB).chain([Color::Violet; 2]);
            let wires = lanes.iter().zip(lane_colors).flat_map(|(lane, color)| {
                [lane.wire].into_iter().chain(lane.complement).map(move |wire| (wire, color))
            });
            let colors = colors.iter().copied().skip(3 * channel).zip(RGB);
            let title = match link.channels().name(channel) {
                Some(name) => format!("{name} channel"),
                None => "link".to_owned(),
            };
            let traces = wires.chain(colors).map(|(signal, color)| (signal, color, Radix::Binary));
            view.group(&title, traces);
        }
        view
    }
}

fn names(bits: impl IntoIterator<Item = Bit>) -> String {
    bits.into_iter().map(|bit| bit.to_string()).collect::<Vec<_>>().join(" ")
}
