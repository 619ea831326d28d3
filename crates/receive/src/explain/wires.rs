//! | `bit-order` | Black, or rolling noise | Words go out last slot first | Reverse each serializer's input |
//! | `lane-order` | False colors; black if lane 2 has moved | Lanes are exchanged | Lane 0 has red, and lane 2 has DE |
//! | `sync-polarity` | Black | DE is inverted | Invert it |

use crate::finding::{Code, Finding};
use crate::measure::wiring::Wiring;
use crate::pins::PinSet;
use crate::rules::names::Names;
use crate::text;

/// How the wiring in `names` is not the `straight` one that `panel_name` reads by. `idle` has the planes that say nothing of their place.
pub(crate) fn findings(
    names: Names,
    straight: &Wiring,
    idle: PinSet,
    panel_name: &str,
) -> Vec<Finding> {
    let (wiring, wants_mirror) = (names.wiring, straight.control(0).mirrored);
    let live = || wiring.routes.iter().filter(|route| idle >> route.plane & 1 == 0);
    let mut findings = Vec::new();

    let mirrored: Vec<usize> =
        live().filter(|route| route.mirrored != wants_mirror).map(|route| route.plane).collect();
    if !mirrored.is_empty() {
        let all = mirrored.len() == live().count();
        let lanes = if all { "every data lane".into() } else { names.planes(mirrored).0 };
        let message = match wants_mirror {
            true => format!(
                "words go out first slot first on {lanes}, but {panel_name} wants them mirrored: reverse each serializer's input"
            ),
            false => format!(
                "words go out last slot first on {lanes}: reverse each serializer's input, so that lane 2 starts with DE"
            ),
        };
        findings.push(Finding::error(Code::BitOrder, message));
    }

    let moved: Vec<usize> = (0..wiring.routes.len())
        .filter(|&at| wiring.routes[at].plane != wiring.homes[at])
        .collect();
    let holder = |at: usize| wiring.home_of(wiring.routes[at].plane);
    if !moved.is_empty() {
        let what = if moved.iter().all(|&at| holder(holder(at)) == at) {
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
        let message = format!(
            "{what}: reorder the serializers or the pins, so that lane 0 has red and lane 2 has DE"
        );
        findings.push(Finding::error(Code::LaneOrder, message));
    }

    let inverted: Vec<usize> =
        wiring.routes.iter().filter(|route| route.inverted).map(|route| route.plane).collect();
    if !inverted.is_empty() {
        let cure = names.cure_for_inversion(inverted.len());
        let (lanes, is) = names.planes(inverted);
        findings.push(Finding::error(Code::LaneInverted, format!("{lanes} {is} inverted: {cure}")));
    }

    if wiring.de_low[..wiring.channels.count()].iter().any(|&low| low != straight.de_low[0]) {
        let level = if straight.de_low[0] { "high" } else { "low" };
        let message = format!(
            "DE is {level} during active pixels, and the rest of its lane is right: invert DE"
        );
        findings.push(Finding::error(Code::SyncPolarity, message));
    }
    findings
}
