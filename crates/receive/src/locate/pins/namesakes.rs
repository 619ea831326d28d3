//! Signals that are named like the link's own. Names find them where behavior cannot: pins that
//! are dead, or that start later than a copy of them.

use std::collections::HashMap;

use lvdssim_link::SLOTS;
use lvdssim_wave::{Kind, Signal, Wire};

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

    /// The pin that is to the signal at `path` what `pin` is to its own, with any N.
    fn like(&self, pin: &Pin, path: &str) -> Option<Pin> {
        let width = self.signal_of(pin)?.1.width();
        let wire = |path: &str| {
            let signal = self.0.get(path).filter(|signal| signal.width() == width)?;
            Some((signal.bit_path(pin.wire.bit), Wire { net: signal.net(), bit: pin.wire.bit }))
        };
        // Pins are often pairs where the copy inside is not.
        let paths = [path.to_owned(), format!("{path}_p"), path.trim_end_matches("_p").to_owned()];
        let (lower, (path, own)) =
            paths.into_iter().find_map(|path| Some((path.clone(), wire(&path)?)))?;
        let n = lower.strip_suffix("_p").and_then(|stem| wire(&format!("{stem}_n")));
        let (n_path, n_wire) = n.unzip();
        Some(Pin { n_path, n_wire, ..Pin::new(path, own) })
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

    /// The pair that is named as the pair `lane` is, but for a clock: `tx_clk_p` for `tx_data_p`.
    fn clock_pair_beside(&self, lane: &Pin) -> Option<Pin> {
        let n = Pin { path: lane.n_path.clone()?, ..lane.clone() };
        let clock = |side: &Pin| {
            let path = self.signal_of(side)?.0;
            let (start, end) = path.rsplit_once("data")?;
            let named = |word| self.0.get(&[start, word, end].concat());
            let signal = ["clk", "clock", "ck"]
                .into_iter()
                .find_map(named)
                .filter(|signal| signal.width() == 1)?;
            Some((signal.bit_path(0), Wire { net: signal.net(), bit: 0 }))
        };
        let ((path, wire), (n_path, n_wire)) = (clock(lane)?, clock(&n)?);
        Some(Pin { n_path: Some(n_path), n_wire: Some(n_wire), ..Pin::new(path, wire) })
    }

    /// `pins` with the wire that is named as their clock lane, if that `is_dead` and the clock that
    /// was found in its place is named otherwise.
    pub fn with_own_clock(&self, mut pins: Pins, is_dead: impl Fn(Wire) -> bool) -> Pins {
        let Some(((_, lane), [clock])) =
            self.signal_of(&pins.lanes[0]).zip(<&[Pin; 1]>::try_from(&pins.clocks[..]).ok())
        else {
            return pins;
        };
        let name = lane.name().to_lowercase();
        let is_own = |signal: &&Signal| {
            signal.scope() == lane.scope()
                && signal.width() == 1
                && names::is_clock_of(&signal.name().to_lowercase(), &name)
        };
        let is_kin = |signal: &Signal| {
            signal.scope() == lane.scope()
                && names::shared_start(&signal.name().to_lowercase(), &name) >= names::OWN_PREFIX
        };
        if self.signal_of(clock).is_some_and(|(_, found)| !is_kin(found)) {
            let dead = self
                .0
                .values()
                .copied()
                .filter(is_own)
                .map(|own| Pin::new(own.path(), Wire { net: own.net(), bit: 0 }));
            let dead = dead.filter(|own| {
                is_dead(own.wire) && pins.lanes.iter().all(|lane| lane.wire != own.wire)
            });
            pins.clocks = dead
                .min_by(|a, b| a.path.cmp(&b.path))
                .map_or(pins.clocks.clone(), |own| vec![own]);
        }
        pins
    }

    /// Whether the lanes of `pins` are some bits of a register that holds one word.
    pub fn is_in_shift_register(&self, pins: &Pins) -> bool {
        pins.lanes.iter().all(|lane| {
            self.signal_of(lane).is_some_and(|(_, signal)| signal.width() as usize == SLOTS)
        })
    }

    /// `pins`, or else the namesake that is further out in the same design: that one is the link,
    /// even if it is dead.
    pub fn outermost(&self, mut pins: Pins) -> Pins {
        let scope = |pin: &Pin| self.signal_of(pin).map_or("", |(_, signal)| signal.scope());
        let is_within = |inner: &str, outer: &str| {
            inner.strip_prefix(outer).is_some_and(|rest| rest.starts_with('.'))
        };
        if let [clock @ Pin { n_wire: None, .. }] = &pins.clocks[..] {
            // Beside pairs, a lone wire is a PLL's output that started before the clock lane did.
            pins.clocks = vec![self.clock_pair_beside(&pins.lanes[0]).unwrap_or(clock.clone())];
        }
        // Lanes take a clock from further in if their own does not tick.
        let outer = scope(&pins.lanes[0]);
        for clock in pins.clocks.iter_mut().filter(|clock| is_within(scope(clock), outer)) {
            let name = self.signal_of(clock).map_or("", |(_, signal)| signal.name());
            let own = self.like(clock, &format!("{outer}.{name}").to_lowercase());
            *clock = own.unwrap_or(clock.clone());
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

/// Whether two sets of pins are the same wires, whatever their names.
fn is_same(a: &Pins, b: &Pins) -> bool {
    a.all().map(|pin| pin.wire).eq(b.all().map(|pin| pin.wire))
}
