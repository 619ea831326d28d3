//! A check's report or a comparison in words, for the terminal and for the page.

use lvdssim_link::Mapping;
use lvdssim_panel::{Bounds, Figure};
use lvdssim_receive::{Code, Comparison, Finding, MeasuredLane, Options, Report, Severity};
use serde::Serialize;

use crate::capture_args;
use crate::ui::{self, BAD, DIM, GOOD, WARN, styled};
use crate::verdict::Verdict;

/// A figure, as measured and as allowed.
#[derive(Serialize)]
pub struct Row {
    name: &'static str,
    measured: Option<String>,
    allowed: String,
    severity: Option<Severity>,
}

/// The mapping by which the panel reads the link.
pub fn panel_mapping(report: &Report, options: &Options) -> Mapping {
    let fits = |wanted: &Mapping| Some(wanted.lanes()) <= report.link.lanes;
    options.mapping.filter(fits).or(report.link.mapping).unwrap_or(Mapping::JEIDA_18)
}

fn round(value: f64) -> f64 {
    (value * 1e3).round() / 1e3
}

pub fn rows(report: &Report, options: &Options) -> Vec<Row> {
    let channels = report.link.channels.map_or(1.0, |channels| channels.count() as f64);
    let codes = [
        Code::HActive,
        Code::VActive,
        Code::HTotal,
        Code::VTotal,
        Code::ClockFrequency,
        Code::FrameRate,
    ];
    let row = |(figure, code): (Figure, Code)| {
        let ((name, unit), scale) = match figure {
            Figure::PixelClock => (("link clock", "MHz"), channels),
            _ => (figure.name_and_unit(), 1.0),
        };
        let scaled = |value: f64| round(value / scale);
        let allowed = match (options.mode, &options.panel) {
            (Some(mode), _) => scaled(figure.of(&mode)).to_string(),
            (_, Some(panel)) if matches!(figure, Figure::HActive | Figure::VActive) => {
                figure.of(&panel.modes()[0].mode).to_string()
            }
            (_, Some(panel)) => {
                let Bounds { min, typ, max } = panel.bounds(figure);
                Bounds { min: min.map(scaled), typ: typ.map(scaled), max: max.map(scaled) }
                    .to_string()
            }
            _ => String::new(),
        };
        let severity = report
            .findings
            .iter()
            .find(|finding| finding.code == code)
            .map(|finding| finding.severity);
        Row {
            name,
            measured: report.figure(figure).map(|value| format!("{} {unit}", scaled(value))),
            allowed,
            severity,
        }
    };
    Figure::ALL.into_iter().zip(codes).map(row).collect()
}

/// Whose figures the allowed ones are.
pub fn allower(options: &Options) -> &str {
    if options.mode.is_some() {
        "the mode"
    } else {
        options.panel.as_ref().map_or("", |panel| panel.name())
    }
}

pub fn lane_name(lane: &MeasuredLane) -> String {
    format!("{} lane {}", lane.channel.unwrap_or_default(), lane.lane).trim_start().into()
}

/// The link in one line, if there is one.
pub fn link(report: &Report) -> Option<String> {
    let (channels, lanes) = (report.link.channels?, report.link.lanes?);
    let mapping = report.link.mapping.map(|mapping| format!(", {mapping}")).unwrap_or_default();
    Some(format!(
        "{channels} of {lanes} data lanes{mapping}, {}",
        ui::count(report.frames, "complete frame")
    ))
}

/// What follows the verdict.
pub fn outcome(report: &Report, options: &Options) -> String {
    let count = |severity| {
        report.findings.iter().filter(|finding: &&Finding| finding.severity == severity).count()
            as u64
    };
    let counts = [(count(Severity::Error), "error"), (count(Severity::Warning), "warning")];
    let counts: Vec<String> = counts
        .into_iter()
        .filter(|(count, _)| *count > 0)
        .map(|(count, what)| ui::count(count, what))
        .collect();
    if !counts.is_empty() {
        return counts.join(" and ");
    }
    let accepted = options
        .panel
        .as_ref()
        .map_or("the link is sound".into(), |panel| format!("{} would accept it", panel.name()));
    accepted
        + if report.expected.is_some() {
            ", and it shows the expected picture"
        } else {
            "; add --expect to check the picture too"
        }
}

pub fn text(name: &str, report: &Report, options: &Options, verdict: Verdict) -> String {
    let mut parts = Vec::new();
    if let Some(link) = link(report) {
        let flags = report
            .pins
            .as_ref()
            .map(|pins| format!("  {}\n", styled(DIM, capture_args::flags(pins))));
        parts.push(format!("{name}: {link}\n{}", flags.unwrap_or_default()));

        let row = |Row { name, measured, allowed, severity }: Row| {
            let measured = match (measured, severity) {
                (None, _) => styled(DIM, "not in the capture"),
                (Some(value), Some(severity)) => {
                    styled(if severity == Severity::Error { BAD } else { WARN }, value)
                }
                (Some(value), None) => value,
            };
            [name.into(), measured, allowed]
        };
        let heading = ui::heading(["", "measured", allower(options)]);
        parts.push(ui::table(
            "  ",
            &[heading]
                .into_iter()
                .chain(rows(report, options).into_iter().map(row))
                .collect::<Vec<_>>(),
        ));
    }
    if let Some(pins) = &report.pins {
        let row = |(lane, pin): (&MeasuredLane, &lvdssim_receive::Pin)| {
            let skew = lane.skew_ps.map_or(styled(DIM, "no edges"), |skew| format!("{skew:+} ps"));
            [
                lane_name(lane),
                pin.path.clone(),
                skew,
                lane.margin_ps.map(|margin| format!("{margin} ps")).unwrap_or_default(),
            ]
        };
        let rows = report.lanes.iter().zip(&pins.lanes).map(row);
        parts.push(ui::table(
            "  ",
            &[ui::heading(["", "signal", "skew", "margin"])]
                .into_iter()
                .chain(rows)
                .collect::<Vec<_>>(),
        ));
    }
    parts.extend((!report.findings.is_empty()).then(|| ui::findings(&report.findings)));
    let verdict = if verdict == Verdict::Pass { styled(GOOD, "pass") } else { styled(BAD, "fail") };
    parts.push(format!("{verdict}: {}\n", outcome(report, options)));
    parts.join("\n")
}

/// The first difference, or else how much is alike.
pub fn comparison(comparison: &Comparison) -> String {
    match (&comparison.difference, comparison.findings.first()) {
        (Some(difference), _) => format!("the first difference is in {difference}"),
        (_, Some(finding)) => finding.message.clone(),
        _ => format!(
            "both send the same {}, with {}",
            ui::count(comparison.words, "word"),
            ui::count(comparison.frames, "complete frame")
        ),
    }
}
