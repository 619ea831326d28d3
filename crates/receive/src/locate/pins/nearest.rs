//! Explains why a file has no serial lanes, and lists the signals that came closest.

use lvdssim_wave::{Signal, Wire};

use super::rate::GivenWires;
use crate::locate::nearest::Miss;
use crate::locate::survey::Survey;
use crate::locate::survey::recent::SLOW_PERIOD_PS;
use crate::pins::Pins;
use crate::tap::Tap;

/// The maximum number of clocks, and of sets of lanes, that the explanation lists.
const CLOCKS: usize = 3;
const SETS: usize = 2;
/// Clocks are sorted by how far they are from a 4:3 duty cycle, in steps of this many slots. Within
/// one step, the clock with the most edges comes first.
const DUTY_STEP: f64 = 1.0 / 3.0;

/// Lists the closest matches at the pins tap. `rejected` are the candidates that were decoded and
/// had no DE. Frequencies are stated only if `has_true_time`.
pub(super) fn why(
    survey: &Survey,
    signals: &[&Signal],
    given: &GivenWires,
    rejected: &[Pins],
    has_true_time: bool,
) -> Vec<Miss> {
    let miss = |signals: Vec<String>, why: String| Miss { tap: Tap::Pins, signals, why };
    if let Some(clock) = given.clocks.first().filter(|clock| {
        survey.activity(clock.wire()).and_then(|wire| wire.clock_timing()).is_none()
    }) {
        return vec![miss(
            vec![clock.pin.path.clone()],
            format!("{} is not a steady clock", clock.pin.path),
        )];
    }
    let without_de = |pins: &Pins| {
        let paths: Vec<String> =
            pins.clocks.iter().take(1).chain(&pins.lanes).map(|pin| pin.path.clone()).collect();
        let why = format!(
            "{} change on the slots of the clock {}, but no slot has the line pulses of DE",
            paths[1..].join(", "),
            paths[0]
        );
        miss(paths, why)
    };
    let sets: Vec<Miss> = rejected
        .iter()
        .filter(|pins| pins.period < SLOW_PERIOD_PS)
        .take(SETS)
        .map(without_de)
        .collect();
    if !sets.is_empty() {
        return sets;
    }

    let path = |wire: Wire| {
        let names = signals.iter().filter(|signal| signal.net() == wire.net);
        names
            .min_by_key(|signal| signal.scope().len())
            .map(|signal| signal.bit_path(wire.bit))
            .unwrap_or_default()
    };
    let mut busiest: Vec<_> = survey.activities().collect();
    busiest.sort_by_key(|(_, wire)| u64::MAX - wire.edges);
    let mut clocks: Vec<_> = busiest
        .iter()
        .filter_map(|(wire, activity)| Some((*wire, activity.clock_timing()?)))
        .collect();
    clocks.sort_by_key(|(_, timing)| (timing.distance_from_lane_duty() / DUTY_STEP) as u32);
    clocks.truncate(CLOCKS);
    if clocks.is_empty() {
        let paths: Vec<String> =
            busiest.iter().take(CLOCKS + 1).map(|(wire, _)| path(*wire)).collect();
        let why = match &*paths.join(", ") {
            "" => "no signal in the file changes".into(),
            busiest => format!("no signal is a steady clock (most active: {busiest})"),
        };
        return vec![miss(paths, why)];
    }
    let described = clocks.iter().map(|&(wire, timing)| {
        let rate = has_true_time
            .then(|| format!("{} MHz, ", crate::text::number(1e6 / timing.period as f64)));
        format!(
            "{} ({}high for {:.1} slots of 7)",
            path(wire),
            rate.unwrap_or_default(),
            timing.high
        )
    });
    let clocks_are = if clocks.len() == 1 { "clock is" } else { "clocks are" };
    let nearest = described.collect::<Vec<_>>().join(", ");
    let why = format!(
        "no three signals have their edges at sevenths of any clock's period; the likeliest \
         {clocks_are} {nearest}"
    );
    vec![miss(clocks.iter().map(|(wire, _)| path(*wire)).collect(), why)]
}
