//! Which pixel each channel shows.

use std::collections::{BTreeMap, BTreeSet};

use lvdssim_link::SLOTS;

use super::cost;
use super::evidence::Evidence;
use crate::explain::table::Table;
use crate::explain::table::source::Placement;
use crate::pins::Order;

/// How many of the placements that the table shows are tried, with their neighbors.
const SHOWN: usize = 8;
/// A channel may have a placement if this part of its moving slots fit something there. A slip and a
/// slipped byte together leave little more than a third.
const FITTING_PARTS: usize = 4;
/// A displacement along both axes is one fault, but a rarer one.
const SECOND_AXIS: f32 = 0.5;

/// How the channels share the pixels.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sharing {
    /// Each has every second one. The even channel's color is `skew` words behind the odd one's.
    Split { swapped: bool, skew: i64 },
    /// Both have those of this channel.
    Duplicated(usize),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Geometry {
    /// Of each channel. They differ only in `x`.
    pub placements: [Placement; 2],
    pub sharing: Sharing,
    /// How far the picture has moved to the right.
    pub right: i64,
}

impl Geometry {
    pub fn plain() -> Geometry {
        let sharing = Sharing::Split { swapped: false, skew: 0 };
        Geometry { placements: [0, 1].map(Placement::of), sharing, right: 0 }
    }

    /// The ways to get these placements of the odd and the even channel.
    pub(super) fn of([odd, even]: [Placement; 2]) -> Vec<Geometry> {
        let with = |sharing, right| Geometry { placements: [odd, even], sharing, right };
        let split = |swapped: bool| {
            let late = [i64::from(swapped) - odd.x, i64::from(!swapped) - even.x];
            let right = if late[1] == 0 { 0 } else { late[0] };
            with(Sharing::Split { swapped, skew: (late[1] - late[0]) / 2 }, right)
        };
        match even.x - odd.x {
            0 if odd.x == 1 => vec![with(Sharing::Duplicated(1), 0)],
            0 => vec![with(Sharing::Duplicated(0), -odd.x)],
            apart if apart % 2 == 0 => Vec::new(),
            _ => vec![split(false), split(true)],
        }
    }

    /// How far the picture has moved down.
    pub fn down(&self) -> i64 {
        -self.placements[0].y
    }

    pub(super) fn cost(&self, table: &Table, evidence: &Evidence) -> f32 {
        let Placement { mirrored, flipped, .. } = self.placements[0];
        let shift = match (self.right, self.down()) {
            (0, 0) => 0.0,
            (0, _) | (_, 0) => cost::USUAL,
            _ => cost::USUAL + SECOND_AXIS,
        };
        let turn =
            if mirrored || flipped { cost::USUAL + cost::TIE * f32::from(flipped) } else { 0.0 };
        let sharing = match self.sharing {
            Sharing::Duplicated(_) => cost::USUAL + cost::TIE,
            Sharing::Split { swapped, skew } => {
                let swap = if evidence.order == Order::Full { cost::COMMON } else { cost::TIE };
                swap * f32::from(swapped)
                    + (cost::RARE + cost::TIE * skew.abs() as f32) * f32::from(skew != 0)
            }
        };
        // Of two displacements that fit, the one that hides less of the picture wins.
        let hidden =
            table.planes.wanted.hidden(self.placements[0]) + self.right.abs() as f32 * 1e-4;
        let is_shown = |channel: usize| {
            let placement = self.placements[channel];
            let home = Placement { y: 0, ..placement.later(-self.right) };
            table.shows_move(&slots_of(evidence, channel), placement, home)
        };
        let only_hides = shift > 0.0 && !(0..table.planes.wanted.channels).any(is_shown);
        shift + turn + sharing + hidden / 2.0 + cost::STRAYS * f32::from(only_hides)
    }

    /// Those that the table leaves possible, the plain one among them.
    pub(super) fn candidates(table: &Table, evidence: &Evidence) -> Vec<Geometry> {
        let home = Placement::of(0);
        // A plain picture fits these as well as it fits any, so they get no vote.
        let usual = [
            home.later(-1),
            home.later(1),
            Placement { mirrored: true, ..home },
            Placement { flipped: true, ..home },
        ];
        let mut kinds = BTreeMap::<Placement, BTreeSet<i64>>::new();
        for shown in table.placements().into_iter().take(SHOWN).chain(usual) {
            kinds.entry(Placement { x: 0, ..shown }).or_default().extend([
                0,
                1,
                shown.x - 1,
                shown.x,
                shown.x + 1,
            ]);
        }
        let mut all = vec![Geometry::plain()];
        for (kind, xs) in kinds {
            let of_channel = |channel: usize| {
                let placements = xs.iter().map(move |&x| Placement { x, ..kind });
                placements.filter(move |&placement| may_have(table, evidence, channel, placement))
            };
            for odd in of_channel(0) {
                match table.planes.wanted.channels {
                    1 => all.extend(Geometry::of([odd, odd.later(-1)]).first()),
                    _ => all.extend(of_channel(1).flat_map(|even| Geometry::of([odd, even]))),
                }
            }
        }
        all
    }
}

/// The table's slots of a channel.
fn slots_of(Evidence { wiring, .. }: &Evidence, channel: usize) -> Vec<usize> {
    let planes =
        wiring.routes[channel * wiring.lanes..][..wiring.lanes].iter().map(|route| route.plane);
    planes.flat_map(|plane| SLOTS * plane..SLOTS * (plane + 1)).collect()
}

fn may_have(table: &Table, evidence: &Evidence, channel: usize, placement: Placement) -> bool {
    let (column, at_home) = (table.column(placement), table.column(Placement::of(channel)));
    let moving = slots_of(evidence, channel).into_iter().filter(|&slot| !at_home[slot].is_level());
    FITTING_PARTS * moving.clone().filter(|&slot| column[slot].any() != 0).count() >= moving.count()
}
