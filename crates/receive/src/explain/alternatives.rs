//! Lists other causes that fit a wrong picture, and says how to distinguish them.

use lvdssim_link::SLOTS;

use super::causes::pattern::Pattern;
use super::diagnosis::Diagnosis;
use super::table::source::{Source, ZERO};
use super::{bits, picture};
use crate::finding::{Code, Finding};
use crate::measure::wiring::Route;
use crate::pins::has;
use crate::text;

/// The maximum number of alternatives that are listed.
const MAX_LISTED: usize = 3;
/// An alternative is listed only if it has at most this many faults that were not reported.
const MAX_NEW_FAULTS: usize = 2;

struct Alternative {
    /// The code of the reported fault that this alternative does not have.
    replaces: Code,
    /// True if it gives the same words as the reported faults with every picture.
    sends_same_words: bool,
    name: String,
}

/// Adds each alternative of `diagnosis`, as a detail, to the finding that it would replace.
pub(super) fn add(diagnosis: &Diagnosis, findings: &mut [Finding]) {
    let reported = faults(&diagnosis.pattern, diagnosis);
    let mut listed: Vec<Alternative> = Vec::new();
    for pattern in &diagnosis.alternatives {
        let others = faults(pattern, diagnosis);
        let Some(&(replaces, _)) = reported.iter().find(|fault| !others.contains(fault)) else {
            continue;
        };
        let instead: Vec<_> =
            others.into_iter().filter(|fault| !reported.contains(fault)).collect();
        // A larger shift often fits too, but only because it hides more of the picture.
        let has = |faults: &[(Code, String)], code| faults.iter().any(|&(found, _)| found == code);
        let is_other_shift = [Code::PixelShift, Code::ChannelSkew]
            .iter()
            .any(|&code| has(&reported, code) && has(&instead, code));
        let sends_same_words = words(pattern) == words(&diagnosis.pattern);
        let is_brief = (1..=MAX_NEW_FAULTS).contains(&instead.len());
        let name =
            instead.into_iter().map(|(_, name)| name).collect::<Vec<_>>().join(" together with ");
        if is_brief && !is_other_shift && listed.iter().all(|other| other.name != name) {
            listed.push(Alternative { replaces, sends_same_words, name });
        }
    }
    listed.truncate(MAX_LISTED);
    for finding in findings {
        let code = finding.code;
        let mut take_names = |same_words: bool| {
            let taken = listed.extract_if(.., |other| {
                other.replaces == code && other.sends_same_words == same_words
            });
            Some(text::either(taken.map(|other| other.name))).filter(|names| !names.is_empty())
        };
        if let Some(names) = take_names(true) {
            let detail = format!("The same data would result from {names}");
            *finding = finding.clone().with_detail(detail);
        }
        if let Some(names) = take_names(false) {
            *finding = finding
                .clone()
                .with_detail(format!("With this picture, {names} would look the same"))
                .with_detail("Send the `diagnose` test pattern to tell them apart");
        }
    }
}

/// The code and the name of each fault of `pattern`.
fn faults(pattern: &Pattern, diagnosis: &Diagnosis) -> Vec<(Code, String)> {
    let wanted =
        if diagnosis.is_mapping_known { diagnosis.wanted } else { pattern.encoding.mapping };
    let causes = picture::causes(pattern.encoding, wanted, "")
        .into_iter()
        .chain(bits::causes(pattern, None, false));
    let mut faults: Vec<_> = causes.map(|cause| (cause.finding.code, cause.name)).collect();
    let wiring = &pattern.wiring;
    for (at, route) in wiring.routes.iter().enumerate() {
        let (channel, lane) = wiring.lane(wiring.home_of(route.plane));
        let (route_channel, _) = wiring.lane(at);
        let control = wiring.control(route_channel);
        let lane_faults = [
            (Code::LaneStuck, "stuck", has(pattern.dead, route.plane)),
            (Code::LaneOrder, "misplaced", route.plane != wiring.homes[at]),
            (Code::LaneInverted, "inverted", route.inverted),
            (Code::LaneSkew, "shifted by whole slots", route.delay != control.delay),
            (Code::BitOrder, "sent in reverse order", route.mirrored != control.mirrored),
        ];
        let name = wiring.channels.lane_name(channel, lane);
        faults.extend(
            lane_faults
                .into_iter()
                .filter(|&(.., applies)| applies)
                .map(|(code, how, _)| (code, format!("{name} being {how}"))),
        );
    }
    faults
}

/// For each plane, its route and the bits that `pattern` puts in its slots. Two patterns for which
/// these are equal send the same words with every picture.
fn words(pattern: &Pattern) -> Vec<(Route, [Option<Source>; SLOTS])> {
    let bits = pattern
        .sources
        .iter()
        .map(|lane| lane.map(|source| source.filter(|present| present.bit != ZERO)));
    let mut words: Vec<_> = pattern.wiring.routes.iter().copied().zip(bits).collect();
    words.sort_by_key(|(route, _)| route.plane);
    words
}
