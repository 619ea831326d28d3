//! The data for the drawings on the HTML page. The template turns this data into SVG.

use lvdssim_link::{Channels, Mapping, Picoseconds, SLOTS};
use lvdssim_receive::{Excerpt, MeasuredTiming, Pins, Report};
use serde::Serialize;

use crate::slot_table::class;
use crate::ui::lane_name;

/// Three words of every lane.
#[derive(Serialize)]
pub struct Waveform {
    title: String,
    time_ps: Option<u64>,
    /// The number of slots for which the clock is high, if that was measured.
    pub clock_high: Option<f64>,
    lanes: Vec<Trace>,
}

#[derive(Serialize)]
struct Trace {
    name: String,
    signal: Option<String>,
    slots: Vec<Slot>,
}

#[derive(Serialize)]
struct Slot {
    label: String,
    /// The CSS class: `r`, `g`, `b` or `control`.
    class: String,
    level: Option<bool>,
    wrong: bool,
}

impl Waveform {
    pub fn new(
        title: &str,
        excerpt: &Excerpt,
        channels: Channels,
        mapping: Mapping,
        pins: Option<&Pins>,
    ) -> Waveform {
        let per_channel = excerpt.lanes.len() / channels.count();
        let trace = |(index, (levels, &wrong)): (usize, (&[Option<bool>; 3 * SLOTS], &u8))| {
            let slot = |(slot, &level): (usize, _)| {
                let bit = mapping.slots(index % per_channel)[slot % SLOTS];
                Slot {
                    label: bit.to_string(),
                    class: class(bit),
                    level,
                    wrong: slot / SLOTS == 1 && wrong << (slot % SLOTS) & 0x40 != 0,
                }
            };
            Trace {
                name: channels.lane_name(index / per_channel, index % per_channel),
                signal: pins.and_then(|pins| Some(pins.lanes.get(index)?.path.clone())),
                slots: levels.iter().enumerate().map(slot).collect(),
            }
        };
        Waveform {
            title: title.into(),
            time_ps: excerpt.time.map(|time| time.0),
            clock_high: None,
            lanes: excerpt.lanes.iter().zip(&excerpt.wrong).enumerate().map(trace).collect(),
        }
    }
}

/// One axis of the raster, with its parts in the order in which they are sent.
#[derive(Serialize)]
pub struct Strip {
    parts: Vec<Part>,
    total: Option<u64>,
}

/// A sync pulse, a porch, the whole blanking or the active part of an axis. `from` and `share` are
/// its start and length in the drawing, as fractions of the strip. Small parts are drawn larger
/// than they are, so that their labels fit.
#[derive(Serialize)]
struct Part {
    name: &'static str,
    size: Option<u64>,
    from: f64,
    share: f64,
}

/// The horizontal and the vertical axis, or `None` if no line was measured.
pub fn raster(timing: &MeasuredTiming) -> Option<[Strip; 2]> {
    let strip = |active: Option<u64>, total: Option<u64>, sync: Option<u64>, back: Option<u64>| {
        let blanking = total.zip(active).and_then(|(total, active)| total.checked_sub(active));
        let parts = match back {
            Some(back) => {
                let front = blanking
                    .zip(sync)
                    .and_then(|(blanking, sync)| blanking.checked_sub(sync + back));
                vec![("sync", sync), ("back", Some(back)), ("active", active), ("front", front)]
            }
            None => vec![("active", active), ("blanking", blanking)],
        };
        let weight = |&(name, size): &(&str, Option<u64>)| match name {
            "active" => 1.0,
            _ => (size.unwrap_or(0) as f64 / active.unwrap_or(u64::MAX) as f64).clamp(0.17, 0.6),
        };
        let total_weight: f64 = parts.iter().map(weight).sum();
        let mut end = 0.0;
        let place = |part: &(&'static str, Option<u64>)| {
            let share = weight(part) / total_weight;
            end += share;
            let &(name, size) = part;
            Part { name, size, from: end - share, share }
        };
        Strip { parts: parts.iter().map(place).collect(), total }
    };
    timing.h_active.map(|_| {
        [
            strip(timing.h_active, timing.h_total, timing.h_sync, timing.h_back_porch),
            strip(timing.v_active, timing.v_total, timing.v_sync, timing.v_back_porch),
        ]
    })
}

/// The positions of each lane's edges, in slots, relative to their ideal position.
#[derive(Serialize)]
pub struct Edges {
    slot_ps: u64,
    max_skew_ps: u64,
    /// The maximum skew, in slots.
    allowed: f64,
    lanes: Vec<LaneEdges>,
}

#[derive(Serialize)]
struct LaneEdges {
    name: String,
    /// The positions of the earliest and the latest edge, in slots.
    spread: Option<[f64; 2]>,
    skew_ps: Option<i64>,
    margin_ps: Option<i64>,
}

pub fn edges(report: &Report, max_skew: Picoseconds) -> Option<Edges> {
    let slot = 1e12 / SLOTS as f64 / report.link.clock?.0 as f64;
    // The drawing ends three quarters of a slot from the ideal position of the edge.
    let in_slots = |time: i64| (time as f64 / slot).clamp(-0.74, 0.74);
    let lanes = report.lanes.iter().map(|lane| LaneEdges {
        name: lane_name(lane.channel, lane.lane),
        spread: lane
            .earliest_ps
            .zip(lane.latest_ps)
            .map(|(earliest, latest)| [earliest, latest].map(in_slots)),
        skew_ps: lane.skew_ps,
        margin_ps: lane.margin_ps,
    });
    Some(Edges {
        slot_ps: slot.round() as u64,
        max_skew_ps: max_skew.0,
        allowed: (max_skew.0 as f64 / slot).min(0.5),
        lanes: lanes.collect(),
    })
}
