//! Buses and slices of buses, whether the simulator dumped them whole or bit by bit.

use std::collections::{BTreeMap, HashMap, HashSet};

use lvdssim_wave::{Kind, Signal, Wire};

use crate::pins::Pin;

/// The characters that separate the scopes of a path. On-chip analyzers use `/` and `|`.
pub(super) const SEPARATORS: [char; 3] = ['.', '/', '|'];

/// A single wire, a bus, or a slice of a bus.
#[derive(Debug, Clone)]
pub(crate) struct Bus {
    /// The path without any slice.
    whole: String,
    /// The slice, such as `[6:0]`. Empty for a whole signal.
    slice: String,
    /// The byte offset in `whole` at which the name starts, after the scope.
    name_start: usize,
    /// The wires, starting with the rightmost bit.
    pub wires: Vec<Wire>,
    /// The declared index of the rightmost bit, and the step to the next bit's index. `None` for a
    /// single wire that has no index.
    indexes: Option<(i64, i64)>,
}

impl Bus {
    pub fn of(signal: &Signal) -> Bus {
        let wires = (0..signal.width()).map(|bit| Wire { net: signal.net(), bit }).collect();
        let indexes =
            signal.index(0).zip(signal.index(1)).map(|(first, next)| (first, next - first));
        Bus::new(signal.path(), wires, indexes)
    }

    fn new(whole: String, wires: Vec<Wire>, indexes: Option<(i64, i64)>) -> Bus {
        let name_start = whole.rfind(SEPARATORS).map_or(0, |separator| separator + 1);
        Bus { whole, slice: String::new(), name_start, wires, indexes }
    }

    /// Joins the buses that were dumped as one signal for each bit, and not also as a whole.
    pub fn of_single_bits<'a>(signals: impl Iterator<Item = &'a Signal>) -> Vec<Bus> {
        let mut buses = BTreeMap::<_, BTreeMap<i64, Wire>>::new();
        let mut whole = HashSet::new();
        for signal in signals.filter(|signal| signal.kind() == Kind::Bits) {
            match split_index(signal.name()) {
                Some((name, index)) if signal.width() == 1 => {
                    let bits = buses.entry((signal.scope(), name)).or_default();
                    bits.insert(index, Wire { net: signal.net(), bit: 0 });
                }
                _ => drop(whole.insert((signal.scope(), signal.name()))),
            }
        }
        let join = |((scope, name), bits): ((&str, &str), BTreeMap<i64, Wire>)| {
            let (&first, &last) = (bits.first_key_value()?.0, bits.last_key_value()?.0);
            let is_bus = last - first + 1 == bits.len() as i64 && !whole.contains(&(scope, name));
            let whole = if scope.is_empty() { name.into() } else { format!("{scope}.{name}") };
            is_bus.then(|| Bus::new(whole, bits.into_values().collect(), Some((first, 1))))
        };
        buses.into_iter().filter_map(join).collect()
    }

    pub fn width(&self) -> usize {
        self.wires.len()
    }

    pub fn path(&self) -> String {
        [&*self.whole, &self.slice].concat()
    }

    /// The path without any slice.
    pub fn whole(&self) -> &str {
        &self.whole
    }

    pub fn scope(&self) -> &str {
        &self.whole[..self.name_start.saturating_sub(1)]
    }

    pub fn scope_of(path: &str) -> &str {
        path.rsplit_once(SEPARATORS).map_or("", |(scope, _)| scope)
    }

    pub fn name(&self) -> &str {
        &self.whole[self.name_start..]
    }

    pub fn depth(&self) -> usize {
        self.whole.matches(SEPARATORS).count()
    }

    pub fn index(&self, bit: usize) -> Option<i64> {
        self.indexes.map(|(first, step)| first + step * bit as i64)
    }

    /// The position in `wires` of the bit that has the declared `index`.
    pub fn bit(&self, index: i64) -> Option<usize> {
        (0..self.width()).find(|&bit| self.index(bit) == Some(index))
    }

    /// A slice of `count` bits, which starts at position `first` in `wires` and advances by `step`.
    pub fn slice(&self, first: usize, step: isize, count: usize) -> Bus {
        let bits: Vec<usize> =
            (0..count).map(|at| first.wrapping_add_signed(step * at as isize)).collect();
        let indexes = self
            .indexes
            .map(|(right, stride)| (right + stride * first as i64, stride * step as i64));
        let slice = match indexes {
            None => String::new(),
            Some((right, _)) if count == 1 => format!("[{right}]"),
            Some((right, step @ (-1 | 1))) => {
                format!("[{}:{right}]", right + step * (count as i64 - 1))
            }
            Some((right, step)) => {
                format!("[{}:{right}:{}]", right + step * (count as i64 - 1), step.abs())
            }
        };
        Bus {
            whole: self.whole.clone(),
            slice,
            name_start: self.name_start,
            wires: bits.into_iter().map(|bit| self.wires[bit]).collect(),
            indexes,
        }
    }

    pub fn each_bit(&self) -> impl Iterator<Item = Bus> {
        (0..self.width()).map(|bit| self.slice(bit, 1, 1))
    }

    pub fn pin(&self, inverted: &HashSet<Wire>) -> Pin {
        let inverted = self.wires.iter().all(|wire| inverted.contains(wire));
        Pin { inverted, upper: self.wires[1..].into(), ..Pin::new(self.path(), self.wires[0]) }
    }
}

/// True if the scope `inner` is below the scope `outer`.
pub(super) fn is_within(inner: &str, outer: &str) -> bool {
    inner.strip_prefix(outer).is_some_and(|rest| rest.starts_with(SEPARATORS))
}

/// Splits a name such as `tx[2]` into `tx` and 2.
pub(super) fn split_index(name: &str) -> Option<(&str, i64)> {
    let (bus, index) = name.strip_suffix(']')?.rsplit_once('[')?;
    Some((bus, index.trim().parse::<i32>().ok()?.into()))
}

/// `buses`, grouped by the paths of their scopes.
pub(super) fn by_scope<'a>(buses: impl Iterator<Item = &'a Bus>) -> HashMap<&'a str, Vec<&'a Bus>> {
    let mut scopes: HashMap<&str, Vec<&Bus>> = HashMap::new();
    for bus in buses {
        scopes.entry(bus.scope()).or_default().push(bus);
    }
    scopes
}
