//! The signals of a view: copies of the user's signals in scope `design`, and decoded signals in
//! scope `panel`.

use std::collections::BTreeSet;

use lvdssim_link::SLOTS;
use lvdssim_wave::Wire;
use lvdssim_wave::write::{Header, Signal, Timescale};

use super::inputs::ViewInputs;
use crate::pins::{Pin, Pins};
use crate::tap::Tap;

const DESIGN: &str = "design";
const PANEL: &str = "panel";
/// The width of a slot's name, which is two ASCII characters.
const NAME_BITS: u32 = 16;
const PLACE_BITS: u32 = 16;

pub(super) struct Signals {
    pub header: Header,
    /// The user's signals that belong to no single channel: a shared clock, or the DE and the syncs
    /// of a pixel bus.
    pub shared: Vec<Copied>,
    pub raster: Raster,
    pub channels: Vec<Channel>,
}

/// One of the user's wires or buses.
pub(super) struct Copied {
    pub signal: Signal,
    pub path: String,
    /// The source of each bit, starting with the rightmost.
    pub wires: Vec<Wire>,
}

/// DE, HS, VS, and the position of the first pixel of each link clock.
#[derive(Clone, Copy)]
pub(super) struct Raster {
    pub de: Signal,
    pub hs: Signal,
    pub vs: Signal,
    pub x: Signal,
    pub y: Signal,
}

pub(super) struct Channel {
    pub title: String,
    pub clocks: Vec<Copied>,
    /// A pixel bus has colors, and no lanes.
    pub colors: Vec<Copied>,
    pub lanes: Vec<Lane>,
    /// Red, green and blue, each padded to whole hex digits.
    pub pixel: Signal,
    pub comparison: Option<Comparison>,
}

#[derive(Clone, Copy)]
pub(super) struct Comparison {
    pub expected: Signal,
    pub wrong: Signal,
}

pub(super) struct Lane {
    /// The user's signals for this lane: a wire, a P/N pair, or the bus that holds its word.
    pub pins: Vec<Copied>,
    /// The lane as a serial signal, if the user's signals are parallel words.
    pub serial: Option<Signal>,
    /// The name of each slot.
    pub slot: Signal,
    /// In a long capture, the name of each slot near the marks, and `z` elsewhere.
    pub slot_near: Option<Signal>,
    pub word: Signal,
    /// High in each slot that differs from the expected picture.
    pub wrong: Option<Signal>,
}

/// The width of one color in the `pixel` signal: `depth`, rounded up to whole hex digits.
pub(super) fn color_width(depth: u8) -> u32 {
    u32::from(depth).next_multiple_of(4)
}

/// The user's signals of one channel.
#[derive(Default)]
struct ChannelSignals {
    clocks: Vec<Copied>,
    colors: Vec<Copied>,
    lanes: Vec<Vec<Copied>>,
}

impl Signals {
    pub fn of(inputs: &ViewInputs, is_long: bool) -> Signals {
        let mut copier =
            Copier { header: Header::new(Timescale::Picosecond), names: BTreeSet::new() };
        let mut copied: Vec<ChannelSignals> =
            (0..inputs.channels().count()).map(|_| ChannelSignals::default()).collect();
        let shared =
            inputs.arranged_pins().map(|pins| copier.link(&pins, &mut copied)).unwrap_or_default();

        let mut header = copier.header;
        let [de, hs, vs] = ["de", "hs", "vs"].map(|name| header.bits(PANEL, name, 1));
        let [x, y] = ["x", "y"].map(|name| header.bits(PANEL, name, PLACE_BITS));
        let channels = copied
            .into_iter()
            .enumerate()
            .map(|(at, copied)| Channel::new(&mut header, inputs, at, copied, is_long))
            .collect();
        Signals { header, shared, raster: Raster { de, hs, vs, x, y }, channels }
    }

    /// All of the user's signals.
    pub fn copied(&self) -> Vec<&Copied> {
        let mut copied: Vec<&Copied> = self.shared.iter().collect();
        for channel in &self.channels {
            copied.extend(channel.clocks.iter().chain(&channel.colors));
            copied.extend(channel.lanes.iter().flat_map(|lane| &lane.pins));
        }
        copied
    }
}

impl Channel {
    fn new(
        header: &mut Header,
        inputs: &ViewInputs,
        channel: usize,
        copied: ChannelSignals,
        is_long: bool,
    ) -> Channel {
        let tap = inputs.tap();
        let name = inputs.channels().name(channel);
        let prefix = name.map(|name| format!("{name}_")).unwrap_or_default();
        let mut declare = |name: &str, width| header.bits(PANEL, &format!("{prefix}{name}"), width);
        let is_compared = inputs.expected.is_some();

        let mut pins = copied.lanes.into_iter();
        let lane = |lane: usize| Lane {
            pins: pins.next().unwrap_or_default(),
            serial: (tap != Tap::Pins).then(|| declare(&format!("d{lane}_serial"), 1)),
            slot: declare(&format!("d{lane}_slot"), NAME_BITS),
            slot_near: is_long.then(|| declare(&format!("d{lane}_near"), NAME_BITS)),
            word: declare(&format!("d{lane}_word"), SLOTS as u32),
            wrong: is_compared.then(|| declare(&format!("d{lane}_wrong"), 1)),
        };
        let lanes = if tap == Tap::Pixels { 0 } else { inputs.wiring.lanes };
        let lanes = (0..lanes).map(lane).collect();

        let width = 3 * color_width(inputs.mapping.depth());
        let pixel = declare("pixel", width);
        let comparison = is_compared.then(|| Comparison {
            expected: declare("expected", width),
            wrong: declare("wrong", 1),
        });
        let kind = if tap == Tap::Pixels { "pixel" } else { "channel" };
        let title = match name {
            Some(name) => format!("{name} {kind}"),
            None => if tap == Tap::Pixels { "pixel" } else { "link" }.into(),
        };
        Channel { title, clocks: copied.clocks, colors: copied.colors, lanes, pixel, comparison }
    }
}

/// Declares the user's signals.
struct Copier {
    header: Header,
    names: BTreeSet<String>,
}

impl Copier {
    /// Declares all signals of `pins`. Adds those of a single channel to `channels`, and returns
    /// the shared ones.
    fn link(&mut self, pins: &Pins, channels: &mut [ChannelSignals]) -> Vec<Copied> {
        let mut shared = Vec::new();
        let count = channels.len();
        for clocks in [&pins.clocks[..], pins.clock_words()] {
            for (at, clock) in clocks.iter().enumerate() {
                let copies = self.pin(clock);
                if clocks.len() == count { &mut channels[at].clocks } else { &mut shared }
                    .extend(copies);
            }
        }
        for (at, lane) in pins.lanes.iter().enumerate() {
            channels[at * count / pins.lanes.len()].lanes.push(self.pin(lane));
        }
        if let Some(bus) = &pins.pixels {
            for pin in [&bus.de].into_iter().chain(&bus.hs).chain(&bus.vs) {
                shared.extend(self.pin(pin));
            }
            for (at, color) in bus.rgb.iter().enumerate() {
                channels[at * count / bus.rgb.len()].colors.extend(self.pin(color));
            }
        }
        shared
    }

    /// Declares the signals of `pin`: one wire or bus, or both wires of a pair.
    fn pin(&mut self, pin: &Pin) -> Vec<Copied> {
        let mut copies = vec![self.copy(&pin.path, pin.wires().take(u64::BITS as usize).collect())];
        if let Some((path, wire)) = pin.n_path.as_ref().zip(pin.n_wire) {
            copies.push(self.copy(path, vec![wire]));
        }
        copies
    }

    /// Declares one signal. `tb.tx[2]` becomes `tb_tx_2`, with `_` appended until the name is
    /// unique.
    fn copy(&mut self, path: &str, wires: Vec<Wire>) -> Copied {
        let parts = path.split(|letter: char| !letter.is_ascii_alphanumeric());
        let mut name = parts.filter(|part| !part.is_empty()).collect::<Vec<_>>().join("_");
        while name.is_empty() || !self.names.insert(name.clone()) {
            name.push('_');
        }
        Copied {
            signal: self.header.bits(DESIGN, &name, wires.len() as u32),
            path: path.into(),
            wires,
        }
    }
}
