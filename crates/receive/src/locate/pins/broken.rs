//! Serial lanes that are too broken to be found as a link. Beside words or pixels that are right,
//! they must not go unseen.

use std::collections::BTreeMap;

use lvdssim_wave::{Signal, Wire};

use super::finder::Finder;
use super::survey::Survey;
use crate::locate::names;
use crate::locate::nearest::Miss;
use crate::pins::LANE_COUNTS;
use crate::tap::Tap;
use crate::text;

impl Finder<'_> {
    /// Lanes that send words in its period, though no link was found in them.
    pub fn unclocked(&self, scopes: &BTreeMap<&str, Vec<&Signal>>) -> Option<Miss> {
        let groups = self.has_serial().then(|| self.groups(&self.likeliest(scopes)))?;
        let group = groups.into_iter().find(|group| {
            let lively = group.lanes.iter().filter(|lane| self.is_lively(lane.wire())).count();
            group.tidy
                && lively
                    >= if names::says_pin(&group.lanes[0].path()) { 1 } else { LANE_COUNTS[0] }
        })?;
        let signals: Vec<String> = group.lanes.into_iter().map(|lane| lane.pin.path).collect();
        let why = format!(
            "{} send seven slots for each of the design's words, but no clock lane ticks with them: connect \
             what drives it",
            text::list(signals.iter().cloned())
        );
        Some(Miss { tap: Tap::Pins, signals, why })
    }
}

/// The path of some wires that are named as a panel's lanes, and are driven and yet never move.
/// Those of a serializer that has no model float, unless the simulator has only two levels.
pub(super) fn silent(survey: &Survey, scopes: &BTreeMap<&str, Vec<&Signal>>) -> Option<String> {
    let wires = |signal: &Signal| {
        let net = signal.net();
        (0..signal.width()).map(move |bit| Wire { net, bit })
    };
    let is_held = |wire: Wire| survey.activity(wire).is_none() && survey.level(wire).is_some();
    let is_clock_lane = |wire: Wire| {
        survey.activity(wire).is_none_or(|own| own.beat().is_some_and(|beat| beat.is_shaped()))
    };
    let in_scope = |signals: &Vec<&Signal>| {
        let named = signals.iter().map(|&signal| (signal.name().to_lowercase(), signal));
        let named = named.filter(|(name, signal)| {
            names::says_link(name) || names::says_link(&signal.scope().to_lowercase())
        });
        let (mut clocks, lanes): (Vec<_>, Vec<_>) =
            named.partition(|(name, _)| names::says_clock(name));
        clocks.retain(|(_, signal)| signal.width() <= 2 && wires(signal).all(is_clock_lane));
        clocks.truncate(LANE_COUNTS[0]);
        let mut families: BTreeMap<String, Vec<&Signal>> = BTreeMap::new();
        lanes
            .iter()
            .for_each(|(name, signal)| families.entry(names::stem(name)).or_default().push(signal));
        let is_silent = |(stem, family): &(String, Vec<&Signal>)| {
            let has_clock = clocks.iter().any(|(name, _)| {
                names::shared_start(name, stem) >= names::OWN_PREFIX || !names::says_link(stem)
            });
            let count = family.iter().map(|signal| signal.width() as usize).sum();
            has_clock
                && LANE_COUNTS.contains(&count)
                && family.iter().flat_map(|signal| wires(signal)).all(is_held)
        };
        families.into_iter().find(is_silent).map(|(_, family)| family[0].path())
    };
    scopes.values().filter_map(in_scope).min_by_key(|path| path.matches('.').count())
}
