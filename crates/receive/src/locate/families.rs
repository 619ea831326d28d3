//! Groups signals by their names. A *family* is a set of signals whose names differ only in numbers
//! or in one letter, such as the lanes of a channel.

use std::cmp::Ordering;
use std::collections::{BTreeMap, HashMap, HashSet};

use super::bus::SEPARATORS;
use crate::names::{self, Partners};
use crate::pins::LANE_COUNTS;

/// The part of the name that distinguishes the members of a family.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Marks {
    Numbers,
    /// `a`, `b`, `c` and so on, as in a transmitter's datasheet.
    Alphabet,
    OtherLetters,
}

/// Finds the sets of at least three `items` whose paths differ only in numbers, or whose names
/// differ in one letter. Each set is sorted by those numbers or letters.
pub(super) fn find<T: Copy>(items: &[T], path: impl Fn(T) -> String) -> Vec<(Vec<T>, Marks)> {
    let mut families: BTreeMap<_, Vec<(Vec<u64>, usize)>> = BTreeMap::new();
    for (index, &item) in items.iter().enumerate() {
        let path = path(item).to_lowercase();
        let mut add =
            |marks, key, place| families.entry((marks, key)).or_default().push((place, index));
        let stem = names::stem(&path);
        let numbers = names::numbers(&path);
        // If a path has several numbers, one is the lane number, and the others identify channels
        // or copies.
        for at in 0..numbers.len() {
            let others = [&numbers[..at], &numbers[at + 1..]];
            add(Marks::Numbers, format!("{stem} {others:?}"), numbers.clone());
        }
        add(Marks::Numbers, stem, numbers);
        let name_start = path.rfind(SEPARATORS).unwrap_or(0);
        for (at, letter) in path.bytes().enumerate().skip(name_start) {
            if letter.is_ascii_lowercase() {
                let key = format!("{} {}", &path[..at], &path[at + 1..]);
                add(Marks::OtherLetters, key, vec![letter.into()]);
            }
        }
    }
    let mut seen = HashSet::new();
    let mut found = Vec::new();
    for ((mut marks, _), mut members) in families {
        members.sort();
        let alphabet = members.iter().zip(u64::from(b'a')..);
        let in_alphabet = alphabet.take_while(|((place, _), letter)| *place == [*letter]).count();
        if marks == Marks::OtherLetters && in_alphabet >= LANE_COUNTS[0] {
            members.truncate(in_alphabet);
            marks = Marks::Alphabet;
        }
        let indexes: Vec<usize> = members.into_iter().map(|(_, index)| index).collect();
        if indexes.len() >= LANE_COUNTS[0] && seen.insert(indexes.clone()) {
            found.push((indexes.into_iter().map(|index| items[index]).collect(), marks));
        }
    }
    found
}

/// Returns `a` and `b` with the odd channel first, and what their paths say about that order.
pub(super) fn as_channels<T>(
    [a, b]: [&T; 2],
    path: impl Fn(&T) -> String,
) -> ([&T; 2], Option<Partners>) {
    let partners = names::partners(&path(a).to_lowercase(), &path(b).to_lowercase());
    let is_reversed = partners.is_some_and(|partners| partners.order == Ordering::Greater);
    (if is_reversed { [b, a] } else { [a, b] }, partners)
}

/// Every unordered pair of `items`.
pub(super) fn pairs<T: Copy>(items: &[T]) -> impl Iterator<Item = [T; 2]> {
    (0..items.len()).flat_map(move |at| items[..at].iter().map(move |&first| [first, items[at]]))
}

/// Takes the name stem and the rank of each signal, and returns a new rank for each. If at most
/// `max_members` signals share a stem, they all get the best of their ranks. This keeps a dead lane
/// together with the other lanes of its family.
pub(super) fn best_ranks<R: Copy + Ord>(ranks: Vec<(String, R)>, max_members: usize) -> Vec<R> {
    let mut families: HashMap<&str, (R, usize)> = HashMap::new();
    for (stem, rank) in &ranks {
        let (best, count) = families.entry(stem).or_insert((*rank, 0));
        *best = (*best).max(*rank);
        *count += 1;
    }
    let shared = |(stem, rank): &(String, R)| match families[&**stem] {
        (best, count) if count <= max_members => best,
        _ => *rank,
    };
    ranks.iter().map(shared).collect()
}
