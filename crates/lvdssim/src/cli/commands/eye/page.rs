//! The page with each eye and its mask.

use std::io::Result;

use lvdssim_link::Picture;
use lvdssim_receive::eye::{Diagram, MeasuredPair, Report};
use minijinja::{Value, context};

use super::text;
use crate::verdict::Verdict;
use crate::{report, ui};

/// The colors of a cell that is never passed, passed once, and passed ever more often.
const BACKGROUND: [u8; 3] = [14, 18, 26];
const HEAT: [[f64; 3]; 4] =
    [[48.0, 96.0, 200.0], [40.0, 190.0, 190.0], [150.0, 225.0, 90.0], [255.0, 250.0, 190.0]];
/// The steps of the vertical axis, in mV, of which the first that gives few enough is taken.
const STEPS: [f64; 5] = [100.0, 200.0, 500.0, 1000.0, 2000.0];
const MOST_STEPS: f64 = 5.0;

pub fn of(name: &str, report: &Report, verdict: Verdict) -> Result<String> {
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

/// Places are shares of the drawing, which shows two slots with the eye of one in its middle.
fn eye(pair: &MeasuredPair) -> Result<Value> {
    let figures = text::COLUMNS.into_iter().zip(text::figures(pair));
    let figures: Vec<_> = figures.filter_map(|(title, value)| Some((title, value?))).collect();
    let caption = context! { name => pair.name, role => text::role(pair), figures };
    let (Some(diagram), Some((volts, slots)), Some(rate)) =
        (&pair.diagram, pair.mask, pair.bits_per_second)
    else {
        return Ok(caption);
    };
    let (top, slot) = (1e3 * f64::from(diagram.top_volts), 1e12 / rate);
    let (strobe, half) = (slots[0].midpoint(slots[1]), (slots[1] - slots[0]) / 2.0);
    let y = |millivolts: f64| 0.5 - millivolts / top / 2.0;
    let step = STEPS.into_iter().find(|step| top / step <= MOST_STEPS).unwrap_or(top);
    let steps = (top / step + 1e-3) as i32;
    let levels =
        (-steps..=steps).map(|at| (y(f64::from(at) * step), ui::decimal(f64::from(at) * step, 0)));
    let times =
        (-2..=2).map(|at| (0.5 + f64::from(at) / 4.0, ui::decimal(f64::from(at) * slot / 2.0, 0)));
    let [bottom, ceiling] = volts.map(|volts| y(1e3 * f64::from(volts)));
    Ok(context! {
        png => report::base64_png(&picture(diagram, strobe))?,
        levels => levels.collect::<Vec<_>>(),
        times => times.collect::<Vec<_>>(),
        mask => [0.5 - half / 2.0, ceiling, half, bottom - ceiling],
        is_hit => pair.margin_ps.unwrap_or(pair.open_ps.unwrap_or(0.0) / 2.0) < half * slot,
        ..caption
    })
}

/// Two slots of `diagram`, around this place in one.
fn picture(diagram: &Diagram, middle: f64) -> Picture {
    let most = f64::from(diagram.counts.iter().copied().max().unwrap_or(0).max(2)).ln();
    let first = (middle * Diagram::COLUMNS as f64).round() as usize;
    Picture::from_fn(2 * Diagram::COLUMNS as u32, Diagram::ROWS as u32, |x, y| {
        let count =
            diagram.counts[y as usize * Diagram::COLUMNS + (first + x as usize) % Diagram::COLUMNS];
        if count == 0 {
            return BACKGROUND;
        }
        let heat = f64::from(count).ln() / most * (HEAT.len() - 1) as f64;
        let below = (heat as usize).min(HEAT.len() - 2);
        let mix = |color: usize| {
            HEAT[below][color]
                + (HEAT[below + 1][color] - HEAT[below][color]) * (heat - below as f64)
        };
        [0, 1, 2].map(|color| mix(color) as u8)
    })
}
