//! | Code | The screen | The cause | The fix |
//! |---|---|---|---|
//! | `bit-order` | Black, or rolling noise | Words are sent last slot first | Reverse each serializer's input |
//! | `lane-order` | False colors, or black if lane 2 is affected | Lanes are exchanged | Reorder them, so that lane 0 has red and lane 2 has DE |
//! | `sync-polarity` | Black | DE is inverted | Invert DE |

use lvdssim_link::Polarity;

use crate::finding::{Code, Finding};
use crate::measure::wiring::Wiring;
use crate::options::Options;
use crate::pins::{PinSet, has, pin_set};
use crate::rules::names::Names;
use crate::text;

/// The findings for each difference between the wiring in `names` and the `straight` wiring that
/// the panel uses. The bit order of the `idle` planes cannot be measured, and is not reported.
pub(crate) fn findings(
    names: Names,
    straight: &Wiring,
    idle: PinSet,
    options: &Options,
) -> Vec<Finding> {
    let wiring = names.wiring;
    let panel_name = options.panel_name();
    let wants_mirror = straight.control(0).mirrored;
    let live = || wiring.routes.iter().filter(|route| !has(idle, route.plane));
    let mut findings = Vec::new();

    let mirrored: Vec<usize> =
        live().filter(|route| route.mirrored != wants_mirror).map(|route| route.plane).collect();
    if !mirrored.is_empty() {
        let all = mirrored.len() == live().count();
        let planes = pin_set(mirrored.iter().copied());
        let lanes = if all { "every data lane".into() } else { names.planes(mirrored).0 };
        let (summary, fix) = if wants_mirror {
            let summary = format!(
                "words are sent first slot first on {lanes}, but {panel_name} needs them mirrored"
            );
            (summary, "reverse each serializer's input")
        } else {
            let summary = format!("words are sent last slot first on {lanes}");
            (summary, "reverse each serializer's input, so that lane 2 starts with DE")
        };
        findings.push(Finding::error(Code::BitOrder, summary).with_fix(fix).on_pins(names, planes));
    }

    let moved: Vec<usize> = (0..wiring.routes.len())
        .filter(|&at| wiring.routes[at].plane != wiring.homes[at])
        .collect();
    // The lane that belongs on the wire that really carries lane `at`.
    let holder = |at: usize| wiring.home_of(wiring.routes[at].plane);
    if !moved.is_empty() {
        let summary = if moved.iter().all(|&at| holder(holder(at)) == at) {
            let pairs = moved.iter().filter(|&&at| at < holder(at));
            let pairs = pairs.map(|&at| {
                format!(
                    "{} and {}",
                    names.plane(wiring.homes[at]),
                    names.plane(wiring.routes[at].plane)
                )
            });
            format!("{} are exchanged", pairs.collect::<Vec<_>>().join(", and "))
        } else {
            text::list(moved.iter().map(|&at| {
                format!("{} carries {}", names.plane(wiring.routes[at].plane), names.lane(at))
            }))
        };
        let fix = "reorder the serializers or the pins, so that lane 0 has red and lane 2 has DE";
        let planes = pin_set(moved.iter().map(|&at| wiring.routes[at].plane));
        findings
            .push(Finding::error(Code::LaneOrder, summary).with_fix(fix).on_pins(names, planes));
    }

    let inverted: Vec<usize> =
        wiring.routes.iter().filter(|route| route.inverted).map(|route| route.plane).collect();
    if !inverted.is_empty() {
        let fix = names.fix_for_inversion(inverted.len(), options.syntax);
        let planes = pin_set(inverted.iter().copied());
        let (lanes, is) = names.planes(inverted);
        let finding = Finding::error(Code::LaneInverted, format!("{lanes} {is} inverted"));
        findings.push(finding.with_fix(fix).on_pins(names, planes));
    }

    let wants_low = straight.de_low[0];
    let with_inverted_de =
        (0..wiring.channels.count()).filter(|&channel| wiring.de_low[channel] != wants_low);
    let planes = pin_set(with_inverted_de.map(|channel| wiring.control(channel).plane));
    if planes != 0 {
        let level = if wants_low { "high" } else { "low" };
        let summary =
            format!("DE is {level} during active pixels, but the rest of its lane is right");
        let finding = Finding::error(Code::SyncPolarity, summary)
            .with_fix("invert DE")
            .with_names(Polarity::of_pulse(wants_low), Polarity::of_pulse(!wants_low));
        findings.push(match names.pixel_bus() {
            Some(bus) => finding.on_signals([&bus.de.path]),
            None => finding.on_pins(names, planes),
        });
    }
    findings
}
