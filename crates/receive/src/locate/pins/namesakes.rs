//! Finds the *namesakes* of a link: sets of signals whose paths differ from the link's only in
//! their prefix. Names can identify pins when behavior cannot: pins that are dead, or that start
//! later than an inner copy.

use std::collections::HashMap;

use lvdssim_link::SLOTS;
use lvdssim_wave::{Kind, Signal, Wire};

use crate::locate::bus::is_within;
use crate::locate::survey::Survey;
use crate::names;
use crate::pins::{Pin, Pins};

/// The maximum number of namesakes that are returned. Each costs one pass.
const MAX_NAMESAKES: usize = 8;

/// The signals of a file, keyed by their paths in lower case.
pub(super) struct SignalIndex<'a>(HashMap<String, &'a Signal>);

impl<'a> SignalIndex<'a> {
    pub fn new(signals: &[&'a Signal]) -> SignalIndex<'a> {
        let wires = signals.iter().copied().filter(|signal| signal.kind() == Kind::Bits);
        SignalIndex(wires.rev().map(|signal| (signal.path().to_lowercase(), signal)).collect())
    }

    /// Returns the lower-case path and the signal of `pin`. If `pin` is one bit of a bus, this is
    /// the bus.
    fn signal_of(&self, pin: &Pin) -> Option<(String, &'a Signal)> {
        let path = pin.path.to_lowercase();
        let bus = path.rsplit_once('[').map(|(bus, _)| bus.to_owned());
        [Some(path), bus]
            .into_iter()
            .flatten()
            .find_map(|path| Some((path.clone(), *self.0.get(&path)?)))
    }

    /// The pin for `bit` of the signal at `path`, with its N wire if there is one. Returns `None`
    /// unless the signal has this `width`.
    fn pin(&self, path: &str, width: u32, bit: u32) -> Option<Pin> {
        let wire = |path: &str| {
            let signal = self.0.get(path).filter(|signal| signal.width() == width)?;
            Some((signal.bit_path(bit), Wire { net: signal.net(), bit }))
        };
        let (n_path, n_wire) =
            path.strip_suffix("_p").and_then(|stem| wire(&format!("{stem}_n"))).unzip();
        wire(path).map(|(path, wire)| Pin { n_path, n_wire, ..Pin::new(path, wire) })
    }

    /// The bit of the signal at `path` that corresponds to `pin`. The path is also tried with and
    /// without `_p`, because pins are often pairs when an inner copy is not.
    fn like(&self, pin: &Pin, path: &str) -> Option<Pin> {
        let (_, signal) = self.signal_of(pin)?;
        let width = signal.width();
        let paths = [path, &format!("{path}_p"), path.trim_end_matches("_p")];
        paths.into_iter().find_map(|path| self.pin(path, width, pin.wire.bit))
    }

    /// The sets of signals whose paths differ from those of `pins` only in their common prefix.
    pub fn namesakes(&self, pins: &Pins) -> Vec<Pins> {
        let paths: Option<Vec<String>> =
            pins.all().map(|pin| self.signal_of(pin).map(|(path, _)| path)).collect();
        let Some(paths) = paths else { return Vec::new() };
        let shared =
            paths.iter().map(|path| names::shared_start(path, &paths[0])).min().unwrap_or(0);
        let start = paths[0].as_bytes()[..shared].iter().rposition(|mark| b"._".contains(mark));
        let endings: Vec<&str> =
            paths.iter().map(|path| &path[start.map_or(0, |at| at + 1)..]).collect();

        let clock = endings[endings.len() - 1].trim_end_matches("_p");
        let starts =
            self.0.keys().filter_map(|path| path.trim_end_matches("_p").strip_suffix(clock));
        let mut starts: Vec<&str> =
            starts.filter(|start| start.is_empty() || start.ends_with(['.', '_'])).collect();
        starts.sort_by_key(|start| (start.matches('.').count(), *start));
        starts.dedup();
        let namesake = |start: &str| {
            let like = |(pin, ending): (&Pin, &&str)| self.like(pin, &[start, ending].concat());
            let mut lanes: Vec<Pin> = pins.all().zip(&endings).map(like).collect::<Option<_>>()?;
            let clocks = lanes.split_off(pins.lanes.len());
            // A serializer cell also has a clock and numbered inputs, but it has more inputs than
            // the link has lanes.
            let next = names::next(endings[pins.lanes.len() - 1]);
            let has_next = |start: &str| {
                next.as_ref().is_some_and(|next| self.0.contains_key(&[start, next].concat()))
            };
            let is_longer =
                has_next(start) && !has_next(&paths[0][..paths[0].len() - endings[0].len()]);
            Some(Pins { clocks, lanes, ..pins.clone() })
                .filter(|other| !is_longer && !is_same(other, pins))
        };
        starts.into_iter().filter_map(namesake).take(MAX_NAMESAKES).collect()
    }

    /// The wire that is named as the clock lane of `lane`, if it should replace the clock that was
    /// `found`. When a clock lane is dead or starts late, the search finds an inner copy or a PLL
    /// output instead.
    fn named_clock(&self, lane: &Pin, found: &Pin, survey: &Survey) -> Option<Pin> {
        let (_, lanes) = self.signal_of(lane)?;
        let (_, clock) = self.signal_of(found)?;
        if is_within(clock.scope(), lanes.scope()) {
            let port = format!("{}.{}", lanes.scope(), clock.name()).to_lowercase();
            if let Some(port) = self.like(found, &port) {
                return Some(port);
            }
        }
        let name = |signal: &Signal| signal.name().to_lowercase();
        let is_related = clock.scope() == lanes.scope()
            && names::shared_start(&name(clock), &name(lanes)) >= names::SHARED_PREFIX;
        let mut named: Vec<_> =
            self.0.iter().filter(|(_, signal)| signal.scope() == lanes.scope()).collect();
        named.retain(|(_, signal)| names::is_clock_of(&name(signal), &name(lanes)));
        named.sort_by_key(|&(path, _)| path);
        named.into_iter().filter_map(|(path, _)| self.pin(path, 1, 0)).find(|named| {
            let is_pair = lane.n_wire.is_some() && named.n_wire.is_some() && found.n_wire.is_none();
            is_pair
                || !is_related && survey.activity(named.wire).is_none() && named.wire != lane.wire
        })
    }

    /// True if the lanes of `pins` are bits of 7-bit registers, such as a serializer's shift
    /// register.
    pub fn is_in_shift_register(&self, pins: &Pins) -> bool {
        pins.lanes.iter().all(|lane| {
            self.signal_of(lane).is_some_and(|(_, signal)| signal.width() as usize == SLOTS)
        })
    }

    /// Returns the namesake of `pins` that is further out in the same design, or `pins` if there is
    /// none. The outer namesake is the link even if it is dead.
    pub fn outermost(&self, mut pins: Pins, survey: &Survey) -> Pins {
        let scope = |pin: &Pin| self.signal_of(pin).map_or("", |(_, signal)| signal.scope());
        for index in 0..pins.clocks.len() {
            let lane = &pins.lanes[index * pins.lanes.len() / pins.clocks.len()];
            if let Some(named) = self.named_clock(lane, &pins.clocks[index], survey) {
                pins.clocks[index] = named;
            }
        }
        let is_outside = |other: &Pins| is_within(scope(&pins.lanes[0]), scope(&other.lanes[0]));
        let Some(mut outer) = self.namesakes(&pins).into_iter().find(is_outside) else {
            return pins;
        };
        outer.evidence.push(format!(
            "the evidence above is from {}; these signals have matching names, and are further out",
            pins.place()
        ));
        outer
    }
}

/// True if two sets of pins are the same wires, whatever their names.
fn is_same(a: &Pins, b: &Pins) -> bool {
    a.all().map(|pin| pin.wire).eq(b.all().map(|pin| pin.wire))
}
