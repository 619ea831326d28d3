//! Buses that are named as a design's lane words, but were not found as a link. The pixel bus or the
//! words before them must not pass in their place.

use lvdssim_link::SLOTS;
use lvdssim_wave::Wave;

use super::candidate::Candidate;
use super::inventory::{Inventory, may_be_words};
use super::picture::PictureMatcher;
use super::search::{Found, Limits, Request};
use crate::error::Error;
use crate::locate::bus::Bus;
use crate::locate::families;
use crate::locate::survey::Survey;
use crate::names::{self, Word};
use crate::pins::{LANE_COUNTS, LaterFault, LaterStage};
use crate::tap::Tap;

/// The registers inside a serializer change 3.5 or 7 times in each word. So their period is less
/// than this share of a word.
const SERIAL_RATE: f64 = 0.3;

/// The words that follow the last of the stages that were `found`, to be judged in its place; or
/// else what is wrong with them. There are none if nothing is named as such words.
pub(crate) fn words(
    wave: &mut Wave,
    request: &Request,
    inventory: &Inventory,
    survey: &Survey,
    found: &Found,
    matcher: &mut PictureMatcher,
) -> Result<Result<Vec<Candidate>, LaterStage>, Error> {
    let Some(last) = found.outermost().first() else { return Ok(Ok(Vec::new())) };
    let wires = |buses: &[Bus]| buses.iter().flat_map(|bus| bus.wires.clone()).collect::<Vec<_>>();
    let moves = |buses: &[Bus]| wires(buses).iter().any(|&wire| survey.activity(wire).is_some());
    let mut sets = named_words(inventory);
    let has_same_lines = |words: &&Candidate| {
        words.may_rival && words.raster.zip(last.raster).is_some_and(|(a, b)| a.is_like(&b))
    };
    let decoded = || found.words.iter().filter(has_same_lines).chain([last]);
    sets.retain(|buses| {
        let mut used = decoded().flat_map(|stage| stage.pins.signals());
        // Of two sets of words, the one that is named after the transmitter is the later. A bench's
        // model is no stage at all.
        let is_later = last.pins.tap == Tap::Pixels
            || names::says_model(last.pins.place()) && !names::says_model(buses[0].whole())
            || names::says_link(buses[0].name()) && !names::says_link(last.pins.name());
        is_later
            && !used.any(|pin| wires(buses).contains(&pin.wire))
            && !buses.iter().all(|bus| survey.floats(bus.wires[0]))
    });
    let Some(buses) = sets.into_iter().min_by_key(|buses| (!moves(buses), buses[0].depth())) else {
        return Ok(Ok(Vec::new()));
    };

    // Other things than words may be in one bus of this width.
    let is_sure = buses.len() > 1 || names::says(buses[0].name(), &[Word::Lvds, Word::Lane]);
    let fault = if moves(&buses) {
        let given = request.given.with_words(buses.clone());
        let words = Request { given: &given, ..*request }.run(wave, Limits::NONE, matcher)?.words;
        match words.first().map(|words| words.word_time / last.word_time) {
            Some(ratio) if last.pins.tap == Tap::Words && ratio < SERIAL_RATE => {
                return Ok(Ok(Vec::new()));
            }
            Some(_) if is_sure => return Ok(Ok(words)),
            _ => {}
        }
        LaterFault::Unclear
    } else if wires(&buses).iter().all(|&wire| survey.level(wire).is_none()) {
        LaterFault::Unknown { is_sure }
    } else {
        // One bus that is tied off may be an unused port.
        LaterFault::Stuck { is_sure: buses.len() > 1 }
    };
    Ok(Err(LaterStage { tap: Tap::Words, paths: buses.iter().map(Bus::path).collect(), fault }))
}

/// The sets of buses whose widths and names are those of a link's words, each in its order.
fn named_words(inventory: &Inventory) -> Vec<Vec<Bus>> {
    let is_named = |bus: &&Bus| {
        may_be_words(bus.width())
            && (names::says_words(bus.name()) || names::says(bus.name(), &[Word::Channel]))
            && names::fits_lane(bus.name())
    };
    let (words, packed): (Vec<&Bus>, Vec<&Bus>) =
        inventory.buses.iter().filter(is_named).partition(|bus| bus.width() == SLOTS);
    let families = families::find(&words, |bus| bus.whole().into());
    let families = families
        .into_iter()
        .map(|(lanes, _)| lanes)
        .filter(|lanes| LANE_COUNTS.contains(&lanes.len()));
    let sets = packed.into_iter().map(|bus| vec![bus]).chain(families);
    sets.map(|buses| buses.into_iter().cloned().collect()).collect()
}
