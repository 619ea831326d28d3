//! Serial lanes that are too broken to be found as a link. Beside words or pixels that are right,
//! they must not go unseen.

use std::collections::BTreeMap;

use lvdssim_wave::{Signal, Wire};

use super::finder::Finder;
use super::survey::Survey;
use crate::locate::nearest::Miss;
use crate::names;
use crate::pins::{LANE_COUNTS, Silent};
use crate::tap::Tap;
use crate::text;

/// The signals of a scope that are looked at, of those that are named as a link's.
const MAX_NAMED: usize = 256;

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

/// Wires that are named as a panel's lanes, beside a clock lane, and never move. Those of a
/// serializer that has no model float, with their clock lane, unless the simulator has only two levels.
pub(super) fn silent(survey: &Survey, scopes: &BTreeMap<&str, Vec<&Signal>>) -> Option<Silent> {
    let wires = |signal: &Signal| {
        let net = signal.net();
        (0..signal.width()).map(move |bit| Wire { net, bit })
    };
    let is_still = |signal: &Signal| wires(signal).all(|wire| survey.activity(wire).is_none());
    let is_shaped = |signal: &Signal| {
        wires(signal).filter_map(|wire| survey.activity(wire)?.beat()).any(|beat| beat.is_shaped())
    };
    let in_scope = |(scope, signals): (&&str, &Vec<&Signal>)| {
        let is_link =
            names::says_link(&scope.rsplit('.').next().unwrap_or_default().to_lowercase());
        let named = signals.iter().map(|&signal| (signal.name().to_lowercase(), signal));
        let named: Vec<_> =
            named.filter(|(name, _)| is_link || names::says_link(name)).take(MAX_NAMED).collect();
        let mut families: BTreeMap<String, Vec<&Signal>> = BTreeMap::new();
        named
            .iter()
            .for_each(|(name, signal)| families.entry(names::stem(name)).or_default().push(signal));
        families.into_iter().find_map(|(stem, family)| {
            let count = family.iter().map(|signal| signal.width() as usize).sum();
            if !LANE_COUNTS.contains(&count) || !family.iter().all(|signal| is_still(signal)) {
                return None;
            }
            let is_its = |name: &str| {
                let is_kin = names::shared_start(name, &stem) >= names::OWN_PREFIX
                    || !names::says_link(&stem);
                names::is_clock_of(name, &stem) || is_kin && names::says_clock(name)
            };
            let clocks = named
                .iter()
                .filter(|(name, signal)| signal.width() <= 2 && is_its(name))
                .map(|own| own.1);
            let has_clock = clocks.clone().any(is_shaped);
            let floats = family.iter().all(|signal| survey.floats(signal.net()));
            (has_clock || !floats && clocks.clone().any(is_still))
                .then(|| Silent { path: family[0].path(), is_sure: has_clock && !floats })
        })
    };
    scopes.iter().filter_map(in_scope).min_by_key(|own| own.path.matches('.').count())
}
