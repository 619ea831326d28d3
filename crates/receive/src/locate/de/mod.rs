//! Finding DE, wherever a fault has put it: on any lane, in any slot, inverted or mirrored.

mod cuts;
pub(crate) mod dead;
mod raster;
mod seeker;
mod suspect;

use std::ops::ControlFlow;

use lvdssim_link::Mode;
use lvdssim_wave::ReadError;

use self::dead::Blind;
use self::seeker::{Lock, Seeker, Sight};
use crate::measure::clock::Clock;
use crate::measure::edges::Edges;
use crate::measure::wait::Wait;
use crate::measure::wiring::Wiring;
use crate::sample::slots::HALF_SLOT;
use crate::sample::source::{Nudge, Source};
use crate::sample::tape::Tape;
use crate::tap::Tap;

/// What the start of a capture shows.
#[derive(Default)]
pub(crate) struct Found {
    pub lock: Option<Lock>,
    /// If there is none because a wire is stuck.
    pub blind: Option<Blind>,
    /// The lanes that cannot be read where a panel samples them.
    pub nudge: Nudge,
    pub edges: Edges,
    pub clock: Clock,
}

/// Reads `source` until it shows DE for certain. A panel would read it by `straight`, and in `mode`.
pub(crate) fn find(
    source: &mut Source,
    straight: &Wiring,
    mode: Option<Mode>,
) -> Result<Found, ReadError> {
    let (found, mut nudge) = (read(source, straight, mode, Nudge::default())?, Nudge::default());
    for plane in 0..source.planes() {
        let Some(edges) = found.edges.of(plane).filter(|edges| edges.are_far) else { continue };
        if edges.straddle() || edges.latest >= HALF_SLOT {
            nudge.late |= 1 << plane;
        } else if edges.earliest <= -HALF_SLOT {
            nudge.early |= 1 << plane;
        }
    }
    if nudge == Nudge::default() { Ok(found) } else { read(source, straight, mode, nudge) }
}

fn read(
    source: &mut Source,
    straight: &Wiring,
    mode: Option<Mode>,
    nudge: Nudge,
) -> Result<Found, ReadError> {
    let (seeker, planes) = (
        Seeker { straight, order: source.order(), is_packed: source.tap() == Tap::Pixels, mode },
        source.planes(),
    );
    let (mut found, mut tape) = (Found { nudge, ..Found::default() }, Tape::new(planes));
    let (mut wait, mut surveyed, mut lock) = (Wait::default(), 0, None);
    let mut survey = |tape: &Tape| {
        for (_, window) in tape.windows(std::mem::replace(&mut surveyed, tape.end())..tape.end()) {
            found.edges.survey(window);
            found.clock.survey(window, planes);
        }
    };
    source.stream(nudge, &mut tape, |tape| {
        survey(tape);
        lock = wait.try_on(tape, |tape| seeker.look(tape).lock(), |lock| lock.is_certain);
        if lock.is_some() {
            return ControlFlow::Break(());
        } else if Wait::needs(tape) > tape.start {
            tape.drop_before(Wait::needs(tape));
        }
        ControlFlow::Continue(())
    })?;
    survey(&tape);
    let found = match lock.map_or_else(|| seeker.look(&tape), Sight::Lock) {
        Sight::Dead(wiring) => {
            let frame = mode.and_then(|mode| dead::frame(&tape, &wiring, mode));
            Found { blind: Some(Blind { wiring, frame }), ..found }
        }
        sight => Found { lock: sight.lock(), ..found },
    };
    source.keep(tape, nudge);
    Ok(found)
}
