//! Saying which other causes fit a wrong picture, and what would tell them apart.

use lvdssim_link::SLOTS;

use super::causes::pattern::Pattern;
use super::diagnosis::Diagnosis;
use super::table::source::{Source, ZERO};
use super::{bits, picture};
use crate::finding::{Code, Finding};
use crate::measure::wiring::Route;
use crate::pins::has;
use crate::text;

/// How many other causes are listed, and of how many faults each may be.
const LISTED: usize = 3;
const TOGETHER: usize = 2;

/// Adds the rivals of a diagnosis to the `findings` that they would take the place of.
pub(super) fn add(diagnosis: &Diagnosis, findings: &mut [Finding]) {
    let reported = faults(&diagnosis.pattern, diagnosis);
    // For each rival, the code that it does without, whether it sends the same words, and its name.
    let mut doubts: Vec<(Code, bool, String)> = Vec::new();
    for rival in &diagnosis.rivals {
        let others = faults(rival, diagnosis);
        let Some(&(code, _)) = reported.iter().find(|fault| !others.contains(fault)) else {
            continue;
        };
        let instead: Vec<_> =
            others.into_iter().filter(|fault| !reported.contains(fault)).collect();
        // A displaced picture fits as well with more of it out of sight.
        let has = |faults: &[(Code, String)], code| faults.iter().any(|fault| fault.0 == code);
        let is_further = [Code::PixelShift, Code::ChannelSkew]
            .iter()
            .any(|&code| has(&reported, code) && has(&instead, code));
        let is_alike = words(rival) == words(&diagnosis.pattern);
        let is_brief = (1..=TOGETHER).contains(&instead.len());
        let name =
            instead.into_iter().map(|fault| fault.1).collect::<Vec<_>>().join(" together with ");
        if is_brief && !is_further && doubts.iter().all(|doubt| doubt.2 != name) {
            doubts.push((code, is_alike, name));
        }
    }
    doubts.truncate(LISTED);
    for finding in findings {
        let mut take = |is_alike: bool| {
            let taken =
                doubts.extract_if(.., |doubt| (doubt.0, doubt.1) == (finding.code, is_alike));
            Some(text::either(taken.map(|doubt| doubt.2))).filter(|names| !names.is_empty())
        };
        let alike = take(true).map(|names| format!(". The same words come of {names}"));
        let hidden = take(false).map(|names| {
            format!(". This picture cannot tell that from {names}: the pattern diagnose can")
        });
        finding.message.extend(alike.into_iter().chain(hidden));
    }
}

/// The code and the name of each fault of `pattern`.
fn faults(pattern: &Pattern, diagnosis: &Diagnosis) -> Vec<(Code, String)> {
    let wanted =
        if diagnosis.mapping_is_firm { diagnosis.wanted } else { pattern.encoding.mapping };
    let causes = picture::causes(pattern.encoding, wanted, "")
        .into_iter()
        .chain(bits::causes(pattern, false));
    let mut faults: Vec<_> = causes.map(|cause| (cause.finding.code, cause.name)).collect();
    let wiring = &pattern.wiring;
    for (at, route) in wiring.routes.iter().enumerate() {
        let ((channel, lane), control) =
            (wiring.lane(wiring.home_of(route.plane)), wiring.control(wiring.lane(at).0));
        let of_lane = [
            (Code::LaneStuck, "stuck", has(pattern.dead, route.plane)),
            (Code::LaneOrder, "in another's place", route.plane != wiring.homes[at]),
            (Code::LaneInverted, "inverted", route.inverted),
            (Code::LaneSkew, "slots off", route.delay != control.delay),
            (Code::BitOrder, "last slot first", route.mirrored != control.mirrored),
        ];
        let name = wiring.channels.lane_name(channel, lane);
        faults.extend(
            of_lane
                .into_iter()
                .filter(|entry| entry.2)
                .map(|(code, how, _)| (code, format!("{name} {how}"))),
        );
    }
    faults
}

/// The bits that `pattern` puts in the slots of each plane whatever the picture, and how those are sent.
fn words(pattern: &Pattern) -> Vec<(Route, [Option<Source>; SLOTS])> {
    let bits = pattern
        .sources
        .iter()
        .map(|lane| lane.map(|source| source.filter(|present| present.bit != ZERO)));
    let mut words: Vec<_> = pattern.wiring.routes.iter().copied().zip(bits).collect();
    words.sort_by_key(|word| word.0.plane);
    words
}
