//! Do two captures send the same words, and is the actual one a sound link?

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
use self::conclusion::{Judgment, within};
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

/// Compares what two captures send, word by word, from the first complete frame of each until
/// either ends. The actual one must also be a sound link, over its whole length.
///
/// If `strict`, color in blanking and reserved bits count too, and so do warnings and an actual
/// capture that has fewer frames.
///
/// # Errors
///
/// If a file is damaged, or its options name signals that it does not have.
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
    // Most golden files have the usual polarity, so it is looked into only if they show a fault. A
    // pipe cannot be read again by then.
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
    let mut judgment =
        Judgment::new(&mut pair.actual, actual, &walk, &assumed).map_err(CompareError::Actual)?;
    judgment.assumptions.extend(golden.link.spec.assumptions.iter().filter_map(for_golden_file));
    if walk.frames == 0 && (!walk.is_equal() || judgment.has_errors()) {
        // The comparison has failed. If DE is misplaced, a difference between frames that line up
        // says more about why.
        let repaired = pair.compare_repaired()?;
        walk = repaired.filter(|repaired| repaired.difference.is_some()).unwrap_or(walk);
    }

    let inputs = [&mut pair.golden, &mut pair.actual];
    let mut comparison = conclusion::comparison(inputs, walk, judgment, strict);
    if polarity.is_some() {
        let note = "it has mirrored words or DE low, and so that is taken for right; state it with \
                    --mapping or --panel";
        comparison.golden.notes.push(note.into());
    }
    assumptions::forbid(&comparison.assumptions, actual_options, &mut comparison.findings);
    Ok(comparison)
}

/// An assumption about the golden link, with the flag for that file, if a comparison depends on it.
fn for_golden_file(assumption: &Assumption) -> Option<Assumption> {
    let option = match assumption.rule() {
        Some(Code::Mapping | Code::ChannelSwap) => return None,
        None if assumption.what == Assumption::CLOCK => "golden_clock",
        Some(Code::LaneOrder) => "golden_lanes",
        _ => "golden_tap",
    };
    Some(Assumption { option, ..*assumption })
}

/// The comparison of two captures of which at least one has no link.
fn without_link(captures: [Capture; 2], links: [Result<Located, NoLink>; 2]) -> Comparison {
    let mut comparison =
        Comparison { judged: Judged::nothing("there is no link"), ..Comparison::default() };
    let sides = [("golden", &mut comparison.golden), ("actual", &mut comparison.actual)];
    for (((name, side), mut capture), located) in sides.into_iter().zip(captures).zip(links) {
        match located {
            Ok(located) => {
                side.notes = link::notes(&mut capture, &located.main);
                side.pins = located.main.pins;
            }
            Err(why) => comparison.findings.push(within(name, why.finding())),
        }
    }
    comparison
}
