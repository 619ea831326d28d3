//! The HTML report. It is a single file that needs no network.

mod drawings;

use std::io::{self, Result};

use base64::Engine;
use lvdssim_link::Picture;
use lvdssim_receive::{Comparison, Finding, Options, Pins, Report, Tap};
use minijinja::{Environment, Value, context};
use serde::Serialize;

use self::drawings::Waveform;
use crate::settings::signals;
use crate::slot_table::SlotTable;
use crate::verdict::Verdict;
use crate::{png, summary, ui};

#[derive(Serialize)]
struct Pane {
    title: &'static str,
    detail: String,
    png: Value,
    width: u32,
    height: u32,
    marks_differences: bool,
}

impl Pane {
    fn new(title: &'static str, picture: &Picture) -> Result<Pane> {
        let (width, height) = picture.size();
        let png = base64_png(picture)?;
        let detail = format!("{width} × {height}");
        Ok(Pane { title, detail, png, width, height, marks_differences: false })
    }
}

/// `picture` as a PNG file in Base64, for a data URL.
pub fn base64_png(picture: &Picture) -> Result<Value> {
    let text = base64::engine::general_purpose::STANDARD.encode(png::encode(picture)?);
    Ok(Value::from_safe_string(text))
}

#[derive(Serialize)]
struct Entry<'a> {
    #[serde(flatten)]
    finding: &'a Finding,
    waveform: Option<Waveform>,
}

pub fn check_page(name: &str, report: &Report, options: &Options) -> Result<String> {
    let verdict = Verdict::pass_if(report.passes());
    let mapping = summary::panel_mapping(report, options);
    let entry = |finding| Entry {
        finding,
        waveform: finding.excerpt.as_ref().zip(report.link.channels).map(|(excerpt, channels)| {
            let mut waveform = Waveform::new("", excerpt, channels, mapping, report.pins.as_ref());
            waveform.clock_high = report.link.clock_high_slots;
            waveform
        }),
    };
    let facts = summary::link(report).into_iter().chain(summary::clock_skew(report));
    let evidence = report
        .pins
        .iter()
        .map(|pins| format!("these signals were chosen because {}", pins.evidence.join("; ")));
    let facts = facts.chain(report.notes.iter().cloned()).chain(evidence);
    let stages = summary::stages(report).into_iter().map(|(stage, row)| (stage.passes, row));
    let pictures =
        [("The panel shows", report.shown.as_ref()), ("Expected", report.expected.as_deref())];
    let mut panes = panes(pictures, mapping.depth())?;
    panes.extend(as_seen(report, options).transpose()?);
    let has_pins = report.link.tap == Some(Tap::Pins);
    let edges = if has_pins { drawings::edges(report, options.max_skew) } else { None };
    render(context! {
        command => "check",
        title => name,
        verdict,
        outcome => summary::outcome(report, options),
        cause => report.findings.first(),
        findings => report.findings.iter().map(entry).collect::<Vec<_>>(),
        panes,
        slots => SlotTable::of(report, mapping),
        raster => drawings::raster(&report.timing),
        rows => report.link.channels.map(|_| summary::rows(report, options)),
        limits_source => summary::limits_source(options),
        edges,
        facts => facts.collect::<Vec<_>>(),
        stages => stages.collect::<Vec<_>>(),
        first_wrong_stage => summary::first_wrong_stage(report),
        coverage => ui::coverage(&report.judged),
        flags => flags([(name, &report.pins)]),
    })
}

pub fn comparison_page([golden, actual]: &[String; 2], comparison: &Comparison) -> Result<String> {
    let verdict = Verdict::pass_if(comparison.is_equal());
    let sides = [(golden, &comparison.golden), (actual, &comparison.actual)];
    let waveforms = sides.iter().zip(["Golden", "Actual"]).filter_map(|((name, side), role)| {
        let (channels, mapping) = comparison.link?;
        Some(Waveform::new(
            &format!("{role}: {name}"),
            side.excerpt.as_ref()?,
            channels,
            mapping,
            side.pins.as_ref(),
        ))
    });
    let depth = comparison.link.map_or(8, |(_, mapping)| mapping.depth());
    let notes = sides
        .iter()
        .flat_map(|(name, side)| side.notes.iter().map(move |note| format!("{name}: {note}")));
    let findings = comparison.findings.iter().chain(&comparison.warnings);
    let pictures = [
        ("Actual", comparison.actual.picture.as_ref()),
        ("Golden", comparison.golden.picture.as_ref()),
    ];
    render(context! {
        command => "compare",
        title => format!("{actual} against {golden}"),
        verdict,
        outcome => summary::comparison(comparison),
        findings => findings.map(|finding| Entry { finding, waveform: None }).collect::<Vec<_>>(),
        waveforms => waveforms.collect::<Vec<_>>(),
        panes => panes(pictures, depth)?,
        facts => notes.collect::<Vec<_>>(),
        coverage => ui::coverage(&comparison.judged),
        flags => flags(sides.map(|(name, side)| (&**name, &side.pins))),
    })
}

fn flags<const N: usize>(files: [(&str, &Option<Pins>); N]) -> Vec<[String; 2]> {
    files
        .into_iter()
        .filter_map(|(name, pins)| Some([name.into(), signals::flags(pins.as_ref()?)]))
        .collect()
}

/// A pane for the actual picture and one for the wanted picture. If both exist, a third pane shows
/// their differences.
fn panes(pictures: [(&'static str, Option<&Picture>); 2], depth: u8) -> Result<Vec<Pane>> {
    let [(_, actual), (_, wanted)] = pictures;
    let differences = actual.zip(wanted).map(|(got, wanted)| {
        let (picture, count) = png::differences(got, wanted, depth);
        let pane = Pane::new("Differences", &picture)?;
        Ok(Pane { detail: ui::count(count, "pixel"), marks_differences: true, ..pane })
    });
    pictures
        .iter()
        .filter_map(|(title, picture)| Some(Pane::new(title, (*picture)?)))
        .chain(differences)
        .collect()
}

/// The actual picture in the panel's colors, if those are known.
fn as_seen(report: &Report, options: &Options) -> Option<Result<Pane>> {
    let (optical, shown) = (options.panel.as_ref()?.optical?, report.shown.as_ref()?);
    let detail = format!("in the panel's colors, {:.0}% of sRGB", 100.0 * optical.srgb_coverage());
    Some(Pane::new("As seen", &optical.as_seen(shown)).map(|pane| Pane { detail, ..pane }))
}

/// Fills the template with `page`. The template's name ends in `.html`, so every value is escaped.
pub fn render(page: Value) -> Result<String> {
    let mut templates = Environment::new();
    templates.set_trim_blocks(true);
    templates.set_lstrip_blocks(true);
    templates.add_template("page.html", include_str!("page.html")).map_err(io::Error::other)?;
    let trusted = |text: &str| Value::from_safe_string(text.into());
    let page = context! {
        style => trusted(include_str!("page.css")),
        script => trusted(include_str!("page.js")),
        version => env!("CARGO_PKG_VERSION"),
        ..page
    };
    templates
        .get_template("page.html")
        .and_then(|template| template.render(page))
        .map_err(io::Error::other)
}
