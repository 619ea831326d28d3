//! Do two captures send the same words, and is the actual one a sound link?

pub(crate) mod comparison;
mod conclusion;
mod packing;
mod sender;
mod side;
mod stream;
mod walk;
mod words;

use self::comparison::{CompareError, Comparison};
use self::side::{Side, join, walk};
use crate::capture::Capture;
use crate::examine::outcome::SecondLook;
use crate::examine::trial::Demands;
use crate::locate::link::Link;
use crate::measure::meter::Plan;
use crate::measure::wiring::Wiring;
use crate::options::Options;
use crate::rules::Scope;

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
    let (mut captures, options) = ([golden.0, actual.0], [golden.1, actual.1]);
    let [golden, actual] = &mut captures;
    let [golden, actual] = std::thread::scope(|threads| {
        let golden = threads.spawn(|| Link::of(golden, options[0], None));
        let actual = Link::of(actual, options[1], None);
        [join(golden), actual]
    });
    let mut links =
        match (golden.map_err(CompareError::Golden)?, actual.map_err(CompareError::Actual)?) {
            (Ok(golden), Ok(actual)) => [golden, actual],
            (golden, actual) => return Ok(conclusion::without_link([golden, actual])),
        };
    packing::pack_alike(&mut links, options)?;
    let options = [0, 1].map(|side| links[side].options(options[side]));
    let [golden, actual] = links;
    let [mut golden, mut actual] =
        [(golden, &*options[0]), (actual, &*options[1])].map(|(link, options)| {
            let scope = if options.compare_timing { Scope::Timing } else { Scope::Link };
            Side::new(link, Demands { options, scope })
        });
    let (mut walked, mut repairs) = (walk(&mut golden, &mut actual, strict)?, [None, None]);
    if !walked.is_alike() || actual.has_errors() {
        let has_changed;
        (has_changed, repairs) = look_again(&mut golden, &mut actual)?;
        if has_changed && golden.link.source.is_whole() && actual.link.source.is_whole() {
            walked = walk(&mut golden, &mut actual, strict)?;
        }
    }
    let has_failed = !walked.is_alike() || actual.has_errors();
    let judgment = conclusion::judge(&mut actual, &walked).map_err(CompareError::Actual)?;
    if has_failed && walked.frames == 0 && repairs.iter().any(Option::is_some) {
        // With DE found, the frames line up, and the first difference is one that means something.
        for (side, plan) in [&mut golden, &mut actual].into_iter().zip(repairs) {
            side.plan = plan.unwrap_or(side.plan.clone());
        }
        walked = Some(walk(&mut golden, &mut actual, strict)?)
            .filter(|own| own.difference.is_some())
            .unwrap_or(walked);
    }
    Ok(conclusion::comparison(walked, judgment, [golden, actual]))
}

/// Looks for DE everywhere in both captures. It returns whether that has settled a guess another
/// way, and the plan that each needs even so.
fn look_again<'a>(
    golden: &mut Side<'a>,
    actual: &mut Side<'a>,
) -> Result<(bool, [Option<Plan>; 2]), CompareError> {
    let mut first = SecondLook::at(&mut golden.link).map_err(CompareError::Golden)?;
    // A panel may want its words mirrored, or DE low, and the golden capture shows which.
    let variant = first.repair.as_ref().map(|plan| &plan.wiring).filter(|wiring| {
        let (mirrored, options) = (wiring.control(0).mirrored, golden.demands.options);
        **wiring == Wiring::straight(wiring.routes.len(), mirrored, wiring.de_low[0])
            && **wiring != golden.link.straight
            && options.wanted_mapping().is_none_or(|mapping| mapping.is_mirrored() == mirrored)
            && options.panel.is_none()
    });
    let variant = variant.map(|wiring| (wiring.control(0).mirrored, wiring.de_low[0]));
    if let Some((mirrored, de_low)) = variant {
        for side in [&mut *golden, &mut *actual] {
            side.expect(Wiring::straight(side.link.source.planes(), mirrored, de_low));
        }
        golden.guess = Some(
            "it has mirrored words or DE low, and so that is taken for right; state it with --mapping or --panel",
        );
        first.repair = None;
    }
    let second = SecondLook::at(&mut actual.link).map_err(CompareError::Actual)?;
    Ok((
        variant.is_some() || first.is_reordered || second.is_reordered,
        [first.repair, second.repair],
    ))
}
