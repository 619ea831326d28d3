//! Signals that are named like the link's own. Names find them where behavior cannot: pins that
//! are dead, or that start later than a copy of them.

use std::collections::HashMap;

use lvdssim_link::SLOTS;
use lvdssim_wave::{Kind, Signal, Wire};

use crate::locate::survey::Survey;
use crate::names;
use crate::pins::{Pin, Pins};

/// The most that are returned, each of which costs a pass.
const MAX_NAMESAKES: usize = 8;

/// The signals of a file, by their paths in lower case.
pub(super) struct Directory<'a>(HashMap<String, &'a Signal>);

impl<'a> Directory<'a> {
    pub fn new(signals: &[&'a Signal]) -> Directory<'a> {
        let wires = signals.iter().copied().filter(|signal| signal.kind() == Kind::Bits);
        Directory(wires.rev().map(|signal| (signal.path().to_lowercase(), signal)).collect())
    }

    /// The signal that `pin` is a bit of, or else is; and that one's path.
    fn signal_of(&self, pin: &Pin) -> Option<(String, &'a Signal)> {
        let path = pin.path.to_lowercase();
        let bus = path.rsplit_once('[').map(|(bus, _)| bus.to_owned());
        [Some(path), bus]
            .into_iter()
            .flatten()
            .find_map(|path| Some((path.clone(), *self.0.get(&path)?)))
    }

    /// The `bit` of the signal at `path`, with any N wire, if that signal has this `width`.
    fn pin(&self, path: &str, width: u32, bit: u32) -> Option<Pin> {
        let wire = |path: &str| {
            let signal = self.0.get(path).filter(|signal| signal.width() == width)?;
            Some((signal.bit_path(bit), Wire { net: signal.net(), bit }))
        };
        let (n_path, n_wire) =
            path.strip_suffix("_p").and_then(|stem| wire(&format!("{stem}_n"))).unzip();
        wire(path).map(|(path, wire)| Pin { n_path, n_wire, ..Pin::new(path, wire) })
    }

    /// The same bit as `pin`, of the signal at `path`. Pins are often pairs where an inner copy is not.
    fn like(&self, pin: &Pin, path: &str) -> Option<Pin> {
        let width = self.signal_of(pin)?.1.width();
        let paths = [path, &format!("{path}_p"), path.trim_end_matches("_p")];
        paths.into_iter().find_map(|path| self.pin(path, width, pin.wire.bit))
    }

    /// The sets of signals whose names differ from those of `pins` only in how they all start.
    pub fn namesakes(&self, pins: &Pins) -> Vec<Pins> {
        let paths: Option<Vec<String>> =
            pins.all().map(|pin| Some(self.signal_of(pin)?.0)).collect();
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
            // A serializer's cell has a clock and numbered inputs too, but more of them.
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

    /// The wire that is named as the clock lane of `lane`, if it is not the `found` one. A clock
    /// lane that is dead, or starts late, is passed over for a copy further in or a PLL's output.
    fn named_clock(&self, lane: &Pin, found: &Pin, survey: &Survey) -> Option<Pin> {
        let (lanes, clock) = (self.signal_of(lane)?.1, self.signal_of(found)?.1);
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

    /// Whether the lanes of `pins` are some bits of a register that holds one word.
    pub fn is_in_shift_register(&self, pins: &Pins) -> bool {
        pins.lanes.iter().all(|lane| {
            self.signal_of(lane).is_some_and(|(_, signal)| signal.width() as usize == SLOTS)
        })
    }

    /// `pins`, or else the namesake that is further out in the same design: that one is the link,
    /// even if it is dead.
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
            "that was seen at {}, and these are named the same further out",
            pins.place()
        ));
        outer
    }
}

fn is_within(inner: &str, outer: &str) -> bool {
    inner.strip_prefix(outer).is_some_and(|rest| rest.starts_with('.'))
}

/// Whether two sets of pins are the same wires, whatever their names.
fn is_same(a: &Pins, b: &Pins) -> bool {
    a.all().map(|pin| pin.wire).eq(b.all().map(|pin| pin.wire))
}
