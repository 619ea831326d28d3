//! The signals that a file declares.

use std::sync::Arc;

use super::{ReadError, limits};

/// A stream of values in a file. Signals that are aliases of each other have the same net.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Net(pub(super) u32);

impl Net {
    /// The net's number, counted from 0. It is less than the number of signals.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// One bit of a net.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Wire {
    /// The net.
    pub net: Net,
    /// The bit, from 0 at the right of a value.
    pub bit: u32,
}

/// What kind of values a signal has.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// Logic levels.
    Bits,
    /// Floating-point numbers.
    Real,
    /// Strings, enumerations and events, whose values are skipped.
    Other,
    /// Logic levels of more than 2^20 bits. The values are skipped, and requesting them is an
    /// error.
    TooWide,
}

/// A named signal.
#[derive(Debug, Clone)]
pub struct Signal {
    scope: Arc<str>,
    name: Box<str>,
    /// The declared index of the leftmost and of the rightmost bit.
    range: Option<(i32, i32)>,
    width: u32,
    kind: Kind,
    net: Net,
}

impl Signal {
    /// The names of the enclosing scopes, separated by dots.
    pub fn scope(&self) -> &str {
        &self.scope
    }

    /// The name, without a bus's range. An array element keeps its index, as in `tx[2]`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The scopes and the name, as in `tb.dut.tx`. The path has no control characters.
    pub fn path(&self) -> String {
        join(&self.scope, &self.name)
    }

    /// The number of bits.
    pub fn width(&self) -> u32 {
        self.width
    }

    /// The kind of values that the signal has.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// Checks that the signal is narrow enough for its values to be read.
    ///
    /// # Errors
    ///
    /// If the signal is [`Kind::TooWide`].
    pub fn check_width(&self) -> Result<(), ReadError> {
        if self.kind != Kind::TooWide {
            return Ok(());
        }
        Err(ReadError::Unusable(format!(
            "{} has {} bits, past the limit of {}; dump the bits that you need as a separate \
             signal",
            self.path(),
            self.width,
            limits::WIDTH
        )))
    }

    /// The net that has the signal's values.
    pub fn net(&self) -> Net {
        self.net
    }

    /// The declared index of `bit`, where `bit` counts from the right. `None` for a signal without
    /// a range.
    pub fn index(&self, bit: u32) -> Option<i64> {
        let (left, right) = self.range?;
        let bit = i64::from(bit);
        Some(i64::from(right) + if left >= right { bit } else { -bit })
    }

    /// The path of one bit, as in `tb.dut.tx[2]`.
    pub fn bit_path(&self, bit: u32) -> String {
        self.index(bit).map_or_else(|| self.path(), |index| format!("{}[{index}]", self.path()))
    }

    /// The bits of this signal that `wanted` selects, or an empty range. `wanted` is a full path,
    /// or the end of a path after a separator. It selects one bit if an index follows, and
    /// otherwise all bits.
    fn bits_named(
        &self,
        wanted: &str,
        Strictness { exact_case, separators }: Strictness,
    ) -> std::ops::Range<u32> {
        let ends_in = |ending: &str| {
            let same =
                |a: &[u8], b: &[u8]| if exact_case { a == b } else { a.eq_ignore_ascii_case(b) };
            let last = |text: &str| text.as_bytes().last().map(u8::to_ascii_lowercase);
            if last(ending) != last(&self.name) {
                return false;
            }
            let path = self.path().into_bytes();
            let start = path.len().checked_sub(ending.len());
            start.is_some_and(|start| {
                same(&path[start..], ending.as_bytes())
                    && (start == 0 || separators.contains(&path[start - 1]))
            })
        };
        if ends_in(wanted) {
            return 0..self.width.max(1);
        }
        let bit = split_index(wanted).filter(|(name, _)| ends_in(name)).and_then(|(_, index)| {
            let (left, right) = self.range?;
            let index = index.trim().parse::<i32>().ok()?;
            (left.min(right)..=left.max(right)).contains(&index).then(|| index.abs_diff(right))
        });
        bit.map_or(0..0, |bit| bit..bit + 1)
    }
}

/// How exactly a name must match.
#[derive(Clone, Copy)]
struct Strictness {
    exact_case: bool,
    /// The characters that may come before the matched end of a path.
    separators: &'static [u8],
}

/// The strictest comes first. On-chip analyzers put the hierarchy inside the names, with other
/// separators.
const STRICTNESSES: [Strictness; 4] = [
    Strictness { exact_case: true, separators: b"." },
    Strictness { exact_case: false, separators: b"." },
    Strictness { exact_case: true, separators: b"/|\\" },
    Strictness { exact_case: false, separators: b"/|\\" },
];

/// The signals that match `wanted`, one for each net, each with the range of matching bits.
pub(super) fn find<'a>(
    signals: &'a [Signal],
    wanted: &str,
) -> Vec<(&'a Signal, std::ops::Range<u32>)> {
    let wanted = wanted.trim();
    let search = |strictness| {
        let named = signals.iter().map(|signal| (signal, signal.bits_named(wanted, strictness)));
        named.filter(|(_, bits)| !bits.is_empty()).collect::<Vec<_>>()
    };
    let Some(mut found) = STRICTNESSES.into_iter().map(search).find(|found| !found.is_empty())
    else {
        // SPICE uses the name `v(p)` for the voltage of node `p`.
        let voltage = format!("v({wanted})");
        let named = signals.iter().filter(|signal| signal.name.eq_ignore_ascii_case(&voltage));
        return named.map(|signal| (signal, 0..signal.width.max(1))).collect();
    };
    let is_full = |(signal, bits): &(&Signal, std::ops::Range<u32>)| {
        signal.path() == wanted || signal.bit_path(bits.start) == wanted
    };
    if found.iter().any(is_full) {
        found.retain(is_full);
    }
    found.sort_by_key(|(signal, bits)| (signal.net, bits.start));
    found.dedup_by_key(|(signal, bits)| (signal.net, bits.start));
    found
}

fn join(scope: &str, name: &str) -> String {
    if scope.is_empty() || name.is_empty() {
        [scope, name].concat()
    } else {
        [scope, ".", name].concat()
    }
}

/// Splits `a[b]` into `a` and `b`.
fn split_index(name: &str) -> Option<(&str, &str)> {
    name.strip_suffix(']')?.rsplit_once('[').map(|(name, index)| (name.trim_end(), index))
}

/// Collects declarations, and checks them against the limits. Errors are returned as messages.
#[derive(Default)]
pub(super) struct Declarations {
    pub signals: Vec<Signal>,
    open: Vec<Arc<str>>,
    count: usize,
    path_bytes: u64,
}

impl Declarations {
    pub fn enter(&mut self, name: &str) -> Result<(), String> {
        if self.open.len() >= limits::DEPTH {
            return Err(format!("scopes nest deeper than the limit of {}", limits::DEPTH));
        }
        let path = self.path_of(name);
        self.check_limits(path.len())?;
        self.open.push(path.into());
        Ok(())
    }

    pub fn leave(&mut self) {
        self.open.pop();
    }

    /// `reference` is the name with any range, as in `tx [3:0]`, `tx[2]` or `mem[1][7:0]`.
    pub fn declare(
        &mut self,
        reference: &str,
        width: u64,
        kind: Kind,
        net: Net,
    ) -> Result<(), String> {
        let is_bus = kind == Kind::Bits && width > 1;
        let kind = if is_bus && width > limits::WIDTH { Kind::TooWide } else { kind };
        let scope = self.scope();
        let width = u32::try_from(width).unwrap_or(u32::MAX);
        self.check_limits(scope.len() + reference.len())?;
        let ranged = split_index(reference).and_then(|(name, range)| {
            let (left, right) = range.split_once(':')?;
            let (left, right) = (left.trim().parse::<i32>().ok()?, right.trim().parse().ok()?);
            (left.abs_diff(right).checked_add(1) == Some(width))
                .then_some((name, Some((left, right))))
        });
        let unranged = is_bus.then(|| (i32::try_from(width - 1).unwrap_or(i32::MAX), 0));
        let (name, range) = ranged.unwrap_or((reference, unranged));
        let name = printable(&name.replace(" [", "[")).into();
        self.signals.push(Signal { scope, name, range, width, kind, net });
        Ok(())
    }

    /// The path that `name` has in the open scope.
    pub fn path_of(&self, name: &str) -> String {
        join(&self.scope(), &printable(name))
    }

    fn scope(&self) -> Arc<str> {
        self.open.last().cloned().unwrap_or_default()
    }

    fn check_limits(&mut self, path_bytes: usize) -> Result<(), String> {
        self.count += 1;
        self.path_bytes += path_bytes as u64;
        let advice = "dump only the scope that has the panel's pins";
        if path_bytes > limits::PATH {
            Err(format!("a signal's path is longer than the limit of {} bytes", limits::PATH))
        } else if self.count > limits::SIGNALS {
            Err(format!(
                "there are more signals and scopes than the limit of {}; {advice}",
                limits::SIGNALS
            ))
        } else if self.path_bytes > limits::HEADER {
            Err(format!(
                "the total size of the signals' paths is past the limit of {} MiB; {advice}",
                limits::HEADER >> 20
            ))
        } else {
            Ok(())
        }
    }
}

/// Replaces control characters. Names are printed to terminals, which would interpret them.
fn printable(name: &str) -> String {
    name.replace(char::is_control, "\u{fffd}")
}
