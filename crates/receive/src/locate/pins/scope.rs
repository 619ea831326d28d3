//! Lists the wires of one scope with their names, and joins P and N wires into pairs.

use std::collections::{BTreeMap, HashMap, HashSet};

use lvdssim_wave::{Signal, Wire};

use crate::locate::bus::Bus;
use crate::locate::survey::Survey;
use crate::names;
use crate::pins::Pin;

/// The signals of each scope, keyed by the scope's path.
pub(super) type Scopes<'a> = BTreeMap<&'a str, Vec<&'a Signal>>;

/// A wire that may be a lane.
#[derive(Debug, Clone)]
pub(super) struct NamedWire {
    pub pin: Pin,
    /// The wire's name with any index, in lower case.
    pub name: String,
    /// The scope's path, in lower case.
    pub scope: String,
}

impl NamedWire {
    pub fn new(signal: &Signal, bit: u32) -> NamedWire {
        let wire = Wire { net: signal.net(), bit };
        let index = signal.index(bit).map(|index| format!("[{index}]")).unwrap_or_default();
        NamedWire {
            pin: Pin::new(signal.bit_path(bit), wire),
            name: signal.name().to_lowercase() + &index,
            scope: signal.scope().to_lowercase(),
        }
    }

    /// A wire that the user named.
    pub fn given(wire: &Bus) -> NamedWire {
        let path = wire.path().to_lowercase();
        // The dots in SPICE's `v(x1.out)` are part of a name.
        let dot = if path.starts_with("v(") { None } else { path.rfind('.') };
        let (scope, name) = dot.map_or(("", &*path), |dot| (&path[..dot], &path[dot + 1..]));
        NamedWire {
            pin: Pin::new(wire.path(), wire.wires[0]),
            name: name.into(),
            scope: scope.into(),
        }
    }

    pub fn wire(&self) -> Wire {
        self.pin.wire
    }

    pub fn path(&self) -> String {
        [&*self.scope, &self.name].join(".")
    }

    /// The text after the last `[` in the name, such as `1]` for `tx[1]`.
    pub fn index(&self) -> Option<&str> {
        self.name.rsplit_once('[').map(|(_, index)| index)
    }

    pub fn depth(&self) -> usize {
        self.scope.matches('.').count()
    }

    pub fn paired_with(&self, n: &NamedWire) -> NamedWire {
        let n_path = Some(n.pin.path.clone());
        let n_wire = Some(n.wire());
        NamedWire { pin: Pin { n_path, n_wire, ..self.pin.clone() }, ..self.clone() }
    }
}

/// The wires of `signals`, which must all be in one scope. An N wire is attached to its P wire, and
/// is not listed separately.
pub(super) fn wires(signals: &[&Signal], survey: &Survey) -> Vec<NamedWire> {
    let bits = signals
        .iter()
        .flat_map(|signal| (0..signal.width()).map(|bit| NamedWire::new(signal, bit)));
    let mut seen = HashSet::new();
    let all: Vec<NamedWire> = bits.filter(|wire| seen.insert(wire.pin.path.clone())).collect();
    let by_name: HashMap<&str, &NamedWire> = all.iter().map(|wire| (&*wire.name, wire)).collect();

    let mut taken = HashSet::new();
    let pair = |p: &NamedWire| {
        let is_its_n = |(name, sure): (String, bool)| {
            let n = *by_name.get(&*name).filter(|n| n.wire() != p.wire())?;
            (sure || survey.are_opposite(p.wire(), n.wire())).then_some(n)
        };
        let n = names::complements(&p.name).into_iter().find_map(is_its_n);
        taken.extend(n.map(|n| &n.name));
        n.map_or_else(|| p.clone(), |n| p.paired_with(n))
    };
    let mut wires: Vec<NamedWire> = all.iter().map(pair).collect();
    wires.retain(|wire| !taken.contains(&wire.name));
    wires
}
