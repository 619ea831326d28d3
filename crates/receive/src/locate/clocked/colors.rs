//! Finds the sets of buses, or of slices of a packed bus, that may be the colors of a pixel bus.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::bus_trace::BusTrace;
use super::context::{Lines, SearchContext};
use super::picture::Agreement;
use crate::locate::bus::Bus;
use crate::locate::families;
use crate::names::{self, Word};
use crate::pins::Order;

/// The possible numbers of bits in one color.
const DEPTHS: std::ops::RangeInclusive<usize> = 1..=16;
/// The spellings of the three colors in signal names.
const COLORS: [[&str; 3]; 4] =
    [["red", "green", "blue"], ["red", "grn", "blu"], ["red", "gre", "blu"], ["r", "g", "b"]];
/// The maximum number of one-pixel sets that are tried in pairs.
const MAX_SINGLES: usize = 24;
/// Buses without meaningful names are accepted as colors if this fraction of their bits match the
/// expected picture.
const NEAR: f64 = 0.75;

/// Red, green and blue, for one pixel or two.
#[derive(Clone)]
pub(super) struct Colors {
    pub traces: Vec<BusTrace>,
    /// True if the names or the user say which bus is red, which is green and which is blue.
    pub has_named_order: bool,
    /// True if the names or the user say that the buses carry color.
    pub are_named: bool,
    /// True for a packed width, such as 16 or 32, that many other buses have too. Behavior alone is
    /// then not enough evidence.
    pub has_ambiguous_width: bool,
    pub order: Order,
}

/// The widths of red, green and blue in a packed pixel of this `width`.
fn split(width: usize) -> Option<[usize; 3]> {
    match width {
        16 => Some([5, 6, 5]),
        32 => Some([8; 3]),
        3..=30 if width.is_multiple_of(3) => Some([width / 3; 3]),
        _ => None,
    }
}

impl Colors {
    pub fn channels(&self) -> usize {
        self.traces.len() / 3
    }

    /// The two sets of colors in a packed `bus`: with red in the top bits, and in the bottom bits.
    fn of_one(bus: &BusTrace) -> Vec<Colors> {
        let pixels = if bus.width() > 32 { 2 } else { 1 };
        let width = bus.width() / pixels;
        let (Some([red, green, blue]), 0) = (split(width), bus.width() % pixels) else {
            return Vec::new();
        };
        let places = [
            [(blue + green, red), (blue, green), (0, blue)],
            [(0, red), (red, green), (red + green, blue)],
        ];
        let colors = |places: [(usize, usize); 3]| Colors {
            traces: (0..pixels)
                .flat_map(|pixel| {
                    places.map(|(low, count)| bus.slice(pixel * width + low, 1, count))
                })
                .collect(),
            has_named_order: false,
            are_named: names::says_color(bus.bus.name()),
            has_ambiguous_width: ![18, 24, 30].contains(&width),
            order: if pixels == 1 { Order::Full } else { Order::Lanes },
        };
        let mut both = places.map(colors);
        both.rotate_left(bus.bus.name().to_lowercase().contains("bgr").into());
        both.into()
    }

    /// The sets of colors in three buses, each of which may carry two pixels.
    fn of_three(buses: [&BusTrace; 3], are_named: bool) -> Vec<Colors> {
        let colors = |traces, order| Colors {
            traces,
            has_named_order: are_named,
            are_named,
            has_ambiguous_width: false,
            order,
        };
        let halves =
            |pixel: usize| buses.map(|bus| bus.slice(pixel * bus.width() / 2, 1, bus.width() / 2));
        let [narrowest, widest] = [Iterator::min, Iterator::max]
            .map(|pick: fn(_) -> _| pick(buses.map(BusTrace::width).into_iter()).unwrap_or(0));
        let one = (DEPTHS.contains(&widest) && widest - narrowest <= 1)
            .then(|| colors(buses.map(BusTrace::clone).into(), Order::Full));
        let two = (widest == narrowest && [12, 16, 20].contains(&widest))
            .then(|| colors([halves(0), halves(1)].concat(), Order::Lanes));
        two.into_iter().chain(one).collect()
    }

    fn joined(&self, second: &Colors, order: Order) -> Colors {
        Colors { traces: [&self.traces[..], &second.traces].concat(), order, ..self.clone() }
    }

    fn has_same_layout(&self, other: &Colors) -> bool {
        let shape = |set: &Colors| {
            set.traces.iter().map(|trace| (trace.width(), trace.bus.index(0))).collect::<Vec<_>>()
        };
        self.channels() == 1
            && shape(self) == shape(other)
            && self.has_named_order == other.has_named_order
    }
}

impl SearchContext<'_, '_> {
    /// The sets of colors that the user named, or else those that names or widths suggest.
    pub fn colors(&self) -> Vec<Colors> {
        let given: Vec<BusTrace> =
            self.inputs.given.rgb.iter().filter_map(|bus| self.trace(bus)).collect();
        let both = |first: Vec<Colors>, second: Vec<Colors>| {
            let pairs =
                first.iter().flat_map(|first| second.iter().map(move |second| (first, second)));
            pairs
                .filter(|(a, b)| a.has_same_layout(b))
                .map(|(a, b)| a.joined(b, Order::Full))
                .collect()
        };
        let exact = |traces: &[BusTrace]| Colors {
            traces: traces.into(),
            has_named_order: true,
            are_named: true,
            has_ambiguous_width: false,
            order: Order::Full,
        };
        match &given[..] {
            [] => {}
            [one] => return Colors::of_one(one),
            [first, second] => return both(Colors::of_one(first), Colors::of_one(second)),
            [r, g, b] if r.width() > 10 => return Colors::of_three([r, g, b], true),
            all => return vec![exact(all)],
        }
        let mut all: Vec<Colors> = self
            .buses
            .iter()
            .filter(|bus| bus.width() >= 12 && !bus.width().is_multiple_of(7))
            .flat_map(Colors::of_one)
            .collect();
        for set in all.iter_mut().filter(|set| !set.has_ambiguous_width) {
            set.are_named |= self.is_data_of_named_de(&set.traces[0].bus);
        }
        all.extend(self.named_triples());
        all.sort_by_key(|set| !set.are_named);
        let duals = duals(&all);
        all.into_iter().chain(duals).collect()
    }

    /// True if `bus` is named as data and its scope has a matching DE, such as `out_data` with
    /// `out_de`.
    fn is_data_of_named_de(&self, bus: &Bus) -> bool {
        let is_matching_de =
            |de: &&Bus| de.scope() == bus.scope() && names::distance(de.name(), bus.name()) == 0;
        names::says(bus.name(), &[Word::Data]) && self.inputs.enables.iter().any(is_matching_de)
    }

    fn named_triples(&self) -> Vec<Colors> {
        // Verilog tells `B` from `b`, so the three names must agree in having lower case.
        let is_capitals = |trace: &BusTrace| !trace.bus.name().contains(char::is_lowercase);
        let key = |trace: &BusTrace| (trace.bus.whole().to_lowercase(), is_capitals(trace));
        let by_path: HashMap<_, &BusTrace> =
            self.buses.iter().map(|trace| (key(trace), trace)).collect();
        let triple = |trace: &BusTrace| {
            let (path, is_capitals) = key(trace);
            let name = path.len().saturating_sub(trace.bus.name().len());
            let mut places = COLORS
                .iter()
                .flat_map(|words| path.match_indices(words[0]).map(move |(at, _)| (words, at)))
                .filter(|&(_, at)| at >= name);
            places.find_map(|(words, at)| {
                let [r, g, b] = words.map(|word| {
                    let path = [&path[..at], word, &path[at + words[0].len()..]].concat();
                    by_path.get(&(path, is_capitals)).copied()
                });
                Some(Colors::of_three([r?, g?, b?], true))
            })
        };
        self.buses.iter().filter_map(triple).flatten().collect()
    }

    /// The sets of three or six buses without meaningful names, chosen by their behavior during
    /// `lines`. No set has a bus that `has_color_name`: otherwise, matching with the expected
    /// picture could hide exchanged colors.
    pub fn unnamed_colors(
        &self,
        lines: &Lines,
        has_color_name: impl Fn(&BusTrace) -> bool,
    ) -> Vec<Colors> {
        let mut sets = BTreeMap::<_, Vec<&BusTrace>>::new();
        let mut seen = HashSet::new();
        let is_free = |trace: &&BusTrace| {
            (4..=10).contains(&trace.width())
                && trace.width() != 7
                && self.inputs.given.rgb.is_empty()
        };
        for trace in self
            .buses
            .iter()
            .filter(is_free)
            .filter(|trace| seen.insert((trace.bus.scope(), &trace.bus.wires)))
        {
            // RGB565 has two widths, so 5-bit buses are grouped with 6-bit buses.
            sets.entry((trace.bus.scope(), trace.width().max(6 * usize::from(trace.width() == 5))))
                .or_default()
                .push(trace);
        }
        let colors = |traces: Vec<&BusTrace>| Colors {
            order: if traces.len() == 3 { Order::Full } else { Order::Lanes },
            traces: traces.into_iter().cloned().collect(),
            has_named_order: false,
            are_named: false,
            has_ambiguous_width: false,
        };
        let mut found = Vec::new();
        for all in sets
            .into_values()
            .filter(|all| all.iter().filter(|trace| !has_color_name(trace)).count() >= 3)
        {
            let is_early =
                |trace: &BusTrace| all.iter().any(|later| trace.is_delayed_in(later, &lines.all));
            let latest: Vec<&BusTrace> =
                all.iter().copied().filter(|trace| !is_early(trace)).collect();
            let by_picture: Vec<_> = [1, 2]
                .into_iter()
                .filter_map(|channels| self.by_picture(&latest, lines, channels))
                .collect();
            let activity = |trace: &BusTrace| trace.activity(&lines.all);
            let filters: [&dyn Fn(&BusTrace) -> bool; 4] = [
                &|trace| activity(trace).is_gated,
                &|trace| activity(trace).is_gated && !trace.is_counter(),
                &|_| true,
                &|trace| activity(trace).toggles && !trace.is_counter(),
            ];
            let mut kept = filters
                .iter()
                .map(|keep| latest.iter().copied().filter(|trace| keep(trace)).collect::<Vec<_>>());
            if by_picture.is_empty() {
                found.extend(kept.find(|kept| [3, 6].contains(&kept.len())).map(colors));
            } else {
                found.extend(by_picture.into_iter().map(colors));
            }
        }
        found.retain(|set: &Colors| !set.traces.iter().any(&has_color_name));
        found
    }

    /// For each color of each pixel, the one of `traces` that best matches the expected picture.
    fn by_picture<'a>(
        &self,
        traces: &[&'a BusTrace],
        lines: &Lines,
        channels: usize,
    ) -> Option<Vec<&'a BusTrace>> {
        let mut ranked = Vec::new();
        for (at, trace) in traces.iter().enumerate() {
            let activity = trace.activity(&lines.all);
            for role in 0..3 * channels {
                let bits = self.color_agreement(trace, role, lines, channels)?;
                // Among equal matches, as on flat color, prefer a bus that is idle in blanking.
                ranked.push((
                    bits.rank() + f64::from(activity.is_gated) / 1e3,
                    bits.best,
                    role,
                    at,
                ));
            }
        }
        ranked.sort_by(|(a, ..), (b, ..)| b.total_cmp(a));
        let mut chosen: Vec<Option<(usize, f64)>> = vec![None; 3 * channels];
        for (_, best, role, at) in ranked {
            if chosen[role].is_none() && chosen.iter().flatten().all(|&(taken, _)| taken != at) {
                chosen[role] = Some((at, best));
            }
        }
        let chosen: Vec<(usize, f64)> = chosen.into_iter().collect::<Option<_>>()?;
        let is_near =
            chosen.iter().map(|(_, share)| share).sum::<f64>() >= NEAR * chosen.len() as f64;
        is_near.then(|| chosen.into_iter().map(|(at, _)| traces[at]).collect())
    }

    /// How well `colors` match the expected picture, if there is one. For two pixels per clock, the
    /// better of the two pixel orders counts.
    pub fn pixels_agreement(&self, colors: &Colors, lines: &Lines) -> Option<Agreement> {
        let with_first = |pixel: usize| {
            let agreement = |(index, trace)| {
                let role = (index + 3 * pixel) % colors.traces.len();
                self.color_agreement(trace, role, lines, colors.channels())
            };
            let each: Option<Vec<_>> = colors.traces.iter().enumerate().map(agreement).collect();
            each.map(Agreement::mean)
        };
        let both: Option<Vec<_>> = (0..colors.channels()).map(with_first).collect();
        both.map(Agreement::max)
    }

    /// How well `trace` matches one color of the expected picture, if there is one. `role` is 3
    /// times the index of the pixel in its word, plus the index of the color.
    fn color_agreement(
        &self,
        trace: &BusTrace,
        role: usize,
        lines: &Lines,
        channels: usize,
    ) -> Option<Agreement> {
        let depth = crate::locate::packing::mapping(trace.width(), self.inputs.options).depth();
        let samples = self.picture_samples(lines, channels, depth, || {
            self.clock(std::slice::from_ref(trace), Some(lines), "", channels)?.words
        })?;
        let width = trace.width();
        let depth = usize::from(depth);
        let got: Vec<u16> =
            samples.times.iter().map(|&time| (trace.at(time) << depth >> width) as u16).collect();
        let mask = ((1 << depth) - 1) & !((1 << depth.saturating_sub(width)) - 1);
        Some(samples.agreement(&got, mask, role / 3, |rgb| rgb[role % 3]))
    }
}

/// The two-pixel sets that pairs of `all` form within one scope.
fn duals(all: &[Colors]) -> Vec<Colors> {
    let singles =
        all.iter().filter(|set| set.channels() == 1 && (set.are_named || !set.has_ambiguous_width));
    let singles: Vec<&Colors> = singles.take(MAX_SINGLES).collect();
    let dual = |pair: [&Colors; 2]| {
        let ([odd, even], _) = families::as_channels(pair, |set| set.traces[0].bus.whole().into());
        let [first, second] = [odd, even].map(|set| &set.traces[0].bus);
        (odd.has_same_layout(even)
            && first.wires != second.wires
            && first.scope() == second.scope())
        .then(|| odd.joined(even, Order::Lanes))
    };
    families::pairs(&singles).filter_map(dual).collect()
}
