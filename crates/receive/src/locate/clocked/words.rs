//! Weighing a group of words: what speaks for its likeliest reading being a link.

use lvdssim_link::CLOCK_WORD;

use super::candidate::{Candidate, Shown, Weighed};
use super::clock_words::by_clock_word;
use super::control::Control;
use super::field::{Conduct, Field};
use super::groups::{Bond, Group, has_clock_shape, is_clock_word, steady_value};
use super::readings::{IN_PLACE_RANK, Reading, is_in_place};
use super::scene::{Lines, Scene};
use crate::assumption::Assumption;
use crate::finding::Code;
use crate::locate::evidence::{Evidence, bonus};
use crate::locate::nearest::Miss;
use crate::measure::wiring::CONTROL_LANE;
use crate::names;
use crate::pins::{Order, Pins, WordBus, channels_of};
use crate::tap::Tap;
use crate::text;

// Evidence. Few buses have seven bits, and fewer still hold 1100011.
const NAMESAKE_POINTS: f64 = 1.0;
const PACKED_POINTS: f64 = 0.5;
const CLOCK_WORD_POINTS: f64 = 2.0;
const NAME_POINTS: f64 = 1.0;
/// For named words whose DE is where it belongs. A few lines of no known width have little else.
const FEW_LINES_POINTS: f64 = 1.0;
/// Between two cadences, for the one whose DE is where it belongs.
const IN_PLACE_POINTS: f64 = 2.5;

/// The places for DE that are held against the picture.
const LIKELIEST: usize = 6;

impl Scene<'_, '_> {
    /// `has_pixels` says that a pixel bus was found, so that words which lack DE are no chance.
    pub fn weigh_words(&self, has_pixels: bool) -> Vec<Weighed> {
        let leading = self.leading_lines();
        let weigh = |group: Group| {
            let mut controls = self.controls(&group.lanes);
            let rank = |control: &Control| {
                control.rank + bonus(is_in_place(&group, control), IN_PLACE_RANK)
            };
            // If the lane of DE is dead, what pulses on the others is color.
            let is_dead =
                group.order != Order::Unknown && group.lanes[CONTROL_LANE].changes.len() <= 1;
            controls.retain(|own| {
                !is_dead
                    || is_in_place(&group, own)
                    || own.evidence.has_syncs
                    || own.lines.raster.active_share() > 0.5 && own.lines.raster.is_framed()
            });
            controls.sort_by(|a, b| rank(b).total_cmp(&rank(a)));
            let controls = controls.into_iter().take(LIKELIEST).map(Some).chain([None]);
            let readings =
                controls.flat_map(|control| self.readings(&group, control, leading.as_ref()));
            let best =
                readings.reduce(|best, other| if other.rank > best.rank { other } else { best })?;
            Some(self.weigh(best, leading.as_ref(), has_pixels))
        };
        self.groups().into_iter().filter_map(weigh).collect()
    }

    fn weigh(&self, reading: Reading, leading: Option<&Lines>, has_pixels: bool) -> Weighed {
        let Reading { group, control, order, agreement, rank } = reading;
        let (first, channels) = (&group.lanes[0].bus, channels_of(group.lanes.len()).count());
        let mut signals: Vec<String> =
            group.lanes.iter().map(|lane| lane.bus.whole().to_owned()).collect();
        signals.dedup();
        let what = text::list(signals.iter().cloned());
        let miss = |points: f64, why: String| {
            Err((points, Miss { tap: Tap::Words, signals: signals.clone(), why }))
        };
        if control.as_ref().is_some_and(|control| !may_be_de(&group, control)) {
            return miss(
                rank,
                format!("a bit of {what} pulses as a sync does, but none as DE does"),
            );
        }
        let lines = control.as_ref().map(|own| &own.lines).or(leading);
        let (is_given, conduct) = (
            !self.clues.given.lanes.is_empty(),
            Conduct::of(&colors(&group, control.as_ref()), lines.map_or(&[], |own| &own.all)),
        );
        let clock = self.clock(&group.lanes, lines, first.scope(), channels);
        let Some(clock) = clock.or_else(|| {
            self.clock(&group.lanes, None, first.scope(), channels).filter(|_| control.is_none())
        }) else {
            return miss(rank, format!("no clock in the file has an edge wherever {what} change"));
        };

        let mut evidence =
            control.as_ref().map_or(Evidence::default(), |control| control.evidence.clone());
        let count = group.lanes.len();
        evidence.add(group.bond == Bond::Name, NAMESAKE_POINTS, || {
            format!("{count} buses of seven bits have one name")
        });
        evidence.add(matches!(group.bond, Bond::Packed { .. }), PACKED_POINTS, || {
            format!("{what} can hold {count} words")
        });
        let is_named = names::says_words(first.name());
        evidence.add(is_named, NAME_POINTS, || format!("{} is named as words are", first.name()));
        let is_usual = control.as_ref().is_some_and(|control| {
            group.order != Order::Unknown
                && is_in_place(&group, control)
                && !control.order.is_rotated()
        });
        if self.clues.accepts_few_lines() && self.clues.options.wanted_size().is_none() {
            let is_mostly_active = lines.is_some_and(|lines| lines.raster.active_share() > 0.5);
            evidence.points += bonus(is_usual && is_named && is_mostly_active, FEW_LINES_POINTS);
        }
        let clock_word = group.clock_words.first().filter(|own| has_clock_shape(own));
        let has_clock_word = clock_word.is_some_and(|own| match &control {
            Some(control) => by_clock_word(own, control.order) == Some(control.order) || is_named,
            None => {
                is_clock_word(own)
                    && (group.bond == Bond::Name || is_named || own.bus.whole() == first.whole())
            }
        });
        evidence.add(has_clock_word, CLOCK_WORD_POINTS, || {
            format!("{} is a clock lane's word", group.clock_words[0].bus.path())
        });
        let shown = Shown { lines, clock: &clock, channels, conduct, agreement };
        self.add_evidence(&mut evidence, &shown, "the words");
        let is_known =
            has_pixels && is_named && conduct.moves && !group.lanes.iter().any(Field::is_counter);
        let is_vouched_for = conduct.moves
            && (has_clock_word || has_pixels && (conduct.is_gated || agreement.carries()));
        if is_given || is_known && group.bond == Bond::Name { // What the user names is judged whatever it does, and so is what the design names so.
        } else if control.is_none() && !is_vouched_for {
            return miss(evidence.points - 10.0, format!("no bit of {what} pulses as DE does"));
        } else if let Some(doubt) = self.doubt(
            &evidence,
            &shown,
            has_clock_word && (group.bond == Bond::Name || is_named)
                || is_named
                    && group.bond != Bond::Scope
                    && (conduct.is_gated || group.bond == Bond::Name),
        ) {
            return miss(
                evidence.points,
                format!("a bit of {what} pulses as DE does, but {doubt}"),
            );
        }

        let pin = |field: &Field| field.bus.pin(&self.clues.given.inverted);
        let points = evidence.points
            + lines.map_or(0.0, |own| own.raster.precedence(&evidence))
            + bonus(is_usual, IN_PLACE_POINTS);
        let is_lone = channels == 1 && group.order == Order::Lanes;
        let mut pins = Pins {
            tap: Tap::Words,
            evidence: evidence.said,
            ..self.pins(&clock, if is_lone { Order::Full } else { group.order })
        };
        pins.lanes = group.lanes.iter().map(pin).collect();
        pins.words = Some(WordBus {
            bit_order: order,
            clock_words: group.clock_words.iter().map(pin).collect(),
            clock_word: group
                .clock_words
                .first()
                .and_then(steady_value)
                .map_or(CLOCK_WORD, |word| order.word(word.into())),
            is_mirrored: self.clues.options.wants_mirror(),
        });
        if self.clues.options.bit_order.is_none() {
            let assumption =
                Assumption::new(Code::BitOrder.name(), "position of DE", "--bit-order");
            pins.assume(
                assumption,
                format!(
                    "the bit order {order} is a guess, from where DE is; state it with --bit-order"
                ),
            );
        }
        if group.bond == (Bond::Packed { is_usual: false }) {
            let assumption = Assumption::new(Code::LaneOrder.name(), "position of DE", "--lanes");
            pins.assume(
                assumption,
                format!(
                    "that lane 0 is {} is a guess, from where DE is; state it with --lanes",
                    first.path()
                ),
            );
        }
        let lateness =
            lines.zip(leading).map_or(0.0, |(own, other)| own.raster.lateness(&other.raster));
        // Of copies, the last is the link, whichever has the expected picture.
        let standing = vec![
            f64::from(!names::says_model(first.whole())),
            f64::from(conduct.is_gated || agreement.best > 0.7 || group.bond != Bond::Scope),
            f64::from(
                is_named && group.bond != Bond::Scope || self.has_wanted_width(&clock, channels),
            ),
            control.as_ref().map_or(0.0, |own| own.lines.raster.shape().floor()),
            f64::from(group.bond != Bond::Scope),
            channels as f64,
            -(first.depth() as f64),
            (lateness * 1e4).round(),
            agreement.rank(),
        ];
        let may_rival = group.bond != Bond::Scope && control.is_some();
        Ok(Candidate {
            pins,
            raster: lines.map(|lines| lines.raster),
            is_named_port: false,
            word_time: clock.period,
            standing,
            likelihood: rank,
            points,
            may_rival,
        })
    }
}

/// Whether `control` is at an end of lane 2, or else does more than pulse. In a capture of only
/// vertical blanking, HS and VS would otherwise pass for DE in another bit order.
fn may_be_de(group: &Group, control: &Control) -> bool {
    let Lines { raster, all } = &control.lines;
    let is_gated = |(lane, field): (usize, &Field)| {
        lane != control.lane
            && is_color_lane(group, lane)
            && Conduct::of(std::slice::from_ref(field), all).is_gated
    };
    is_in_place(group, control) && !control.order.is_rotated()
        || raster.is_regular && control.evidence.has_syncs
        || raster.is_lone_frame()
        || group.lanes.iter().enumerate().any(is_gated)
}

/// Whether `lane` has no syncs, as far as the names tell.
fn is_color_lane(group: &Group, lane: usize) -> bool {
    let lanes = group.lanes.len() / channels_of(group.lanes.len()).count();
    group.order == Order::Unknown || lane % lanes != CONTROL_LANE
}

/// The lanes of `group` without DE and the syncs, which do not rest in blanking as color does.
fn colors(group: &Group, control: Option<&Control>) -> Vec<Field> {
    let lanes = group.lanes.len() / channels_of(group.lanes.len()).count();
    let (place, color) = match control {
        Some(own) => (own.lane % lanes, own.order.bits[3..].iter().map(|bit| 1 << bit).sum()),
        None => (CONTROL_LANE, 0),
    };
    let of_lane = |(at, lane): (usize, &Field)| {
        if at % lanes == place { lane.masked(color) } else { lane.clone() }
    };
    group.lanes.iter().enumerate().map(of_lane).collect()
}
