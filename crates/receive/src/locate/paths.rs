//! Resolves a path that the user gives to the wires that it names.

use std::collections::BTreeMap;

use lvdssim_wave::{Kind, Signal, Wave};

use super::bus::{Bus, SEPARATORS, split_index};
use crate::error::Error;

/// The maximum number of matches that the message about an ambiguous path lists.
const LISTED: usize = 4;

/// Resolves `path` to a signal, a slice of a signal, or the elements of an array.
pub(super) fn resolve(wave: &Wave, path: &str) -> Result<Vec<Bus>, Error> {
    let path = path.trim();
    if let Some(found) = whole(wave, path)? {
        return Ok(found);
    }
    let unknown =
        || Error::Signals(format!("no signal is called {path:?}; `lvdssim signals` lists them"));
    let (name, range) =
        path.strip_suffix(']').and_then(|path| path.rsplit_once('[')).ok_or_else(unknown)?;
    let [bus] = &whole(wave, name.trim_end())?.ok_or_else(unknown)?[..] else {
        return Err(unknown());
    };
    slice(bus, range).map(|slice| vec![slice]).ok_or_else(|| {
        let [left, right] = [bus.width() - 1, 0].map(|bit| bus.index(bit).unwrap_or(0));
        Error::Signals(format!(
            "[{range}] is not a valid slice of {}, whose bits are [{left}:{right}]",
            bus.path()
        ))
    })
}

/// The slice of `bus` that `range` selects: `index`, `left:right`, or `left:right:step` for every
/// `step`th bit.
fn slice(bus: &Bus, range: &str) -> Option<Bus> {
    let range = range.replace("..", ":").replace("downto", ":");
    let numbers: Vec<i64> =
        range.split(':').map(|number| number.trim().parse().ok()).collect::<Option<_>>()?;
    let (left, right, step) = match numbers[..] {
        [index] => (index, index, 1),
        [left, right] => (left, right, 1),
        [left, right, step] => (left, right, usize::try_from(step).ok().filter(|&step| step > 0)?),
        _ => return None,
    };
    let (left, right) = (bus.bit(left)?, bus.bit(right)?);
    let span = left.abs_diff(right);
    let sign = if left < right { -1 } else { 1 };
    (span % step == 0)
        .then(|| bus.slice(right, sign * step.min(bus.width()) as isize, span / step + 1))
}

/// Resolves `path` to a signal, one bit of a signal, or the elements of an array. Returns `None` if
/// nothing matches.
fn whole(wave: &Wave, path: &str) -> Result<Option<Vec<Bus>>, Error> {
    match &wave.find(path)[..] {
        [] => elements(wave, path),
        [(signal, _)] if let Err(error) = signal.check_width() => Err(error.into()),
        [(signal, _)] if signal.kind() != Kind::Bits || signal.width() == 0 => {
            Err(Error::Signals(format!("{} is not a wire or a bus", signal.path())))
        }
        [(signal, bits)] if bits.len() == signal.width() as usize => {
            Ok(Some(vec![Bus::of(signal)]))
        }
        [(signal, bits)] => Ok(Some(vec![Bus::of(signal).slice(bits.start as usize, 1, 1)])),
        found => Err(ambiguous(path, found.iter().map(|(signal, _)| signal.path()))),
    }
}

/// The signals whose paths are `path` plus an index: the bits of a bus, or the buses of an array.
fn elements(wave: &Wave, path: &str) -> Result<Option<Vec<Bus>>, Error> {
    let mut arrays: BTreeMap<String, BTreeMap<i64, &Signal>> = BTreeMap::new();
    for signal in
        wave.signals().iter().filter(|signal| signal.kind() == Kind::Bits && signal.width() > 0)
    {
        if let Some((array, index)) =
            split_index(&signal.path()).filter(|(array, _)| ends_in(array, path))
        {
            arrays.entry(array.into()).or_default().insert(index, signal);
        }
    }
    if arrays.contains_key(path) {
        arrays.retain(|array, _| array == path);
    }
    let nets = |array: &BTreeMap<i64, &Signal>| {
        array.values().map(|signal| signal.net()).collect::<Vec<_>>()
    };
    let Some(first) = arrays.values().next() else { return Ok(None) };
    if arrays.values().any(|other| nets(other) != nets(first)) {
        return Err(ambiguous(path, arrays.into_keys()));
    }
    let joined =
        Some(Bus::of_single_bits(first.values().copied())).filter(|buses| !buses.is_empty());
    Ok(joined.or_else(|| Some(first.values().copied().map(Bus::of).collect())))
}

/// True if `ending` is all of `path`, or the part of `path` after a separator. Case is ignored.
pub(super) fn ends_in(path: &str, ending: &str) -> bool {
    let parts = path.len().checked_sub(ending.len()).and_then(|start| path.split_at_checked(start));
    parts.is_some_and(|(start, end)| {
        end.eq_ignore_ascii_case(ending) && (start.is_empty() || start.ends_with(SEPARATORS))
    })
}

fn ambiguous(path: &str, found: impl Iterator<Item = String>) -> Error {
    let found: Vec<String> = found.take(LISTED).collect();
    Error::Signals(format!("{path:?} could be {}; give more of its path", found.join(" or ")))
}
