//! A check's report or a comparison in words, for the terminal and for the page.

use lvdssim_link::Mapping;
use lvdssim_panel::{Bounds, Figure, Panel};
use lvdssim_receive::{
    Assumption, Code, Comparison, Direction, MeasuredLane, MeasuredSlot, Options, Report, Severity,
    Stage, Tap,
};
use serde::Serialize;

use crate::capture_args;
use crate::slot_table::SlotTable;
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
    let wanted = options.mapping.or(options.panel.as_ref().map(Panel::mapping));
    let of_depth = Mapping::all().find(|own| Some(own.depth()) == report.link.bits_per_color);
    wanted.filter(fits).or(report.link.mapping).or(of_depth).unwrap_or(Mapping::JEIDA_18)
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
            Figure::PixelClock if report.link.tap != Some(Tap::Pixels) => {
                (("link clock", "MHz"), channels)
            }
            _ => (figure.name_and_unit(), 1.0),
        };
        let scaled = |value: f64| round(value / scale);
        let allowed = match (options.mode, &options.panel) {
            (Some(mode), _) => scaled(figure.of(&mode)).to_string(),
            (_, Some(panel)) if panel.bounds(figure).is_empty() => {
                let listed = panel.modes().iter().map(|named| scaled(figure.of(&named.mode)));
                let mut listed: Vec<f64> = listed.collect();
                listed.sort_by(f64::total_cmp);
                listed.dedup();
                listed.iter().map(f64::to_string).collect::<Vec<_>>().join(" or ")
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

/// The link in one line, if there is one.
pub fn link(report: &Report) -> Option<String> {
    let (channels, frames) = (report.link.channels?, ui::count(report.frames, "complete frame"));
    if let Some(bus) = report.pins.as_ref().and_then(|pins| pins.pixels.as_ref()) {
        let pixels = ui::count(channels.count() as u64, "pixel");
        return Some(match bus.depth() {
            0 => format!("the timing of a pixel bus, {frames}"),
            depth => format!("a pixel bus of {pixels} a clock and {depth} bits a color, {frames}"),
        });
    }
    let mapping = report.link.mapping.map(|mapping| format!(", {mapping}")).unwrap_or_default();
    let words = if report.pins.as_ref().is_some_and(|pins| pins.tap == Tap::Words) {
        "the words of "
    } else {
        ""
    };
    Some(format!("{words}{channels} of {} data lanes{mapping}, {frames}", report.link.lanes?))
}

/// For each stage of a design that shows several: its tap, its place, and how it fares.
pub fn stages(report: &Report) -> Vec<(&Stage, [String; 3])> {
    let row = |stage: &Stage| {
        let fault = stage.findings.iter().find(|own| own.severity < Severity::Note);
        let fares = fault.map(|own| format!("{}[{}]", own.severity, own.code));
        [stage.tap.to_string(), stage.pins.place().into(), fares.unwrap_or("pass".into())]
    };
    report
        .stages
        .iter()
        .filter(|_| report.stages.len() > 1)
        .map(|stage| (stage, row(stage)))
        .collect()
}

/// Where the fault of a design that shows several stages comes in.
pub fn first_wrong_stage(report: &Report) -> Option<String> {
    let [_, .., outer] = &report.stages[..] else { return None };
    // A doubt about which signals to judge is no fault of a stage.
    let is_doubt = |code| [Code::UnclearStage, Code::SeveralLinks].contains(&code);
    if !outer.passes && outer.findings.iter().all(|finding| is_doubt(finding.code)) {
        return None;
    }
    let has_its_fault = |stage: &Stage| {
        let mut faults = stage.findings.iter().filter(|own| own.severity < Severity::Note);
        !stage.passes && faults.any(|own| outer.findings.iter().any(|other| other.code == own.code))
    };
    let is_before = |stage: &Stage| outer.passes || !has_its_fault(stage);
    let first = report.stages.iter().rposition(is_before).map_or(0, |last| last + 1);
    let Some(wrong) = report.stages.get(first) else {
        let inner = report.stages.iter().rfind(|stage| !stage.passes)?.pins.place();
        return Some(format!(
            "right at {}, which decides; what is wrong at {inner} does not reach it",
            outer.pins.place()
        ));
    };
    let cause = wrong
        .findings
        .first()
        .filter(|_| wrong.tap != outer.tap)
        .map(|own| format!(": {}", own.message));
    let (place, cause) = (wrong.pins.place(), cause.unwrap_or_default());
    Some(match first.checked_sub(1).map(|last| &report.stages[last]) {
        Some(right) if right.passes => {
            format!("right at {}, wrong at {place}{cause}", right.pins.place())
        }
        Some(other) => format!(
            "wrong in another way at {}, and in this way from {place} on{cause}",
            other.pins.place()
        ),
        None => format!("already wrong at {place}, the first stage in the file{cause}"),
    })
}

/// The time between the two channels' clocks, if each has its own.
pub fn clock_skew(report: &Report) -> Option<String> {
    Some(match report.clock_skew_ps? {
        0 => "the even clock rises with the odd one".into(),
        late @ 1.. => format!("the even clock rises {late} ps after the odd one"),
        early => format!("the even clock rises {} ps before the odd one", -early),
    })
}

/// What follows the verdict. It claims no more than was judged.
pub fn outcome(report: &Report, options: &Options) -> String {
    if let Some(faults) = ui::faults(&report.findings) {
        return faults;
    }
    let accepted = match &options.panel {
        Some(panel) => format!("{} would accept the link", panel.name()),
        None => "the link is sound".into(),
    };
    let accepted = match report.pins.as_ref().map(|pins| pins.tap) {
        Some(Tap::Words) => format!("up to its serializers, {accepted}"),
        Some(Tap::Pixels) if report.link.direction == Direction::Receive => {
            format!("at the receiver's pixel bus, {accepted}")
        }
        Some(Tap::Pixels) => format!("up to its pixel bus, {accepted}"),
        _ => accepted,
    };
    let picture = match (&report.expected, report.frames) {
        (None, 0) if options.panel.is_none() && options.mode.is_none() => {
            "; add --panel and --expect to check these lines' pixels too"
        }
        (Some(_), 0) => ", and its lines are in the expected picture",
        (None, _) => "; add --expect to check the picture too",
        (_, 2..) if !options.all_frames => ", and its first frame is the expected picture",
        _ => ", and it shows the expected picture",
    };
    format!("{accepted} as far as it was judged{picture}{}", assumed(&report.assumptions))
}

/// The end of a pass line, which names the choices that were inferred and so were not checked.
fn assumed(assumptions: &[Assumption]) -> String {
    let of_rules = assumptions.iter().filter(|assumption| assumption.rule().is_some());
    let mut subjects: Vec<&str> = of_rules.map(Assumption::subject).collect();
    subjects.dedup();
    match &subjects[..] {
        [] => String::new(),
        [only] => format!("; {only} was inferred, not checked"),
        [others @ .., last] => {
            format!("; {} and {last} were inferred, not checked", others.join(", "))
        }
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
    if let Some(pins) = report.pins.as_ref().filter(|pins| pins.tap == Tap::Pins) {
        let row = |(lane, pin): (&MeasuredLane, &lvdssim_receive::Pin)| {
            let skew = lane.skew_ps.map_or(styled(DIM, "no edges"), |skew| format!("{skew:+} ps"));
            [
                ui::lane_name(lane.channel, lane.lane),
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
    if let Some((part, skew)) = parts.last_mut().zip(clock_skew(report)) {
        *part += &format!("  {skew}\n");
    }
    let row = |(stage, [tap, place, fares]): (&Stage, [String; 3])| {
        [tap, place, styled(if stage.passes { GOOD } else { BAD }, fares)]
    };
    let stages: Vec<_> = stages(report).into_iter().map(row).collect();
    if !stages.is_empty() {
        let table = ui::table("  ", &[vec![ui::heading(["stage", "signal", ""])], stages].concat());
        parts.push(
            table
                + &first_wrong_stage(report).map(|line| format!("  {line}\n")).unwrap_or_default(),
        );
    }
    parts.extend(report.link.channels.map(|_| ui::judged("  ", &report.judged)));
    let slots = SlotTable::of(report, panel_mapping(report, options));
    parts.extend(
        slots
            .filter(|_| report.slots.iter().any(MeasuredSlot::is_miswired))
            .map(|slots| slots.text()),
    );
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
            "both send the same {}, with {}{}{}",
            ui::count(comparison.words, "word"),
            ui::count(comparison.frames, "complete frame"),
            ui::faults(&comparison.warnings)
                .map(|faults| format!("; {faults}"))
                .unwrap_or_default(),
            assumed(&comparison.assumptions)
        ),
    }
}
