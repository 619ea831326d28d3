//! Interprets signal names. [`vocabulary`] lists all known words, and [`roles`] derives a signal's
//! role from those words. The functions in this module compare names with each other, and expect
//! them in lower case.

mod roles;
pub(crate) mod vocabulary;

use std::cmp::Ordering;
use std::collections::BTreeSet;

pub(crate) use self::roles::*;
pub(crate) use self::vocabulary::{Word, says};

/// `name` with each run of digits replaced by `#`. The lanes of a channel have the same stem.
pub(crate) fn stem(name: &str) -> String {
    let runs = name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() && b.is_ascii_digit());
    let bytes = runs.map(|run| if run[0].is_ascii_digit() { b'#' } else { run[0] });
    String::from_utf8_lossy(&bytes.collect::<Vec<_>>()).into_owned()
}

/// The numbers in a name, by which lanes are ordered.
pub(crate) fn numbers(name: &str) -> Vec<u64> {
    name.split(|c: char| !c.is_ascii_digit()).filter_map(|digits| digits.parse().ok()).collect()
}

/// True if two names differ only in numbers, and those are close enough to belong to one port.
pub(crate) fn have_close_numbers(a: &str, b: &str) -> bool {
    const PORT_WIDTH: u64 = 16;
    let is_near = |(a, b): (u64, u64)| a.abs_diff(b) <= PORT_WIDTH;
    stem(a) == stem(b) && numbers(a).into_iter().zip(numbers(b)).all(is_near)
}

/// `name` with its last number increased by one.
pub(crate) fn next(name: &str) -> Option<String> {
    let end = name.rfind(|c: char| c.is_ascii_digit())? + 1;
    let start = name[..end].trim_end_matches(|c: char| c.is_ascii_digit());
    let number = name[start.len()..end].parse::<u64>().ok()?.checked_add(1)?;
    Some(format!("{start}{number}{}", &name[end..]))
}

/// The possible names of the N wire, if `name` is the P wire of a pair. The flag is true if the
/// names alone prove that the wires are a pair.
pub(crate) fn complements(name: &str) -> Vec<(String, bool)> {
    let replaced =
        [("pos", "neg", true), ("plus", "minus", true), ("p", "n", true), ("+", "-", true)]
            .into_iter()
            .chain([("p", "m", false), ("t", "c", false), ("t", "b", false)])
            .flat_map(|(p, n, sure)| {
                let with = move |(at, _)| ([&name[..at], n, &name[at + p.len()..]].concat(), sure);
                name.rmatch_indices(p).map(with)
            });
    let (base, index) = name.split_at(name.find('[').unwrap_or(name.len()));
    let added = ["_n", "n", "_b", "b"].map(|mark| ([base, mark, index].concat(), false));
    replaced.chain(added).collect()
}

/// The way in which two names identify the two channels of a link.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Partners {
    /// `Less` if the first name is the first channel's.
    pub order: Ordering,
    /// True if the names say odd and even. Other pairs, such as left and right, only suggest an
    /// order.
    pub firm: bool,
    /// True if one name is the other with a channel marker added. That alone is weak evidence.
    pub is_added: bool,
}

/// A clock and lanes are related if their names have a common prefix of this many letters.
pub(crate) const SHARED_PREFIX: usize = 2;
/// The maximum difference in length between the names of two channels.
pub(crate) const LONGEST_MARK: usize = 5;

pub(crate) fn partners(a: &str, b: &str) -> Option<Partners> {
    const FIRM: [[&str; 2]; 3] = [["odd", "even"], ["o", "e"], ["odd", "evn"]];
    const LOOSE: [[&str; 2]; 10] = [
        ["l", "r"],
        ["l", "u"],
        ["lower", "upper"],
        ["lo", "hi"],
        ["m", "s"],
        ["left", "right"],
        ["first", "second"],
        ["pri", "sec"],
        ["primary", "secondary"],
        ["master", "slave"],
    ];
    let differ_by = |[first, second]: &[&str; 2], a: &str, b: &str| {
        a.match_indices(first)
            .any(|(at, _)| [&a[..at], second, &a[at + first.len()..]].concat() == b)
            || a.contains(first) && a.replace(first, second) == b
    };
    let are_next = |a: &str, b: &str| {
        let mut differing = a.bytes().zip(b.bytes()).filter(|(a, b)| a != b);
        let next = |(a, b): (u8, u8)| matches!(a, b'0' | b'1' | b'a') && b == a + 1;
        a.len() == b.len() && differing.next().is_some_and(next) && differing.next().is_none()
    };
    [(a, b, Ordering::Less), (b, a, Ordering::Greater)]
        .into_iter()
        .find_map(|(a, b, order)| {
            let firm = FIRM.iter().any(|words| differ_by(words, a, b));
            let loose = || LOOSE.iter().any(|words| differ_by(words, a, b)) || are_next(a, b);
            (firm || loose()).then_some(Partners { order, firm, is_added: false })
        })
        .or_else(|| by_added_mark(a, b))
}

/// Matches names of which only one has a channel marker, such as `rx0` and `erx0`, or `tx_p` and
/// `tx2_p`.
fn by_added_mark(a: &str, b: &str) -> Option<Partners> {
    let is_plain = a.len() < b.len();
    let (plain, marked) = if is_plain { (a, b) } else { (b, a) };
    let adds = |mark: &&str| {
        let without = |(at, _)| [&marked[..at], &marked[at + mark.len()..]].concat();
        marked.len() == plain.len() + mark.len()
            && marked.match_indices(mark).map(without).any(|rest| rest == plain)
    };
    let is_second = ["e", "e_", "_e", "even", "even_", "_even", "2", "_2"].iter().any(adds);
    let is_first = ["odd", "odd_", "_odd"].iter().any(adds);
    let order = if is_plain == is_second { Ordering::Less } else { Ordering::Greater };
    (is_first || is_second).then_some(Partners { order, firm: false, is_added: true })
}

/// The length of the common prefix of two names, in bytes.
pub(crate) fn shared_start(a: &str, b: &str) -> usize {
    a.bytes().zip(b.bytes()).take_while(|(a, b)| a == b).count()
}

/// The two names without their common prefix and their common suffix.
pub(crate) fn difference(a: &str, b: &str) -> [Vec<u8>; 2] {
    let start = shared_start(a, b);
    let [a, b] = [a, b].map(|name| &name.as_bytes()[start..]);
    let end = a.iter().rev().zip(b.iter().rev()).take_while(|(a, b)| a == b).count();
    [a, b].map(|rest| rest[..rest.len() - end].into())
}

/// True if the names differ only in consecutive letters, such as `a`, `b` and `c`, and are not
/// listed in alphabetical order.
pub(crate) fn are_out_of_order(names: &[String]) -> bool {
    let mut sorted = names.to_vec();
    sorted.sort();
    let are_next =
        |pair: &[String]| match difference(&pair[0], &pair[1]).each_ref().map(Vec::as_slice) {
            [[first], [second]] => first.is_ascii_lowercase() && *second == first + 1,
            _ => false,
        };
    sorted != names && sorted.windows(2).all(are_next)
}

/// True if `a` names the second channel and `b` the first. Left and right do not count, because
/// they are positions and not an order.
pub(crate) fn comes_second(a: &str, b: &str) -> bool {
    let is_side = |mark: &Vec<u8>| [&b"l"[..], b"lef", b"left"].contains(&&mark[..]);
    partners(a, b).is_some_and(|found| found.order == Ordering::Greater)
        && !difference(a, b).iter().any(is_side)
}

/// True if `name` is a prefix of `lane` followed by a word for a clock, such as `txc_p` for
/// `tx_p[0]`.
pub(crate) fn is_clock_of(name: &str, lane: &str) -> bool {
    let is_clock_at = |shared: usize| {
        let rest = name.get(shared..).unwrap_or_default().trim_start_matches('_');
        let mut endings =
            ["clock", "clk", "ck", "c"].into_iter().filter_map(|word| rest.strip_prefix(word));
        endings.any(|ending| ending.split('_').all(|mark| ["", "p", "o", "out"].contains(&mark)))
    };
    // In `ta`, as datasheets call a lane, only one letter is a prefix.
    let is_short = lane.split(['_', '[']).next().is_some_and(|first| first.len() == 2);
    (if is_short { 1 } else { SHARED_PREFIX }..=shared_start(name, lane)).any(is_clock_at)
}

/// True if each number in `names` counts in equal steps of 1 or 2, as lane and channel numbers do.
pub(crate) fn count_up<'a>(names: impl Iterator<Item = &'a str>) -> bool {
    let all: Vec<Vec<u64>> = names.map(numbers).collect();
    (0..all.first().map_or(0, Vec::len)).all(|at| {
        let values: Vec<u64> = all
            .iter()
            .filter_map(|numbers| numbers.get(at).copied())
            .collect::<BTreeSet<_>>()
            .into_iter()
            .collect();
        values
            .windows(2)
            .all(|pair| pair[1] - pair[0] == values[1] - values[0] && pair[1] - pair[0] <= 2)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn channels_are_distinguished_by_a_word_or_a_letter() {
        let found = |a, b| partners(a, b).map(|found| (found.order, found.firm));
        assert_eq!(found("tb.odd_d0", "tb.even_d0"), Some((Ordering::Less, true)));
        assert_eq!(found("rxein[0]", "rxoin[0]"), Some((Ordering::Greater, true)));
        assert_eq!(found("tb.u_b.tx[0]", "tb.u_a.tx[0]"), Some((Ordering::Greater, false)));
        assert_eq!(found("tx_d[0]", "tx_q[0]"), None);
        assert_eq!(found("tx[0]", "tx_reg[0]"), None);
    }

    #[test]
    fn a_pair_differs_in_one_mark() {
        let sure = |p, n: &str| complements(p).contains(&(n.to_owned(), true));
        assert!(sure("gp[3]", "gn[3]") && sure("pad_p_o", "pad_n_o") && sure("d0pos", "d0neg"));
        assert!(complements("tx[1]").contains(&("tx_n[1]".to_owned(), false)));
    }
}
