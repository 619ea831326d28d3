//! The wires of one scope, by name, with P and N put together.

use std::cmp::Ordering;
use std::collections::{BTreeMap, HashMap, HashSet};

use lvdssim_link::MAX_LANES;
use lvdssim_wave::{Signal, Wire};

use crate::locate::bus::Bus;
use crate::locate::survey::Survey;
use crate::names;
use crate::pins::{LANE_COUNTS, Pin};

/// What transmitters' datasheets call the lanes.
const LETTERS: [char; MAX_LANES] = ['a', 'b', 'c', 'd', 'e'];

/// The signals of each scope, by its path.
pub(super) type Scopes<'a> = BTreeMap<&'a str, Vec<&'a Signal>>;

/// A wire that may be a lane.
#[derive(Debug, Clone)]
pub(super) struct Named {
    pub pin: Pin,
    /// Its name with any index, in lower case.
    pub name: String,
    /// The scope's path, in lower case.
    pub scope: String,
}

impl Named {
    pub fn new(signal: &Signal, bit: u32) -> Named {
        let wire = Wire { net: signal.net(), bit };
        let index = signal.index(bit).map(|index| format!("[{index}]")).unwrap_or_default();
        Named {
            pin: Pin::new(signal.bit_path(bit), wire),
            name: signal.name().to_lowercase() + &index,
            scope: signal.scope().to_lowercase(),
        }
    }

    /// A wire that the user named.
    pub fn given(wire: &Bus) -> Named {
        let path = wire.path().to_lowercase();
        // The dots in SPICE's `v(x1.out)` are part of a name.
        let dot = path.rfind('.').filter(|_| !path.starts_with("v("));
        let (scope, name) = dot.map_or(("", &*path), |dot| (&path[..dot], &path[dot + 1..]));
        Named { pin: Pin::new(wire.path(), wire.wires[0]), name: name.into(), scope: scope.into() }
    }

    pub fn wire(&self) -> Wire {
        self.pin.wire
    }

    pub fn path(&self) -> String {
        [&*self.scope, &self.name].join(".")
    }

    /// The index in its name, as `1]` for `tx[1]`.
    pub fn index(&self) -> Option<&str> {
        self.name.rsplit_once('[').map(|(_, index)| index)
    }

    pub fn depth(&self) -> usize {
        self.scope.matches('.').count()
    }

    pub fn paired_with(&self, n: &Named) -> Named {
        let (n_path, n_wire) = (Some(n.pin.path.clone()), Some(n.wire()));
        Named { pin: Pin { n_path, n_wire, ..self.pin.clone() }, ..self.clone() }
    }
}

/// The wires of `signals`, which share a scope. An N is part of its P, and not listed by itself.
pub(super) fn wires(signals: &[&Signal], survey: &Survey) -> Vec<Named> {
    let bits =
        signals.iter().flat_map(|signal| (0..signal.width()).map(|bit| Named::new(signal, bit)));
    let mut seen = HashSet::new();
    let all: Vec<Named> = bits.filter(|wire| seen.insert(wire.pin.path.clone())).collect();
    let by_name: HashMap<&str, &Named> = all.iter().map(|wire| (&*wire.name, wire)).collect();

    let mut taken = HashSet::new();
    let pair = |p: &Named| {
        let is_its_n = |(name, sure): (String, bool)| {
            let n = *by_name.get(&*name).filter(|n| n.wire() != p.wire())?;
            (sure || survey.are_opposite(p.wire(), n.wire())).then_some(n)
        };
        let n = names::complements(&p.name).into_iter().find_map(is_its_n);
        taken.extend(n.map(|n| &n.name));
        n.map_or_else(|| p.clone(), |n| p.paired_with(n))
    };
    let mut wires: Vec<Named> = all.iter().map(pair).collect();
    wires.retain(|wire| !taken.contains(&wire.name));
    wires
}

/// The wires whose names differ only in numbers, each family in the order of those.
pub(super) fn families(wires: &[Named]) -> Vec<Vec<&Named>> {
    let mut keyed: Vec<_> = wires
        .iter()
        .map(|wire| (names::stem(&wire.name), names::numbers(&wire.name), wire))
        .collect();
    keyed.sort_by(|a, b| (&a.0, &a.1).cmp(&(&b.0, &b.1)));
    let mut families = Vec::new();
    for family in keyed.chunk_by(|a, b| a.0 == b.0) {
        families.push(family.iter().map(|(.., wire)| *wire).collect());
        // With two numbers, as in `tx1[2]`, the first may count links, or copies.
        let parts = family.chunk_by(|a, b| a.1.len() < 2 || a.1[0] == b.1[0]);
        let parts = parts.filter(|part| part.len() < family.len());
        families.extend(parts.map(|part| part.iter().map(|(.., wire)| *wire).collect()));
    }
    families
}

/// `lanes`, whose names have no numbers, in the order that those suggest. If they are lettered, as
/// `ta`, `tb` and `tc` are, any wire of `scope` that is one of that run and `may_be_lane` joins
/// them, however still it is.
pub(super) fn by_letters<'a>(
    mut lanes: Vec<&'a Named>,
    scope: &'a [Named],
    may_be_lane: impl Fn(&Named) -> bool,
) -> Vec<&'a Named> {
    if lanes.len() > 2 * MAX_LANES {
        return lanes;
    }
    let mut all = lanes.clone();
    all.extend(lanes.iter().flat_map(|lane| letter_runs(lane, scope, &may_be_lane)).flatten());
    for list in [&mut all, &mut lanes] {
        list.sort_by_key(|wire| &wire.name);
        list.dedup_by_key(|wire| &wire.name);
    }
    let mut lanes = if LANE_COUNTS.contains(&all.len()) { all } else { lanes };
    let half = lanes.len() / 2;
    let named = lanes.first().and_then(|first| names::partners(&first.name, &lanes[half].name));
    if lanes.len() > MAX_LANES && named.is_some_and(|named| named.order == Ordering::Greater) {
        lanes.rotate_left(half);
    }
    lanes
}

/// The families of `scope` whose names differ in one letter, as `ta`, `tb` and `tc` do.
pub(super) fn lettered(scope: &[Named]) -> Vec<Vec<&Named>> {
    let starts_with = |run: &Vec<&Named>, wire: &Named| run[0].pin == wire.pin;
    let runs = |wire| {
        letter_runs(wire, scope, &|_| true).into_iter().filter(move |run| starts_with(run, wire))
    };
    scope.iter().filter(|wire| !wire.name.contains('[')).flat_map(runs).collect()
}

/// For each letter in the name of `wire`, the lanes that have `a`, `b`, `c` and so on in its place.
fn letter_runs<'a>(
    wire: &Named,
    scope: &'a [Named],
    may_be_lane: &dyn Fn(&Named) -> bool,
) -> Vec<Vec<&'a Named>> {
    let run = |(at, _): (usize, &str)| {
        let with_letter = |letter| {
            let wanted = format!("{}{letter}{}", &wire.name[..at], &wire.name[at + 1..]);
            scope.iter().find(|other| other.name == wanted && may_be_lane(other))
        };
        LETTERS.into_iter().map_while(with_letter).collect::<Vec<_>>()
    };
    wire.name
        .match_indices(LETTERS)
        .map(run)
        .filter(|run| LANE_COUNTS.contains(&run.len()))
        .collect()
}
