//! Finds the clock lanes among the pairs, and the clock lane of each data lane.

use lvdssim_link::OptionSyntax;
use lvdssim_wave::Wave;

use crate::error::Error;
use crate::eye::measure::edges::Survey;
use crate::eye::measure::rate::Shape;
use crate::names;

/// The value of `Options::clock` that means that the capture has no clock lane.
const NONE: &str = "none";
/// A pair that is not named like a clock can be a clock lane only if this fraction of its periods
/// are similar.
const STEADY: f64 = 0.9;

/// The indices of the clock lanes in `pairs`. These are the `given` pairs, or else the pairs that
/// are named like a clock, or else the one pair that is shaped most like a clock lane. A guess from
/// the shape is added to `notes`.
pub(in crate::eye) fn find(
    wave: &Wave,
    pairs: &[Survey],
    given: &[String],
    notes: &mut Vec<String>,
    syntax: OptionSyntax,
) -> Result<Vec<usize>, Error> {
    if given.iter().any(|path| path == NONE && wave.find(path).is_empty()) {
        return Ok(Vec::new());
    } else if !given.is_empty() {
        let index_of = |path: &String| {
            let nets: Vec<_> = wave.find(path).iter().map(|(signal, _)| signal.net()).collect();
            let index =
                pairs.iter().position(|survey| survey.pair.nets().iter().any(|net| nets == [*net]));
            index.ok_or_else(|| {
                Error::Signals(format!(
                    "{}: {path:?} does not name exactly one voltage in the capture (`lvdssim \
                     signals` lists them)",
                    syntax.option("clock")
                ))
            })
        };
        let mut indices = given.iter().map(index_of).collect::<Result<Vec<_>, _>>()?;
        indices.dedup();
        return Ok(indices);
    }
    let says_clock = |&at: &usize| names::says_clock(&pairs[at].pair.paths.p.to_lowercase());
    let named: Vec<usize> = (0..pairs.len()).filter(says_clock).collect();
    if !named.is_empty() {
        return Ok(named);
    }
    let shapes = pairs.iter().enumerate().filter_map(|(at, pair)| Some((at, Shape::of(pair)?)));
    let shaped = shapes.filter(|(_, shape)| {
        shape.steadiness >= STEADY && (shape.has_clock_duty() || shape.is_inverted())
    });
    // With a flat color, a data lane is periodic too, but its pattern changes during blanking.
    let rank = |(_, shape): &(usize, Shape)| {
        (((1.0 - shape.steadiness) * 1e3) as u32, !shape.has_clock_duty())
    };
    let Some((best, _)) = shaped.min_by_key(rank) else { return Ok(Vec::new()) };
    notes.push(format!(
        "{} is assumed to be the clock lane, because of its shape; state that with {}, or give {}",
        pairs[best].pair.name(),
        syntax.with_value("clock", &pairs[best].pair.paths.p),
        syntax.with_value("clock", NONE)
    ));
    Ok(vec![best])
}

/// The index in `clocks` of the clock lane for `pairs[lane]`. It is the clock with the most similar
/// name. In a tie, a clock in the same part of the list of pairs wins.
pub(in crate::eye) fn of_lane(pairs: &[Survey], clocks: &[usize], lane: usize) -> Option<usize> {
    let name = |at: usize| pairs[at].pair.paths.p.to_lowercase();
    let part = |at: usize| at * clocks.len() / pairs.len();
    let distance = |&index: &usize| {
        let [rest, _] = names::difference(&name(lane), &name(clocks[index]));
        (rest.len(), part(clocks[index]) != part(lane))
    };
    (0..clocks.len()).min_by_key(distance)
}
