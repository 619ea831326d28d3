//! Finding DE, wherever a fault has put it: on any lane, in any slot, inverted or mirrored.

mod cuts;
mod dead;
mod raster;
mod seeker;
mod suspect;

use std::ops::ControlFlow;

use lvdssim_link::Mode;
use lvdssim_wave::ReadError;

use self::seeker::{Seeker, Sight};
use crate::measure::clock::Clock;
use crate::measure::edges::Edges;
use crate::measure::frame::Frame;
use crate::measure::wait::Wait;
use crate::measure::wiring::Wiring;
use crate::sample::slots::HALF_SLOT;
use crate::sample::source::{Nudge, Source};
use crate::sample::tape::Tape;
use crate::tap::Tap;

/// What the start of a capture shows.
#[derive(Default)]
pub(crate) struct Found {
    pub sight: Sight,
    /// If DE is stuck, where the mode would have a frame, and the words around that.
    pub frame: Option<(Frame, Tape)>,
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
    let (mut wait, mut surveyed, mut sight) = (Wait::default(), 0, None);
    let mut survey = |tape: &Tape| {
        for (_, window) in tape.windows(std::mem::replace(&mut surveyed, tape.end())..tape.end()) {
            found.edges.survey(window);
            found.clock.survey(window, planes);
        }
    };
    source.stream(nudge, &mut tape, |tape| {
        survey(tape);
        let look = |tape: &Tape| Some(seeker.look(tape)).filter(|own| own.lock.is_some());
        sight = wait.try_on(tape, look, |own| own.is_certain);
        if sight.is_some() {
            return ControlFlow::Break(());
        } else if Wait::needs(tape) > tape.start {
            tape.drop_before(Wait::needs(tape));
        }
        ControlFlow::Continue(())
    })?;
    survey(&tape);
    let sight = sight.unwrap_or_else(|| seeker.look(&tape));
    let frame =
        sight.dead.as_ref().zip(mode).and_then(|(wiring, mode)| dead::frame(&tape, wiring, mode));
    source.keep(tape, nudge);
    Ok(Found { sight, frame, ..found })
}
