//! The HTML page with the eye diagram and the mask of each pair.

use std::io::Result;

use lvdssim_link::Picture;
use lvdssim_receive::eye::{Diagram, MeasuredPair, Report};
use minijinja::{Value, context};

use super::text;
use crate::verdict::Verdict;
use crate::{report, ui};

/// The color of a cell of the diagram that no trace passes through.
const BACKGROUND: [u8; 3] = [14, 18, 26];
/// The color scale for the other cells, from one trace to the maximum number of traces.
const HEAT: [[f64; 3]; 4] =
    [[48.0, 96.0, 200.0], [40.0, 190.0, 190.0], [150.0, 225.0, 90.0], [255.0, 250.0, 190.0]];
/// The possible grid steps of the vertical axis, in mV. The first one that gives at most
/// `MAX_STEPS` steps above zero is used.
const STEPS: [f64; 5] = [100.0, 200.0, 500.0, 1000.0, 2000.0];
const MAX_STEPS: f64 = 5.0;

pub fn html(name: &str, report: &Report, verdict: Verdict) -> Result<String> {
    report::render(context! {
        command => "eye",
        title => name,
        verdict,
        outcome => text::outcome(report),
        cause => report.findings.first(),
        findings => report.findings,
        eyes => report.pairs.iter().map(eye).collect::<Result<Vec<_>>>()?,
        limits => text::limits(report),
        facts => report.notes,
        coverage => ui::coverage(&report.judged),
    })
}

/// The template's values for one pair. Positions are fractions of the drawing's size. The drawing
/// is two slots wide, with one eye in its middle.
fn eye(pair: &MeasuredPair) -> Result<Value> {
    let values = text::COLUMNS.into_iter().zip(text::values(pair));
    let measurements: Vec<_> = values.filter_map(|(title, value)| Some((title, value?))).collect();
    let caption = context! { name => pair.name, role => text::role(pair), measurements };
    let (Some(diagram), Some((volts, slots)), Some(rate)) =
        (&pair.diagram, pair.mask, pair.bits_per_second)
    else {
        return Ok(caption);
    };
    let top_mv = 1e3 * f64::from(diagram.top_volts);
    let slot_ps = 1e12 / rate;
    let strobe = slots[0].midpoint(slots[1]);
    let half_width = (slots[1] - slots[0]) / 2.0;
    let y = |millivolts: f64| 0.5 - millivolts / top_mv / 2.0;
    let step = STEPS.into_iter().find(|step| top_mv / step <= MAX_STEPS).unwrap_or(top_mv);
    let steps = (top_mv / step + 1e-3) as i32;
    let levels = (-steps..=steps)
        .map(|tick| (y(f64::from(tick) * step), ui::decimal(f64::from(tick) * step, 0)));
    let times = (-2..=2)
        .map(|tick| (0.5 + f64::from(tick) / 4.0, ui::decimal(f64::from(tick) * slot_ps / 2.0, 0)));
    let [bottom, ceiling] = volts.map(|volts| y(1e3 * f64::from(volts)));
    let margin_ps = pair.margin_ps.unwrap_or(pair.open_ps.unwrap_or(0.0) / 2.0);
    Ok(context! {
        png => crate::png::base64(&picture(diagram, strobe))?,
        levels => levels.collect::<Vec<_>>(),
        times => times.collect::<Vec<_>>(),
        mask => [0.5 - half_width / 2.0, ceiling, half_width, bottom - ceiling],
        is_hit => margin_ps < half_width * slot_ps,
        ..caption
    })
}

/// Draws two slots of `diagram`. The picture is centered on `middle`, a position in the slot from 0
/// to 1.
fn picture(diagram: &Diagram, middle: f64) -> Picture {
    let max_log_count = f64::from(diagram.counts.iter().copied().max().unwrap_or(0).max(2)).ln();
    let first = (middle * Diagram::COLUMNS as f64).round() as usize;
    Picture::from_fn(2 * Diagram::COLUMNS as u32, Diagram::ROWS as u32, |x, y| {
        let count =
            diagram.counts[y as usize * Diagram::COLUMNS + (first + x as usize) % Diagram::COLUMNS];
        if count == 0 {
            return BACKGROUND;
        }
        let heat = f64::from(count).ln() / max_log_count * (HEAT.len() - 1) as f64;
        let below = (heat as usize).min(HEAT.len() - 2);
        let mix = |color: usize| {
            HEAT[below][color]
                + (HEAT[below + 1][color] - HEAT[below][color]) * (heat - below as f64)
        };
        [0, 1, 2].map(|color| mix(color) as u8)
    })
}
