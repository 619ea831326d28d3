//! Why a file has no serial lanes, and what comes nearest.

use lvdssim_wave::{Signal, Wire};

use super::rate::Chosen;
use crate::locate::nearest::Miss;
use crate::locate::survey::Survey;
use crate::locate::survey::recent::SLOW;
use crate::pins::Pins;
use crate::tap::Tap;

/// The clocks, and the sets of lanes, that are named: few enough to read.
const CLOCKS: usize = 3;
const SETS: usize = 2;
/// Clocks whose shapes are within this many slots of each other are listed the busiest first.
const SHAPE_STEP: f64 = 1.0 / 3.0;

/// `rejected` were sampled, and had no DE. Rates are given only if the file `has_true_time`.
pub(super) fn why(
    survey: &Survey,
    signals: &[&Signal],
    given: &Chosen,
    rejected: &[Pins],
    has_true_time: bool,
) -> Vec<Miss> {
    let miss = |signals: Vec<String>, why: String| Miss { tap: Tap::Pins, signals, why };
    if let Some(clock) = given
        .clocks
        .first()
        .filter(|clock| survey.activity(clock.wire()).and_then(|wire| wire.beat()).is_none())
    {
        return vec![miss(
            vec![clock.pin.path.clone()],
            format!("{} is not a steady clock", clock.pin.path),
        )];
    }
    let without_de = |pins: &Pins| {
        let paths: Vec<String> =
            pins.clocks.iter().take(1).chain(&pins.lanes).map(|pin| pin.path.clone()).collect();
        let why = format!(
            "{} change on the slots of {}, but no bit there forms lines as DE does",
            paths[1..].join(", "),
            paths[0]
        );
        miss(paths, why)
    };
    let sets: Vec<Miss> =
        rejected.iter().filter(|pins| pins.period < SLOW).take(SETS).map(without_de).collect();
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
    let mut clocks: Vec<_> =
        busiest.iter().filter_map(|(wire, activity)| Some((*wire, activity.beat()?))).collect();
    clocks.sort_by_key(|(_, beat)| (beat.off_shape() / SHAPE_STEP) as u32);
    clocks.truncate(CLOCKS);
    if clocks.is_empty() {
        let paths: Vec<String> =
            busiest.iter().take(CLOCKS + 1).map(|(wire, _)| path(*wire)).collect();
        let why = match &*paths.join(", ") {
            "" => "no signal in the file moves".into(),
            busiest => format!("no signal is a steady clock; the busiest are {busiest}"),
        };
        return vec![miss(paths, why)];
    }
    let described = clocks.iter().map(|&(wire, beat)| {
        let rate = has_true_time
            .then(|| format!("{} MHz, ", crate::text::number(1e6 / beat.period as f64)));
        format!("{} ({}high for {:.1} slots of 7)", path(wire), rate.unwrap_or_default(), beat.high)
    });
    let nearest = described.collect::<Vec<_>>().join(", ");
    let why = format!(
        "no three signals change on the seven slots of any clock; the nearest clocks are {nearest}"
    );
    vec![miss(clocks.iter().map(|(wire, _)| path(*wire)).collect(), why)]
}
