//! Bits that are wrong by themselves, and not with their lane or their color.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use super::cost;
use crate::explain::table::source::{DEPTH, Placement, Source, ZERO};
use crate::explain::table::{Cell, Table};

/// The pixels by which a bit is tried early and late, besides where the table shows it.
const REACH: i64 = 4;
/// A color that is missing is as likely as this many stuck bits.
const WHOLE_COLOR: usize = 4;

/// How a bit is wrong. Of two ways that explain as many bits, the earlier is taken.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Stuck(bool),
    /// By this many pixels.
    Late(i64),
    Inverted,
    /// It carries another bit of its pixel.
    Crossed,
    /// It carries some bit of another pixel.
    Elsewhere,
    /// It carries nothing of the picture.
    Unexplained,
}

impl Kind {
    /// What each bit adds to [`cost::STRAYS`]: more where each could be wrong in more ways.
    fn cost(self) -> f32 {
        match self {
            Kind::Late(_) => 0.12,
            Kind::Stuck(_) | Kind::Inverted => cost::STUCK_BIT,
            Kind::Crossed => 0.3,
            Kind::Elsewhere | Kind::Unexplained => 0.6,
        }
    }
}

/// A slot that does not carry what it should.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Stray {
    /// Its lane among all, and its place in the word.
    pub lane: usize,
    pub slot: usize,
    pub cell: Cell,
    pub wanted: Source,
    pub carries: Source,
}

/// Slots that are wrong in one way.
#[derive(Debug, Clone)]
pub(crate) struct Group {
    pub kind: Kind,
    pub strays: Vec<Stray>,
}

impl Group {
    /// A fault in a packer shows on both channels, of so many `lanes` each, and counts once.
    pub(super) fn cost(&self, lanes: usize) -> f32 {
        let of_color = |color: usize| {
            let strays = self.strays.iter().filter(|stray| stray.wanted.bit / DEPTH == color);
            let slots =
                BTreeSet::from_iter(strays.map(|stray| (stray.lane % lanes, stray.slot))).len();
            if matches!(self.kind, Kind::Stuck(_)) { slots.min(WHOLE_COLOR) } else { slots }
        };
        // A bit in a slot that should have none speaks against the rest of the pattern.
        let undoes =
            self.strays.iter().any(|stray| stray.wanted.bit == ZERO && stray.carries.bit != ZERO);
        cost::STRAYS * (1.0 + f32::from(undoes))
            + self.kind.cost() * (0..=ZERO / DEPTH).map(of_color).sum::<usize>() as f32
    }
}

/// Sorts `strays` into the fewest kinds, and finds what each carries.
pub(super) fn groups(table: &Table, mut strays: Vec<Stray>) -> Vec<Group> {
    let shown =
        |stray: &Stray| Some(stray.wanted.placement.x - table.nearest(stray.cell)?.placement.x);
    let mut lates: Vec<i64> =
        (-REACH..=REACH).chain(strays.iter().filter_map(shown)).filter(|&late| late != 0).collect();
    lates.sort_by_key(|late| (late % table.planes.wanted.channels as i64 != 0, late.abs(), -late));
    lates.dedup();
    let simple: Vec<Kind> = ([false, true].map(Kind::Stuck).into_iter())
        .chain(lates.into_iter().map(Kind::Late))
        .chain([Kind::Inverted, Kind::Crossed])
        .collect();
    let missing = strays.iter().fold(0, |bits, stray| bits | 1 << stray.wanted.bit);

    let mut groups = Vec::new();
    while !strays.is_empty() {
        let of_kind = |&kind: &Kind| {
            let found = |stray: &Stray| {
                Some(Stray { carries: carried(table, stray, kind, missing)?, ..*stray })
            };
            Some(Group { kind, strays: strays.iter().filter_map(found).collect() })
                .filter(|candidate| !candidate.strays.is_empty())
        };
        let largest = simple
            .iter()
            .filter_map(of_kind)
            .min_by_key(|candidate| Reverse(candidate.strays.len()));
        let group = (largest.or_else(|| of_kind(&Kind::Elsewhere)))
            .unwrap_or_else(|| Group { kind: Kind::Unexplained, strays: strays.clone() });
        strays.retain(|stray| {
            group.strays.iter().all(|grouped| grouped.cell.index != stray.cell.index)
        });
        groups.push(group);
    }
    groups
}

/// What `stray` carries if it is wrong in this way. The bits that are `missing` from their own slots
/// are the likeliest to be in another.
fn carried(table: &Table, stray: &Stray, kind: Kind, missing: u32) -> Option<Source> {
    let wanted = stray.wanted;
    let another = |placement: Placement| {
        // A constant is like any bit that the picture leaves constant, and is simpler.
        let fits = table.fits(stray.cell, placement);
        let others = fits.each().filter(|_| !fits.is_level());
        let likeliest = others.min_by_key(|&(bit, inverted)| {
            let is_copy = table.planes.wanted.original(bit) != bit;
            (
                inverted != wanted.inverted,
                missing >> bit & 1 == 0,
                is_copy,
                bit.abs_diff(wanted.bit),
            )
        });
        likeliest.map(|(bit, inverted)| Source { bit, inverted, placement })
    };
    let source = match kind {
        Kind::Stuck(inverted) => Source { bit: ZERO, inverted, ..wanted },
        Kind::Late(pixels) => Source { placement: wanted.placement.later(pixels), ..wanted },
        Kind::Inverted => Source { inverted: !wanted.inverted, ..wanted },
        Kind::Crossed => another(wanted.placement).filter(|crossed| crossed.bit != wanted.bit)?,
        Kind::Elsewhere => another(table.nearest(stray.cell)?.placement)?,
        Kind::Unexplained => return None,
    };
    table.fits(stray.cell, source.placement).has(source.bit, source.inverted).then_some(source)
}
