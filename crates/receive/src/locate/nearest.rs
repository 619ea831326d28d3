//! Why a file has no link, and what comes nearest.

use lvdssim_wave::Signal;

use super::given::Given;
use super::survey::{SLOW, Survey};
use crate::pins::Pins;

/// The clocks that a message names: few enough to read.
const LISTED: usize = 3;
/// Clocks whose shapes are within this many slots of each other are listed the busiest first.
const SHAPE_STEP: f64 = 1.0 / 3.0;

pub(super) fn why(survey: &Survey, signals: &[Signal], given: &Given, rejected: &[Pins]) -> String {
    let path = |wire: lvdssim_wave::Wire| {
        let names = signals.iter().filter(|signal| signal.net() == wire.net);
        names
            .min_by_key(|signal| signal.scope().len())
            .map(|signal| signal.bit_path(wire.bit))
            .unwrap_or_default()
    };
    let mut busiest: Vec<_> = survey.wires.iter().filter(|(_, wire)| wire.has_moved()).collect();
    busiest.sort_by_key(|(_, wire)| u64::MAX - wire.edges);
    let mut clocks: Vec<_> =
        busiest.iter().filter_map(|(wire, activity)| Some((*wire, activity.beat()?))).collect();
    clocks.sort_by_key(|(_, beat)| (beat.off_shape() / SHAPE_STEP) as u32);
    let clocks: Vec<String> = (clocks.iter().take(LISTED))
        .map(|&(wire, beat)| {
            let mhz = crate::text::number(1e6 / beat.period as f64);
            format!("{} ({mhz} MHz, high for {:.1} slots of 7)", path(wire), beat.high)
        })
        .collect();
    let busiest: Vec<String> =
        busiest.iter().take(LISTED + 1).map(|(wire, _)| path(*wire)).collect();
    let advice = "Dump the clock lane and the data lanes after the serializers, for at least a \
                  frame; or name them with --clock and --lanes";
    match (given.clocks.first(), rejected.iter().find(|pins| pins.period < SLOW)) {
        (Some(clock), _)
            if survey.activity(clock.wire()).and_then(|wire| wire.beat()).is_none() =>
        {
            format!("{} is not a steady clock. Name the link's clock lane", clock.pin.path)
        }
        (_, Some(pins)) => {
            let lanes: Vec<&str> = pins.lanes.iter().map(|pin| &*pin.path).collect();
            let (clock, lanes) = (&pins.clocks[0].path, lanes.join(", "));
            format!(
                "the nearest to a 7:1 link is {clock} with {lanes}, but no bit there forms lines as DE does. {advice}"
            )
        }
        _ if busiest.is_empty() => format!("no signal in the file moves. {advice}"),
        _ if clocks.is_empty() => {
            format!("no signal is a steady clock; the busiest are {}. {advice}", busiest.join(", "))
        }
        _ => format!(
            "no three signals change on the seven slots of any clock; the nearest clocks are {}. {advice}",
            clocks.join(", ")
        ),
    }
}
