//! How the other links of a file fare.

use std::sync::Arc;

use lvdssim_link::Picture;

use super::outcome::{Examined, Outcome, as_a_panel};
use super::trial::{Demands, Trial};
use super::watcher::Watch;
use crate::error::Error;
use crate::finding::{Code, Severity};
use crate::locate::link::Link;
use crate::locate::other::{Kinship, Other};
use crate::options::{Expected, Options};
use crate::pins::Pins;
use crate::rules::inputs::Rival;
use crate::sample::source::Source;

/// A clock is the link's within this share of its rate.
const SAME_RATE: f64 = 0.05;

/// Those of the other links of the file that do not send what `chosen` does.
pub(crate) fn rivals(link: &mut Link, chosen: &Examined) -> Result<Vec<Rival>, Error> {
    let (Source::Wave { wave, .. }, chosen) = (&mut link.source, chosen.best()) else {
        return Ok(Vec::new());
    };
    let options = Options { all_frames: false, pictures: false, ..chosen.demands.options.clone() };
    let expected = chosen.first.as_ref().and_then(|first| first.expected.clone());
    let mut rivals = Vec::new();
    for other in &link.others {
        let mut own = Link::at(Source::of(wave, other.pins.clone()), &options);
        if let Some(bus) = chosen.pins.as_ref().and_then(|pins| pins.pixels.as_ref()) {
            own.pack_as(bus.packing.mapping, bus.packing.channels);
        }
        // Its digests are wanted, and all of a pipe must be kept for the next one.
        own.others.push(other.clone());
        let is_as_wide = own.straight.channels == chosen.plan.wiring.channels;
        let mut expect = expected.as_ref().filter(|_| is_as_wide).map(|picture| {
            let black = |(width, height)| Arc::new(Picture::from_fn(width, height, |_, _| [0; 3]));
            move |size, _, _| Ok(if size == picture.size() { picture.clone() } else { black(size) })
        });
        let demands = Demands { options: &options, ..chosen.demands };
        if other.kinship == Kinship::Loose {
            // Most are no link at all, which one pass shows.
            let plan = as_a_panel(&mut own);
            if Trial::run(&mut own, plan, demands, None, Watch::default())?.facts.line_active()
                != chosen.facts.line_active()
            {
                continue;
            }
        }
        let examined = Examined::of(&mut own, demands, expect.as_mut().map(|own| own as Expected))?;
        let is_repaired = examined.repaired.is_some();
        let outcome = examined.outcome(Vec::new());
        if is_rival(other, &outcome, is_repaired, chosen) {
            let fault =
                outcome.findings.into_iter().find(|finding| finding.severity < Severity::Note);
            rivals.push(Rival { pins: other.pins.clone(), fault });
        }
    }
    Ok(rivals)
}

fn is_rival(other: &Other, outcome: &Outcome, is_repaired: bool, chosen: &Trial) -> bool {
    let (facts, own) = (&outcome.trial.facts, &chosen.facts);
    let has = |code| {
        outcome.findings.iter().any(|found| (found.code, found.severity) == (code, Severity::Error))
    };
    let is_copy =
        facts.digests.as_ref().zip(own.digests.as_ref()).is_some_and(|(a, b)| a.repeat(b));
    let is_inside = chosen.pins.as_ref().is_some_and(|own| {
        let clock = |pins: &Pins| pins.clocks.first().map(|pin| pin.wire);
        other.pins.scope().strip_prefix(own.scope()).is_some_and(|rest| rest.starts_with('.'))
            && clock(&other.pins) == clock(own)
    });
    if is_inside && (facts.frames() == 0 || has(Code::LinkLost)) {
        // A copy inside that has the link's very clock, and stops where the link does not, has only
        // been left out of the dump.
        false
    } else if facts.frames() == 0 {
        // It is dead. With a clock that no link has, it is something else of that name.
        let rates = facts.clock.rate.zip(own.clock.rate);
        let is_at_rate = rates.is_some_and(|(a, b)| (a.mhz() / b.mhz() - 1.0).abs() < SAME_RATE);
        let has_link_clock =
            is_at_rate && facts.clock.shape(0).is_some_and(|shape| shape.is_proper());
        other.kinship == Kinship::Namesake
            && !other.is_spare
            && own.frames() > 0
            && (facts.words == 0 || has_link_clock)
    } else if other.kinship == Kinship::Loose {
        // A stage inside a serializer has the bits in other slots.
        let is_broken = [Code::LineLength, Code::FrameLength, Code::NoLink].into_iter().any(has);
        !(is_copy || is_repaired || is_broken)
    } else if has(Code::ClockInverted) && has(Code::LaneInverted) {
        // It is the N side of pairs whose names do not say so, unless it is in a scope of its own.
        let scope = |path: &str| path.rsplit_once('.').map(|(scope, _)| scope.to_owned());
        chosen
            .pins
            .as_ref()
            .is_some_and(|pins| scope(&pins.lanes[0].path) != scope(&other.pins.lanes[0].path))
    } else {
        let fails = |trial: &Trial| trial.verdict().has_errors();
        let has_errors = outcome.findings.iter().any(|finding| finding.severity == Severity::Error);
        let is_one_half = outcome.wiring.channels != chosen.plan.wiring.channels;
        !is_copy
            || !is_one_half && has_errors != (fails(chosen) || !chosen.plan.wiring.is_straight())
    }
}
