//! Which pairs are clock lanes, and which of those each other pair goes with.

use lvdssim_wave::Wave;

use crate::error::Error;
use crate::eye::measure::edges::Survey;
use crate::eye::measure::rate::Shape;
use crate::{names, text};

/// What `--clock` is given to say that there is none.
const NONE: &str = "none";
/// A pair that is not named as a clock is one only if this share of its periods are alike.
const STEADY: f64 = 0.9;

/// The places of the clock lanes among `pairs`: those that are `given`, or named so, or else the
/// one that looks most like it. `notes` gets what is guessed.
pub(in crate::eye) fn find(
    wave: &Wave,
    pairs: &[Survey],
    given: &[String],
    notes: &mut Vec<String>,
) -> Result<Vec<usize>, Error> {
    if given.iter().any(|path| path == NONE && wave.find(path).is_empty()) {
        return Ok(Vec::new());
    } else if !given.is_empty() {
        let place = |path: &String| {
            let nets: Vec<_> = wave.find(path).iter().map(|found| found.0.net()).collect();
            let place =
                pairs.iter().position(|survey| survey.pair.nets().iter().any(|net| nets == [*net]));
            place.ok_or_else(|| {
                Error::Signals(format!(
                    "--clock: {path:?} is not one voltage of \
                the capture (`lvdssim signals` lists them)"
                ))
            })
        };
        let mut places = given.iter().map(place).collect::<Result<Vec<_>, _>>()?;
        places.dedup();
        return Ok(places);
    }
    let says_clock = |&at: &usize| names::says_clock(&pairs[at].pair.paths.p.to_lowercase());
    let named: Vec<usize> = (0..pairs.len()).filter(says_clock).collect();
    if !named.is_empty() {
        return Ok(named);
    }
    let shapes = pairs.iter().enumerate().filter_map(|(at, pair)| Some((at, Shape::of(pair)?)));
    let shaped = shapes.filter(|(_, shape)| {
        shape.steadiness >= STEADY && (shape.is_proper() || shape.is_inverted())
    });
    // On flat color a data lane repeats too, but not through the blanking.
    let flaws =
        |(_, shape): &(usize, Shape)| (((1.0 - shape.steadiness) * 1e3) as u32, !shape.is_proper());
    let Some((best, _)) = shaped.min_by_key(flaws) else { return Ok(Vec::new()) };
    let path = text::shell_word(&pairs[best].pair.paths.p);
    notes.push(format!(
        "that {} is the clock lane is a guess from its shape; state it with \
        --clock {path}, or --clock none",
        pairs[best].pair.name()
    ));
    Ok(vec![best])
}

/// Which of the `clocks` the pair at `lane` goes with: the one whose name is most like its own, and
/// of those the one that is in its part of the capture.
pub(in crate::eye) fn of_lane(pairs: &[Survey], clocks: &[usize], lane: usize) -> Option<usize> {
    let name = |at: usize| pairs[at].pair.paths.p.to_lowercase();
    let part = |at: usize| at * clocks.len() / pairs.len();
    let unlikeness = |&index: &usize| {
        let [rest, _] = names::difference(&name(lane), &name(clocks[index]));
        (rest.len(), part(clocks[index]) != part(lane))
    };
    (0..clocks.len()).min_by_key(unlikeness)
}
