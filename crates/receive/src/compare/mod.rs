//! Checks that two captures send the same words, and that the actual capture is a valid link.

pub(crate) mod comparison;
mod conclusion;
mod pair;
mod recorder;
mod recording;
mod side;
mod stream;
mod walk;
mod words;

use self::comparison::{CompareError, Comparison};
use self::conclusion::{ActualVerdict, in_file};
use self::pair::{Input, Pair, in_parallel};
use crate::assumption::Assumption;
use crate::capture::Capture;
use crate::finding::Code;
use crate::judged::Judged;
use crate::locate::link::{self, Located};
use crate::locate::nearest::NoLink;
use crate::locate::probed::StreamStart;
use crate::options::Options;
use crate::rules::assumptions;

/// Compares two captures word by word, from the first complete frame of each until either ends. The
/// actual capture must also be a valid link over its whole length.
///
/// If `strict` is true, color in blanking and reserved bits are compared too. The comparison then
/// also fails on a warning, or if the actual capture has fewer frames.
///
/// # Errors
///
/// If a file is damaged, or its options name signals that the file does not have.
pub fn compare(
    golden: (Capture, &Options),
    actual: (Capture, &Options),
    strict: bool,
) -> Result<Comparison, CompareError> {
    let (mut golden_capture, golden_options) = golden;
    let (mut actual_capture, actual_options) = actual;
    let locate = |capture: &mut Capture, options| {
        Located::with_colors(capture, options, None, &mut StreamStart::default())
    };
    let mut pair = match in_parallel(
        || locate(&mut golden_capture, golden_options),
        || locate(&mut actual_capture, actual_options),
    )? {
        [Ok(golden), Ok(actual)] => Pair {
            golden: Input { capture: golden_capture, options: golden_options, located: golden },
            actual: Input { capture: actual_capture, options: actual_options, located: actual },
            strict,
        },
        links => return Ok(without_link([golden_capture, actual_capture], links)),
    };
    let packing = pair.pack_pixel_bus()?;
    // Most golden files have the usual bit order and DE polarity, so these are examined only if the
    // golden link shows a fault. A pipe cannot be read again then, so it is examined first.
    let has_pipe = pair.has_pipe();
    let mut polarity = if has_pipe { pair.follow_golden_polarity()? } else { None };
    let (mut walk, [mut golden, mut actual]) = pair.compare()?;
    if !has_pipe && golden.link.verdict().has_faults() {
        polarity = pair.follow_golden_polarity()?;
        if polarity.is_some() {
            (walk, [golden, actual]) = pair.compare()?;
        }
    }
    let assumed = Vec::from_iter(packing.into_iter().chain(polarity));
    let mut actual_verdict = ActualVerdict::new(&mut pair.actual, actual, &walk, &assumed)
        .map_err(CompareError::Actual)?;
    actual_verdict
        .assumptions
        .extend(golden.link.spec.assumptions.iter().filter_map(for_golden_file));
    if walk.frames == 0 && (!walk.is_equal() || actual_verdict.has_errors()) {
        // The comparison has failed. If DE is misplaced, compare again with DE corrected, because a
        // difference between aligned frames shows the cause better.
        let repaired = pair.compare_repaired()?;
        walk = repaired.filter(|repaired| repaired.difference.is_some()).unwrap_or(walk);
    }

    let inputs = [&mut pair.golden, &mut pair.actual];
    let mut comparison = conclusion::comparison(inputs, walk, actual_verdict, strict);
    if polarity.is_some() {
        let syntax = golden_options.syntax;
        comparison.golden.notes.push(format!(
            "the file has mirrored words or an active-low DE, which is assumed to be correct; \
             confirm this with {} or {}",
            syntax.option("mapping"),
            syntax.option("panel")
        ));
    }
    assumptions::forbid(&comparison.assumptions, actual_options, &mut comparison.findings);
    Ok(comparison)
}

/// Converts an assumption about the golden link so that it names the option for the golden file.
/// Returns `None` if the comparison does not depend on the assumption.
fn for_golden_file(assumption: &Assumption) -> Option<Assumption> {
    let option = match assumption.rule() {
        Some(Code::Mapping | Code::ChannelSwap) => return None,
        None if assumption.what == Assumption::CLOCK => "golden_clock",
        Some(Code::LaneOrder) => "golden_lanes",
        _ => "golden_tap",
    };
    Some(Assumption { option, ..*assumption })
}

/// The result for two captures of which at least one has no link.
fn without_link(captures: [Capture; 2], links: [Result<Located, NoLink>; 2]) -> Comparison {
    let mut comparison =
        Comparison { judged: Judged::nothing("there is no link"), ..Comparison::default() };
    let sides =
        [("golden file", &mut comparison.golden), ("file under test", &mut comparison.actual)];
    for (((name, side), mut capture), located) in sides.into_iter().zip(captures).zip(links) {
        match located {
            Ok(located) => {
                side.notes = link::notes(&mut capture, &located.main);
                side.pins = located.main.pins;
            }
            Err(why) => comparison.findings.push(in_file(name, why.finding())),
        }
    }
    comparison
}
