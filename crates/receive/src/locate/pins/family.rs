//! Lists the families of wires in a scope that may be the lanes of a link.

use super::rate::AtRate;
use super::scope::NamedWire;
use crate::locate::families::{self, Marks};
use crate::names;
use crate::pins::LANE_COUNTS;

impl AtRate<'_> {
    /// The families among the `wires` of a scope whose members are distinguished by `marks`.
    pub fn families<'w>(
        &self,
        wires: &'w [NamedWire],
        marks: Marks,
    ) -> impl Iterator<Item = Vec<&'w NamedWire>> {
        // The same bit of several buses is most likely one stage of each lane's shift register.
        let is_across_buses = |family: &[&NamedWire]| {
            family[0].index().is_some()
                && family.iter().all(|wire| wire.index() == family[0].index())
        };
        let all = families::find(&Vec::from_iter(wires), |wire| wire.name.clone()).into_iter();
        all.filter(move |(family, found)| *found == marks && !is_across_buses(family))
            .map(|(family, _)| self.without_other_uses(family))
    }

    /// A link may use only some of a board's numbered pins, such as `gpio4` to `gpio8`. Returns
    /// those consecutive wires if they are enough for a link, and no other wire of `family` is a
    /// lane or a clock. Otherwise returns all of `family`.
    fn without_other_uses<'w>(&self, family: Vec<&'w NamedWire>) -> Vec<&'w NamedWire> {
        let runs = family.chunk_by(|a, b| names::next(&a.name).as_ref() == Some(&b.name));
        let (long, short): (Vec<_>, Vec<_>) = runs.partition(|run| run.len() > LANE_COUNTS[0]);
        let is_in_link = |wire: &&NamedWire| {
            self.is_serial(wire.wire()) || self.clock_timing(wire.wire()).is_some()
        };
        match long[..] {
            [run] if !short.concat().iter().any(is_in_link) => run.into(),
            _ => family,
        }
    }
}
